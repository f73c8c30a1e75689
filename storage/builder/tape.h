// The values of one field on their way from a reader to a column: written once, then read from start to end.
#pragma once

#include "storage/column.h"

// What a further value of the same key and element means.
typedef enum Cardinality {
    CARDINALITY_LIST,   // it is kept
    CARDINALITY_SET,    // it is kept unless it is already there
    CARDINALITY_SINGLE, // it is an error
} Cardinality;

// A zeroed tape is empty and ready for use.
typedef struct Tape {
    uint32_t *words;
    size_t length, capacity; // the capacity is zero once sealed
    uint32_t next_row;

    // What choosing a column's form needs to know, so that it need not read the tape.
    uint64_t count;
    uint64_t text_units; // what the strings take in a heap
    uint32_t types;      // a bit for each ValueType
    bool detailed;       // some value has an id or meta-properties
    bool revisits;       // rows do not ascend strictly, so one may have several values

    // The tapes of one column form a chain, in the order of their files.
    const Text *key;
    struct Tape *next;
    uint32_t first_row; // what to add to this tape's rows to get the segment's
} Tape;

// A string that is the cell's value is copied. All else that the cell points to must outlive the tape.
void tape_put(Tape *tape, uint32_t row, Cardinality cardinality, const Cell *cell);
void tape_put_string(Tape *tape, uint32_t row, Cardinality cardinality, const char *bytes, size_t length);

// Moves the tape to memory of its exact size, which goes back to the system on release. Nothing more can be put.
void tape_seal(Tape *tape);
void tape_release(Tape *tape);

typedef struct TapeReader {
    const Tape *tape;
    size_t at;
    uint32_t row; // counted from the tape's `first_row`
    Cardinality cardinality;
    Cell cell; // a string points into the tape
} TapeReader;

static inline TapeReader tape_reader(const Tape *tape)
{
    return (TapeReader){.tape = tape, .row = UINT32_MAX};
}

bool tape_next(TapeReader *reader);
