foreach name : ['arguments', 'completion', 'layout', 'splitter']
    test(name, executable('test_' + name, 'test_' + name + '.c', dependencies: [program_parts, cmocka]),
         suite: 'frontend')
endforeach

foreach name : ['command_line', 'formats', 'shell']
    test(name, find_program('python3'), args: ['-B', files('test_' + name + '.py')], depends: program,
         env: {'TENDRIL': program.full_path()}, suite: 'frontend', timeout: 150)
endforeach
