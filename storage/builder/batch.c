// Collects a reader's rows on tapes, and remembers the line that each came from.
#include "storage/builder/batch.h"

#include "storage/hash.h"
#include "storage/pages.h"

Batch *batch_new(const char *path, bool merges)
{
    Batch *batch = memory_zeroed(1, sizeof *batch);
    batch->path = path;
    batch->merges = merges;
    return batch;
}

static void for_each_tape(Part *part, void (*action)(Tape *))
{
    action(&part->ids);
    action(&part->ends[DIRECTION_OUT]);
    action(&part->ends[DIRECTION_IN]);
    for (uint32_t at = 0; at < part->property_count; at++) {
        action(part->properties[at]);
    }
}

static void release_part(Part *part)
{
    for_each_tape(part, tape_release);
    pages_free(part->vertices[DIRECTION_OUT]);
    pages_free(part->vertices[DIRECTION_IN]);
    memory_free(part->tape_of_key);
    memory_free(part->origins);
}

void batch_free(Batch *batch)
{
    for (RowKind kind = 0; kind < ROW_KIND_COUNT; kind++) {
        for (uint32_t at = 0; at < batch->labels[kind].count; at++) {
            release_part(batch->parts[kind][at]);
        }
        names_release(&batch->labels[kind]);
    }
    names_release(&batch->keys);
    arena_release(&batch->arena);
    memory_free(batch);
}

void batch_seal(Batch *batch)
{
    for (RowKind kind = 0; kind < ROW_KIND_COUNT; kind++) {
        for (uint32_t at = 0; at < batch->labels[kind].count; at++) {
            Part *part = batch->parts[kind][at];
            for_each_tape(part, tape_seal);
            memory_free(part->tape_of_key);
            part->tape_of_key = NULL;
        }
    }
}

Field batch_key(Batch *batch, const char *bytes, size_t length, Cardinality cardinality)
{
    uint32_t known = batch->keys.count;
    NameId key = names_add(&batch->keys, bytes, length);
    if (key == known) {
        batch->cardinalities = arena_extend(&batch->arena, batch->cardinalities, known, sizeof cardinality);
        batch->cardinalities[key] = cardinality;
    }
    return FIELD_FIRST_KEY + key;
}

bool check_catalog_size(uint64_t labels, uint64_t keys, Place place, Error *error)
{
    if (labels > MOST_LABELS) {
        fault_at(error, ERROR_LIMIT, place, "there are more than %d labels", MOST_LABELS);
        return error_hint(error,
                          "a label names a kind of element; a value that differs for each belongs in a property");
    }
    if (labels * keys <= MOST_LABEL_KEY_PAIRS) {
        return true;
    }
    return fault_at(error, ERROR_LIMIT, place, "the number of labels times the number of property keys is over %d",
                    MOST_LABEL_KEY_PAIRS);
}

static Part *find_part(Batch *batch, RowKind kind, const char *label, size_t length)
{
    Names *labels = &batch->labels[kind];
    uint32_t known = labels->count;
    NameId found = names_add(labels, label, length);
    if (found == known) {
        Part *part = arena_zeroed(&batch->arena, 1, sizeof *part);
        part->batch = batch;
        part->label = labels->texts[found];
        batch->parts[kind] = arena_extend(&batch->arena, batch->parts[kind], known, sizeof part);
        batch->parts[kind][found] = part;
    }
    return batch->parts[kind][found];
}

static void note_origin(Part *part, uint64_t line, bool labelled)
{
    if (part->origin_count) {
        const Origin *last = &part->origins[part->origin_count - 1];
        if (last->line + (part->count - last->row) == line && last->labelled == labelled) {
            return;
        }
    }
    part->origins =
        array_reserve(part->origins, &part->origin_capacity, part->origin_count + 1, sizeof *part->origins, NULL);
    part->origins[part->origin_count++] = (Origin){line, part->count, labelled};
}

