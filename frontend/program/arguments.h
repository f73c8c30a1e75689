// The command line, read and checked.
#pragma once

#include "frontend/program/format.h"

typedef enum Command { COMMAND_SHELL, COMMAND_QUERY, COMMAND_SETTINGS, COMMAND_HELP, COMMAND_VERSION } Command;

// What may be given many times, and counts in its order.
typedef enum ArgumentKind {
    ARGUMENT_CONFIG,
    ARGUMENT_SETTING,
    ARGUMENT_LOAD,
    ARGUMENT_TEXT,
    ARGUMENT_FILE, // "-" is standard input
} ArgumentKind;

typedef struct Argument {
    ArgumentKind kind;
    const char *value; // part of a word of the command line
    char name[64];     // of a setting
} Argument;

typedef struct Arguments {
    Command command;
    Format format;
    bool loads_sample, keeps_going, echoes;
    Argument *items;
    size_t count, capacity;
} Arguments;

// `words` leaves out the program's name, and ends with NULL. Release the arguments whether or not this succeeds.
bool arguments_parse(const char *const *words, Arguments *arguments, Error *error);
void arguments_release(Arguments *arguments);

void arguments_append_help(Buffer *out);
