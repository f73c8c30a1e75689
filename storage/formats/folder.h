// Lists the files of a folder that belong to its graph.
#pragma once

#include "storage/fault.h"

bool is_folder(const char *path);

// The paths of the CSV files, sorted by their bytes, in the arena. It is an error if there are none.
bool folder_list(const char *path, Arena *arena, const char ***paths, size_t *count, Error *error);
