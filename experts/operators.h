// The operator of each kind of step, by expert.
#pragma once

#include "runtime/operator.h"

// traversal/
extern const Operator scan_operator, census_operator, find_operator, expand_operator, degree_operator, linked_operator,
    edge_end_operator, both_ends_operator, other_end_operator;

// filter/
extern const Operator has_value_operator, has_key_operator, has_label_operator, has_token_operator, is_operator,
    quantify_operator, compare_operator, member_operator, present_operator, simple_path_operator,
    distinct_members_operator, discard_operator, fail_operator;

// map/
extern const Operator copy_operator, constant_operator, property_operator, token_operator, element_operator,
    values_operator, properties_operator, value_map_operator, lookup_operator, column_operator, record_operator,
    record_put_operator, tidy_operator, path_extend_operator, path_label_operator, path_operator, path_length_operator,
    unfold_operator, members_operator, items_operator, math_operator, read_effect_operator, check_size_operator,
    reduce_local_operator, range_local_operator, dedup_local_operator, order_local_operator;

// barrier/
extern const Operator reduce_operator, fold_operator, dedup_operator, order_operator, cutoff_operator, range_operator,
    tail_operator, group_key_operator, group_end_operator, store_operator, stored_operator, hold_operator,
    window_operator, inject_operator, bulk_operator, sink_operator;

// branch/
extern const Operator apply_operator, return_operator, fallback_operator, enter_operator, leave_operator, fork_operator,
    count_loop_operator, serial_operator, unbulk_operator;

// index/
extern const Operator build_index_operator;
