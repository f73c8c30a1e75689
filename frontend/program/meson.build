# All but main() is a library, so that the tests can link its parts.
program_needs = [tendril, base, conf, dependency('libedit')]
version_argument = '-DTENDRIL_VERSION="@0@"'.format(meson.project_version())
program_library = static_library('program', files(
    'arguments.c',
    'batch.c',
    'commands.c',
    'completion.c',
    'csv.c',
    'editor.c',
    'format.c',
    'grid.c',
    'input.c',
    'output.c',
    'printer.c',
    'runner.c',
    'shell.c',
    'splitter.c',
    'table.c',
    'terminal.c',
    'text.c',
), c_args: version_argument, dependencies: program_needs)
program_parts = declare_dependency(link_with: program_library, dependencies: program_needs)
program = executable('tendril', 'main.c', c_args: version_argument, dependencies: program_parts)
