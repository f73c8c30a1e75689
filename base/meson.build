base_needs = [threads, maths, dependency('gmp'), dependency('libxxhash'), dependency('libpcre2-8'),
              dependency('libutf8proc')]
base_library = static_library('base', files(
    'arena.c',
    'buffer.c',
    'error.c',
    'memory.c',
    'suggest.c',
), include_directories: root, dependencies: base_needs)
base = declare_dependency(link_with: base_library, include_directories: root, dependencies: base_needs)
