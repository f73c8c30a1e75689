// Writes a logical plan on one line, so that a test can state the whole tree that it expects.
#pragma once

#include "parser/statement.h"

// Each node is its kind, and in brackets all members that are set. With NULL for `parsed`, parameters are written as
// their numbers, and each node with its step name and call number: all that a cached plan keeps.
void describe_statement(const Statement *statement, const Parsed *parsed, Buffer *out);

// With its type: 1, 1l, 1.5f, 'a', [1, 2], {1}, ['a':1].
void describe_value(Value value, Buffer *out);
