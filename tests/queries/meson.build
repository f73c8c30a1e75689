foreach name : ['cases', 'random']
    test(name, find_program('python3'), args: ['-B', files('test_' + name + '.py')], depends: program,
         env: {'TENDRIL': program.full_path()}, suite: 'queries', timeout: 150)
endforeach
