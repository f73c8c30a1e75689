// Encodes staged values as 32-bit words, in about the room that their column will take.
//
// A record is a heading, the row unless it follows the one before, the value, and for a detailed cell its id and
// meta-properties. A string lies in place as a Text; other values take one word or two.
#include "storage/builder/tape.h"

#include "storage/dictionary.h"
#include "storage/pages.h"

enum {
    TYPE_MASK = 0xFF,
    CARDINALITY_SHIFT = 8,
    CARDINALITY_MASK = 3,
    HAS_ROW = 1 << 10,
    HAS_DETAIL = 1 << 11,
};

typedef struct Detail {
    Value id;
    const List *meta;
} Detail;

enum { DETAIL_WORDS = sizeof(Detail) / sizeof(uint32_t), FIRST_CAPACITY = 16 };

static bool takes_one_word(ValueType type)
{
    return type <= VALUE_INT;
}

static uint32_t *extend(Tape *tape, size_t words)
{
    if (tape->length + words > tape->capacity) {
        tape->capacity = 2 * tape->capacity + words + FIRST_CAPACITY;
        tape->words = memory_resize(tape->words, tape->capacity * sizeof *tape->words);
    }
    tape->length += words;
    return tape->words + tape->length - words;
}

// Returns room for the `words` that follow the heading.
static uint32_t *put_heading(Tape *tape, uint32_t row, Cardinality cardinality, ValueType type, size_t words)
{
    bool has_row = row != tape->next_row;
    uint32_t *record = extend(tape, 1 + has_row + words);
    record[0] = type | (uint32_t)cardinality << CARDINALITY_SHIFT | (has_row ? HAS_ROW : 0);
    if (has_row) {
        record[1] = row;
        tape->revisits |= row < tape->next_row;
    }
    tape->next_row = row + 1;
    tape->types |= 1U << type;
    tape->count++;
    return record + 1 + has_row;
}

void tape_put_string(Tape *tape, uint32_t row, Cardinality cardinality, const char *bytes, size_t length)
{
    size_t units = text_units(length);
    uint32_t *words = put_heading(tape, row, cardinality, VALUE_STRING, units);
    words[units - 1] = 0;
    words[0] = (uint32_t)length;
    memcpy(words + 1, bytes, length);
    tape->text_units += units;
}

void tape_put(Tape *tape, uint32_t row, Cardinality cardinality, const Cell *cell)
{
    size_t heading = tape->length;
    Value value = cell->value;
    if (value.type == VALUE_STRING) {
        tape_put_string(tape, row, cardinality, value.text->bytes, value.text->length);
    } else if (takes_one_word(value.type)) {
        *put_heading(tape, row, cardinality, value.type, 1) = (uint32_t)value.bits;
    } else {
        memcpy(put_heading(tape, row, cardinality, value.type, 2), &value.bits, sizeof value.bits);
    }
    if (cell->id.type != VALUE_ABSENT || cell->meta) {
        Detail detail = {cell->id, cell->meta};
        memcpy(extend(tape, DETAIL_WORDS), &detail, sizeof detail);
        tape->words[heading] |= HAS_DETAIL;
        tape->detailed = true;
    }
}

void tape_seal(Tape *tape)
{
    if (tape->capacity) {
        uint32_t *sealed = pages_copy(tape->words, tape->length * sizeof *sealed);
        memory_free(tape->words);
        tape->words = sealed;
        tape->capacity = 0;
    }
}

void tape_release(Tape *tape)
{
    if (tape->capacity) {
        memory_free(tape->words);
    } else {
        pages_free(tape->words);
    }
    tape->words = NULL;
    tape->length = tape->capacity = 0;
}

bool tape_next(TapeReader *reader)
{
    if (reader->at == reader->tape->length) {
        return false;
    }
    const uint32_t *word = reader->tape->words + reader->at;
    uint32_t heading = *word++;
    reader->row = heading & HAS_ROW ? *word++ : reader->row + 1;
    reader->cardinality = heading >> CARDINALITY_SHIFT & CARDINALITY_MASK;
    Value value = {.type = heading & TYPE_MASK};
    if (value.type == VALUE_STRING) {
        value.text = (const Text *)word;
        word += text_units(value.text->length);
    } else if (takes_one_word(value.type)) {
        value.integer = (int32_t)*word++;
    } else {
        memcpy(&value.bits, word, sizeof value.bits);
        word += 2;
    }
    Detail detail = {0};
    if (heading & HAS_DETAIL) {
        memcpy(&detail, word, sizeof detail);
        word += DETAIL_WORDS;
    }
    reader->cell = (Cell){value, detail.id, detail.meta};
    reader->at = (size_t)(word - reader->tape->words);
    return true;
}
