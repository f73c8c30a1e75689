// Dates and UUIDs, to and from text.
#pragma once

#include "base/buffer.h"
#include "base/value.h"

// Reads ISO 8601 as Gremlin's datetime() does: a year and month, a date, or a date and time, with an optional offset.
bool date_parse(const char *bytes, size_t length, Date *date);
void date_format(const Date *date, Buffer *out);

bool uuid_parse(const char *bytes, size_t length, Uuid *uuid);
void uuid_format(const Uuid *uuid, Buffer *out);
