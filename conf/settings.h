// Every setting. One table gives each its name, default, bounds and help, for files, flags and the C API alike.
#pragma once

#include "base/error.h"

typedef struct Settings {
    int64_t threads;             // "threads": workers; 0, the default, means one for each core that may be used
    bool pin_threads;            // "pin_threads": true
    bool work_stealing;          // "work_stealing": true
    bool adaptive_parallelism;   // "adaptive_parallelism": true; without it a query stays on one worker
    int64_t ring_size;           // "ring_size": entries in a worker's ring, 2 to 65536; 256
    int64_t message_rows;        // "message_rows": most rows in a message, 1 to 16384; 1024
    int64_t message_bytes;       // "message_bytes": most bytes in a message's columns, 64 or more; 128 KiB
    int64_t caller_microseconds; // "caller_microseconds": how long a query runs on its caller's thread; 200
    int64_t timeout_ms;          // "timeout_ms": a statement's deadline; 0, the default, means none
    int64_t query_memory;        // "query_memory": a statement's budget in bytes; 0, the default, means a third of RAM
    int64_t plan_cache_size;     // "plan_cache_size": plans kept; 0 keeps none; 1024
    char rules_off[256];         // "rules_off": optimizer rules to switch off, separated by commas, or "all"; empty
} Settings;

Settings settings_default(void);

// Sizes may end in K, M or G, or KiB, MiB or GiB. An unknown name gets the near one as a hint.
bool settings_set(Settings *settings, const char *name, const char *value, Error *error);

// Reads an INI file of `name = value` lines. An error names the file and line.
bool settings_read_file(Settings *settings, const char *path, Error *error);

// Appends every setting with its help, default and value, in the form of a settings file.
void settings_describe(const Settings *settings, Buffer *out);
