foreach name : ['encoding', 'sample', 'settings', 'settings_file']
    test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: [conf, cmocka]), suite: 'conf')
endforeach
test('ci_scripts', find_program('python3'), args: ['-B', files('test_ci_scripts.py')], suite: 'conf')
