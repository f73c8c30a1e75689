value_support = declare_dependency(
    link_with: static_library('value_support', 'support.c', dependencies: [base, cmocka]),
    dependencies: [base, cmocka])

foreach name : ['compare', 'date', 'error', 'formula', 'memory', 'number', 'predicate', 'value']
    test(name, executable(name + '_test', name + '_test.c', dependencies: value_support), suite: 'base')
endforeach
