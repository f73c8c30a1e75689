// Turns comparisons with integers, and their conjunctions, into intervals.
#include "experts/filter/interval.h"

static const Interval nothing = {INT64_MIN, INT64_MAX, true};

static bool intersect(const Predicate *predicate, Interval *interval)
{
    Interval right;
    if (!interval_of(predicate->left, interval) || !interval_of(predicate->right, &right) || interval->outside ||
        right.outside) {
        return false;
    }
    interval->low = right.low > interval->low ? right.low : interval->low;
    interval->high = right.high < interval->high ? right.high : interval->high;
    *interval = interval->low <= interval->high ? *interval : nothing;
    return true;
}

bool interval_of(const Predicate *predicate, Interval *interval)
{
    if (predicate->kind == PREDICATE_AND) {
        return intersect(predicate, interval);
    }
    if (predicate->kind > PREDICATE_GTE || !type_is_integer(predicate->operand.type)) {
        return false;
    }
    int64_t operand = predicate->operand.integer;
    bool below = predicate->kind == PREDICATE_LTE || predicate->kind == PREDICATE_GT;
    bool above = predicate->kind == PREDICATE_GTE || predicate->kind == PREDICATE_LT;
    bool outside =
        predicate->kind == PREDICATE_NEQ || predicate->kind == PREDICATE_GT || predicate->kind == PREDICATE_LT;
    *interval = (Interval){below ? INT64_MIN : operand, above ? INT64_MAX : operand, outside};
    // As plain intervals, the strict comparisons can be intersected.
    if (predicate->kind == PREDICATE_GT && operand < INT64_MAX) {
        *interval = (Interval){operand + 1, INT64_MAX};
    } else if (predicate->kind == PREDICATE_LT && operand > INT64_MIN) {
        *interval = (Interval){INT64_MIN, operand - 1};
    }
    return true;
}
