// Holds the sample graph's files, which the build turns into string literals.
#include "conf/sample.h"

#include "base/memory.h"
#include "conf/sample_files.h"

#define SAMPLE_FILE(name, bytes) {name, bytes, sizeof(bytes) - 1},

static const SampleFile files[] = {SAMPLE_FILES};

size_t sample_file_count(void)
{
    return COUNT_OF(files);
}

SampleFile sample_file(size_t index)
{
    return index < COUNT_OF(files) ? files[index] : (SampleFile){0};
}

const char *sample_tour(void)
{
    return SAMPLE_TOUR;
}
