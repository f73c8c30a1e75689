# The two stages of parsing need nothing but base, and are tested apart from the planner.
parser_test_library = static_library('parser_test', syntax_sources, steps_sources, 'describe.c', 'expect.c',
                                     dependencies: [base, cmocka])
foreach name : ['errors', 'literals', 'shapes', 'steps']
    test('parser ' + name, executable('test_' + name, 'test_' + name + '.c', link_with: parser_test_library,
                                      dependencies: [base, cmocka]), suite: 'parser', timeout: 120)
endforeach