bool batch_begin_row(Batch *batch, RowKind kind, const char *label, size_t length, uint64_t line, Error *error)
{
    bool labelled = length > 0;
    if (!labelled) {
        label = kind == ROW_VERTEX ? "vertex" : "edge";
        length = strlen(label);
    }
    if (!batch->current || batch->current_kind != kind || !text_has_bytes(batch->current->label, label, length)) {
        batch->current = find_part(batch, kind, label, length);
        batch->current_kind = kind;
        if (!check_catalog_size(batch->labels[kind].count, batch->keys.count, (Place){batch->path, line}, error)) {
            return false;
        }
    }
    note_origin(batch->current, line, labelled);
    batch->current->count++;
    return true;
}

static Tape *add_property_tape(Batch *batch, Part *part, NameId key)
{
    Tape *tape = arena_zeroed(&batch->arena, 1, sizeof *tape);
    tape->key = batch->keys.texts[key];
    part->tape_of_key = array_reserve(part->tape_of_key, &part->key_capacity, (size_t)key + 1, sizeof tape, NULL);
    part->tape_of_key[key] = tape;
    part->properties = arena_extend(&batch->arena, part->properties, part->property_count, sizeof tape);
    part->properties[part->property_count++] = tape;
    return tape;
}

Tape *part_tape(Batch *batch, Part *part, Field field)
{
    if (field < FIELD_FIRST_KEY) {
        return field == FIELD_ID ? &part->ids : &part->ends[field - FIELD_FROM];
    }
    NameId key = field - FIELD_FIRST_KEY;
    bool known = key < part->key_capacity && part->tape_of_key[key];
    return known ? part->tape_of_key[key] : add_property_tape(batch, part, key);
}

static Cardinality cardinality_of(const Batch *batch, Field field)
{
    return field < FIELD_FIRST_KEY ? CARDINALITY_SINGLE : batch->cardinalities[field - FIELD_FIRST_KEY];
}

Cell cell_copy(Arena *arena, const Cell *cell)
{
    return (Cell){value_copy(arena, cell->value), value_copy(arena, cell->id),
                  cell->meta ? value_copy(arena, value_collection(VALUE_MAP, cell->meta)).list : NULL};
}

static void put(Batch *batch, Field field, const Cell *cell)
{
    tape_put(part_tape(batch, batch->current, field), batch->current->count - 1, cardinality_of(batch, field), cell);
}

// The tape copies a string itself.
static bool needs_copy(Value value)
{
    return type_is_pointer(value.type) && value.type != VALUE_STRING;
}

void batch_add(Batch *batch, Field field, Value value)
{
    put(batch, field, &(Cell){.value = needs_copy(value) ? value_copy(&batch->arena, value) : value});
}

void batch_add_cell(Batch *batch, Field field, const Cell *cell)
{
    Cell kept = cell_copy(&batch->arena, &(Cell){value_absent(), cell->id, cell->meta});
    kept.value = needs_copy(cell->value) ? value_copy(&batch->arena, cell->value) : cell->value;
    put(batch, field, &kept);
}

void batch_add_string(Batch *batch, Field field, const char *bytes, size_t length)
{
    Part *part = batch->current;
    tape_put_string(part_tape(batch, part, field), part->count - 1, cardinality_of(batch, field), bytes, length);
}

static const Origin *find_origin(const Part *part, uint32_t row)
{
    size_t low = 0;
    for (size_t size = part->origin_count; size > 1; size -= size / 2) {
        low += part->origins[low + size / 2].row <= row ? size / 2 : 0;
    }
    return &part->origins[low];
}

Place part_place(const Part *part, uint32_t row)
{
    const Origin *origin = find_origin(part, row);
    return (Place){part->batch->path, origin->line + (row - origin->row)};
}

bool part_is_labelled(const Part *part, uint32_t row)
{
    return find_origin(part, row)->labelled;
}
