project('tendril', 'c', version: '0.1.0', meson_version: '>=1.0.0',
        default_options: ['c_std=c17', 'buildtype=release', 'debug=true', 'warning_level=2', 'werror=true',
                          'b_ndebug=if-release'])

compiler = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
                      '-Wno-missing-field-initializers', language: 'c')
# Undefined behaviour ends the test. If it could go on, gcc would warn of the null arguments on that path.
if get_option('b_sanitize').contains('undefined')
    add_project_arguments('-fno-sanitize-recover=undefined', language: 'c')
endif
root = include_directories('.')

threads = dependency('threads')
maths = compiler.find_library('m')
cmocka = dependency('cmocka', required: false)

# Each folder may use only those above it.
subdir('base')
subdir('conf')
subdir('storage')
subdir('net')
subdir('parser')
subdir('runtime')
subdir('experts')
subdir('frontend')

# Building the program alone needs none of the tests' packages.
if cmocka.found()
    subdir('tests')
endif

exports = 'frontend/library/exports.map'
shared_library('tendril', link_whole: tendril_library, dependencies: tendril_needs, link_depends: exports,
               link_args: '-Wl,--version-script=' + meson.project_source_root() / exports, build_by_default: false)

# Scripts expect the program at the top of the build folder.
custom_target('program', input: program, output: 'tendril', command: ['cp', '-f', '@INPUT@', '@OUTPUT@'],
              build_by_default: true)
