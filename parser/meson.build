subdir('syntax')
subdir('steps')

parser_needs = [base, storage]
parser_library = static_library('parser', syntax_sources, steps_sources, files(
    'planner/analysis.c',
    'planner/cache.c',
    'planner/describe.c',
    'planner/lower.c',
    'planner/lower_barrier.c',
    'planner/lower_branch.c',
    'planner/lower_filter.c',
    'planner/lower_graph.c',
    'planner/lower_group.c',
    'planner/lower_map.c',
    'planner/lower_repeat.c',
    'planner/lower_values.c',
    'planner/names.c',
    'planner/plan.c',
    'planner/steps.c',
    'rules/bulk.c',
    'rules/combine.c',
    'rules/decompose.c',
    'rules/degree.c',
    'rules/index.c',
    'rules/reorder.c',
    'rules/rules.c',
    'rules/top_k.c',
), dependencies: parser_needs)
parser = declare_dependency(link_with: parser_library, dependencies: parser_needs)
