// Edit distance with transpositions, ignoring case.
#include "base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LONGEST_NAME = 48 };

static bool same_letter(char left, char right)
{
    return tolower((unsigned char)left) == tolower((unsigned char)right);
}

static size_t smaller(size_t left, size_t right)
{
    return left < right ? left : right;
}

static size_t edit_distance(const char *left, size_t left_length, const char *right, size_t right_length)
{
    size_t cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (size_t row = 0; row <= left_length; row++) {
        for (size_t column = 0; column <= right_length; column++) {
            if (row == 0 || column == 0) {
                cost[row][column] = row + column;
                continue;
            }
            size_t best = cost[row - 1][column - 1] + !same_letter(left[row - 1], right[column - 1]);
            best = smaller(best, smaller(cost[row - 1][column], cost[row][column - 1]) + 1);
            if (row > 1 && column > 1 && same_letter(left[row - 1], right[column - 2]) &&
                same_letter(left[row - 2], right[column - 1])) {
                best = smaller(best, cost[row - 2][column - 2] + 1);
            }
            cost[row][column] = best;
        }
    }
    return cost[left_length][right_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate)
{
    size_t length = strlen(candidate);
    if (length > LONGEST_NAME || suggestion->length > LONGEST_NAME) {
        return;
    }
    size_t distance = edit_distance(suggestion->word, suggestion->length, candidate, length);
    bool near = distance <= (suggestion->length + 1) / 3;
    if (near && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
