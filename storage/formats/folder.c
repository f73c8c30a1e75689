// Finds the CSV files in a folder. Other files, such as a README, are no part of the graph.
#include "storage/formats/folder.h"

#include "storage/scalar.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

// Compressed files are listed so that they are refused, rather than left out of the graph without a word.
static const char *const endings[] = {".csv", ".csv.gz", ".csv.zst"};

bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int is_wanted(const struct dirent *entry)
{
    size_t length = strlen(entry->d_name);
    for (size_t at = 0; at < COUNT_OF(endings) && entry->d_name[0] != '.'; at++) {
        size_t size = strlen(endings[at]);
        if (length > size && scalar_is_word(entry->d_name + length - size, size, endings[at])) {
            return true;
        }
    }
    return false;
}

// Not alphasort(), whose order depends on the locale.
static int by_name(const struct dirent **left, const struct dirent **right)
{
    return strcmp((*left)->d_name, (*right)->d_name);
}

static const char *join(Arena *arena, const char *folder, const char *name)
{
    size_t length = strlen(folder);
    size_t size = length + strlen(name) + 2;
    char *path = arena_allocate(arena, size);
    (void)snprintf(path, size, "%s%s%s", folder, folder[length - 1] == '/' ? "" : "/", name);
    return path;
}

bool folder_list(const char *path, Arena *arena, const char ***paths, size_t *count, Error *error)
{
    struct dirent **entries = NULL;
    int found = scandir(path, &entries, is_wanted, by_name);
    if (found < 0) {
        char room[128];
        return fault_at(error, ERROR_FILE, (Place){path}, "cannot list it: %s", strerror_r(errno, room, sizeof room));
    }
    *count = (size_t)found;
    *paths = arena_zeroed(arena, *count, sizeof **paths);
    for (int at = 0; at < found; at++) {
        (*paths)[at] = join(arena, path, entries[at]->d_name);
        free(entries[at]);
    }
    free(entries);
    if (!found) {
        fault_at(error, ERROR_FILE, (Place){path}, "the folder has no .csv files");
        return error_hint(error, "name a file of another format, or a folder inside this one, by itself");
    }
    return true;
}
