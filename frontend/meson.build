tendril_needs = [experts, net]
tendril_library = static_library('tendril', files(
    'library/database.c',
    'library/report.c',
    'library/result.c',
    'library/values.c',
), dependencies: tendril_needs)
tendril = declare_dependency(link_with: tendril_library, dependencies: tendril_needs)

subdir('program')
