base_needs = [threads, maths, dependency('gmp'), dependency('libxxhash'), dependency('libpcre2-8'),
              dependency('libutf8proc')]
base_library = static_library('base', files(
    'arena.c',
    'buffer.c',
    'compare.c',
    'date.c',
    'decimal.c',
    'digits.c',
    'display.c',
    'equivalence.c',
    'error.c',
    'formula.c',
    'formula_evaluate.c',
    'memory.c',
    'number.c',
    'pattern.c',
    'pattern_dialect.c',
    'predicate.c',
    'suggest.c',
    'token.c',
    'value.c',
), include_directories: root, dependencies: base_needs)
base = declare_dependency(link_with: base_library, include_directories: root, dependencies: base_needs)
