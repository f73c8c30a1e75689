project('tendril', 'c', version: '0.1.0', meson_version: '>=1.0.0',
        default_options: ['c_std=c17', 'buildtype=release', 'debug=true', 'warning_level=2', 'werror=true',
                          'b_ndebug=if-release'])

compiler = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
                      '-Wno-missing-field-initializers', language: 'c')
root = include_directories('.')

threads = dependency('threads')
maths = compiler.find_library('m')
cmocka = dependency('cmocka')

# Each folder may use only those above it.
subdir('base')
subdir('conf')
subdir('storage')
subdir('net')
subdir('parser')
subdir('runtime')
subdir('experts')
subdir('frontend')
subdir('tests')
