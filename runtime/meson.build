ring_library = static_library('ring', 'ring.c', c_args: '-fno-sanitize=thread', dependencies: [base, dependency('ck')])

runtime_needs = [base, conf, storage, parser, dependency('hwloc')]
runtime_library = static_library('runtime', files(
    'frame.c',
    'heap.c',
    'kernels.c',
    'layout.c',
    'message.c',
    'pool.c',
    'query.c',
    'rows.c',
    'sequence.c',
    'worker.c',
), link_with: ring_library, dependencies: runtime_needs)
runtime = declare_dependency(link_with: runtime_library, dependencies: runtime_needs)
