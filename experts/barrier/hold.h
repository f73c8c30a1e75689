// What a loop's counter needs of the step that holds its levels.
#pragma once

#include "runtime/frame.h"

// How many levels the step has let go since the loop was entered.
int64_t hold_level(const Frame *frame, const Step *hold);
