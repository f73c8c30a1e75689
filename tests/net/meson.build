test('graphson', executable('graphson_test', 'graphson_test.c',
                            dependencies: [net, value_support, dependency('json-c')]),
     suite: 'net')
