// The built-in sample graph, an invented archipelago, as the Neptune CSV files of conf/sample.
#pragma once

#include <stddef.h>

typedef struct SampleFile {
    const char *name;
    const char *bytes;
    size_t size;
} SampleFile;

size_t sample_file_count(void);

// Files of vertices come before files of edges. Past the last, every field is zero.
SampleFile sample_file(size_t index);

// A few queries to try on it, each under a comment that says what it asks: the file conf/tour.gremlin.
const char *sample_tour(void);
