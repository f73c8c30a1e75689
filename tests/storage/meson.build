storage_support = static_library('storage_support', 'support.c', dependencies: [storage, cmocka])
foreach name : ['files', 'graph', 'graphson', 'index', 'neptune', 'random']
    test(name, executable('test_' + name, 'test_' + name + '.c', link_with: storage_support,
                          dependencies: [storage, cmocka]),
         suite: 'storage', timeout: 300, env: {'TENDRIL_SHARED': meson.project_source_root() / '..' / 'shared'})
endforeach
