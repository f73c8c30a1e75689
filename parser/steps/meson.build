steps_sources = files(
    'branch.c',
    'chain.c',
    'connective.c',
    'filter.c',
    'modulator.c',
    'plain.c',
    'signature.c',
    'source.c',
    'table.c',
    'terminal.c',
    'where.c',
)
