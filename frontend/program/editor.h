// Reads lines from the terminal, with editing, completion and a history that lasts.
#pragma once

#include "frontend/tendril.h"

typedef struct Editor Editor;

typedef enum EditorEvent { EDITOR_LINE, EDITOR_INTERRUPT, EDITOR_END } EditorEvent;

// It draws on standard error, so that results can be sent elsewhere.
Editor *editor_open(const tendril_database *database);
void editor_close(Editor *editor);

// The line ends in "\n", and is valid until the next call.
EditorEvent editor_read(Editor *editor, const char **line);

// Makes one entry in the history of the lines read since the last call, and starts afresh with the first prompt.
void editor_remember(Editor *editor);
