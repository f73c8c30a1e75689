// Values as people read them, in the style of the Gremlin console: v[1], e[7][1-knows->2], [name:[marko]].
#pragma once

#include "base/buffer.h"
#include "base/value.h"

// Strings are written bare. `elements` may be NULL if the value holds no vertex or edge.
void value_display(const Elements *elements, Value value, Buffer *out);

// The same with strings in quotes, and cut short after about 60 bytes: for error messages and plans.
void value_quote(const Elements *elements, Value value, Buffer *out);

// The shortest digits that read back as the same number, spelled as Java spells them: 1.0, 1.0E10, NaN.
void real_format(double real, bool single_precision, Buffer *out);

void integer_format(int64_t integer, Buffer *out);
