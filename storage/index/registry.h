// The indexes of a graph.
#pragma once

#include "storage/index.h"

typedef struct Indexes Indexes;

Indexes *indexes_new(void);
void indexes_free(Indexes *indexes);

// An index on the key that serves all that one of this kind would; or NULL.
const Index *indexes_covering(const Indexes *indexes, NameId key, IndexKind kind);

// Takes over a finished index. It is dropped if one that covers it has been published meanwhile.
void indexes_publish(Indexes *indexes, Index *index);
