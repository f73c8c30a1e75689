# Meson configures again whenever a file that it has read changes, so the literals follow the sample's files.
sample_names = ['ports.csv', 'people.csv', 'ships.csv', 'goods.csv', 'ferries.csv', 'ties.csv', 'trade.csv']
sample_literals = {}
foreach name : sample_names + ['tour.gremlin']
    text = import('fs').read(name in sample_names ? 'sample' / name : name)
    sample_literals += {name: '"@0@"'.format(text.replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n'))}
endforeach
sample_rows = []
foreach name : sample_names
    sample_rows += 'SAMPLE_FILE("@0@", @1@)'.format(name, sample_literals[name])
endforeach
configure_file(output: 'sample_files.h',
               configuration: {'SAMPLE_FILES': ' '.join(sample_rows), 'SAMPLE_TOUR': sample_literals['tour.gremlin']})

conf_needs = [base, dependency('inih')]
conf_library = static_library('conf', files(
    'encoding.c',
    'sample.c',
    'settings.c',
    'settings_file.c',
), dependencies: conf_needs)
conf = declare_dependency(link_with: conf_library, dependencies: conf_needs)
