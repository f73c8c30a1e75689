runtime_support = static_library('runtime_support', 'support.c', dependencies: [tendril, cmocka])
foreach name : ['hub', 'interface', 'layout', 'limits', 'parts', 'plan_cache', 'pool', 'threads']
    test(name, executable('test_' + name, 'test_' + name + '.c', link_with: runtime_support,
                          dependencies: [tendril, cmocka]),
         suite: 'runtime', timeout: 60)
endforeach
