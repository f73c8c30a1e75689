# Meson configures again whenever a file that it has read changes, so the literals follow the sample's files.
sample_literals = []
foreach name : ['ports.csv', 'people.csv', 'ships.csv', 'goods.csv', 'ferries.csv', 'ties.csv', 'trade.csv']
    text = import('fs').read('sample' / name).replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
    sample_literals += 'SAMPLE_FILE("@0@", "@1@")'.format(name, text)
endforeach
configure_file(output: 'sample_files.h', configuration: {'SAMPLE_FILES': ' '.join(sample_literals)})

conf_needs = [base, dependency('inih')]
conf_library = static_library('conf', files(
    'encoding.c',
    'sample.c',
    'settings.c',
    'settings_file.c',
), dependencies: conf_needs)
conf = declare_dependency(link_with: conf_library, dependencies: conf_needs)
