net_library = static_library('net', files(
    'graphson.c',
    'json_string.c',
), dependencies: base)
net = declare_dependency(link_with: net_library, dependencies: base)
