#include "archive/storage/likeness.h"

#include "base/clock.h"
#include "base/map.h"
#include "rdf/vocabulary.h"

#include <math.h>
#include <stdlib.h>

/* Virtuoso prints six digits of a double, and keeps fifteen places of a decimal. */
#define FLOATING_TOLERANCE 1e-5L
#define DECIMAL_TOLERANCE 1e-14L

typedef enum {
    KIND_STURDY, /* Stores leave it alone. */
    KIND_NUMBER,
    KIND_TIME,
    KIND_OTHER, /* Stores may respell it in ways that are not known here. */
} Kind;

typedef struct {
    Slice line;
    Kind kind;
    long double value;
    long double tolerance;
} Value;

typedef struct {
    LIST(Value) values;
    Map lines;
} Side;

static Value appraise(Arena *arena, Slice line, const Term *object)
{
    Value value = {.line = line, .kind = KIND_STURDY};
    if (!slice_starts_with(object->datatype, SLICE(XSD))) {
        value.kind = object->datatype.length ? KIND_OTHER : KIND_STURDY;
        return value;
    }
    Slice type = slice_drop(object->datatype, SLICE(XSD).length);
    Slice text = arena_copy(arena, slice_trim(object->value));
    bool is_floating = slice_equal(type, SLICE("double")) || slice_equal(type, SLICE("float"));
    char *end;
    Instant first;
    Instant last;
    value.value = strtold(text.data, &end);
    value.kind = KIND_NUMBER;
    if (slice_equal(text, SLICE("true")) || slice_equal(text, SLICE("false"))) {
        value.value = text.data[0] == 't';
    } else if (text.length && !*end && isfinite((double)value.value)) {
        bool is_whole = value.value == floorl(value.value);
        value.tolerance = is_floating ? fabsl(value.value) * FLOATING_TOLERANCE + 1e-37L
                          : is_whole  ? 0
                                      : DECIMAL_TOLERANCE * (1 + fabsl(value.value));
    } else if (instant_parse(text, &first, &last)) {
        value = (Value){line, KIND_TIME, (long double)first, 1};
    } else {
        value.kind = KIND_OTHER;
    }
    return value;
}

static bool are_alike(const Value *a, const Value *b)
{
    if (a->kind == KIND_STURDY || b->kind == KIND_STURDY) {
        return false;
    }
    return a->kind == KIND_OTHER || b->kind == KIND_OTHER ||
           (a->kind == b->kind && fabsl(a->value - b->value) <= a->tolerance + b->tolerance);
}

/* The text of a line up to its object. Neither a subject nor a predicate holds a space. */
static Slice pair_of(Slice line)
{
    Slice rest = line;
    slice_split(&rest, ' ');
    slice_split(&rest, ' ');
    return slice_take(line, line.length - rest.length);
}

static bool gather(Arena *arena, Cursor *cursor, Slice pair, Side *side, Error *error)
{
    while (cursor->has_line && slice_starts_with(cursor->key, pair)) {
        Slice line = arena_copy(arena, cursor->key);
        Triple triple;
        TRY(line_parse(arena, line, &triple, error));
        LIST_PUSH(arena, &side->values, appraise(arena, line, &triple.object));
        map_put(arena, &side->lines, line, side);
        TRY(cursor_advance(cursor, error));
    }
    return true;
}

static void find_unmatched(Arena *arena, const Side *side, const Side *other, Slice *line)
{
    for (size_t i = 0; !line->length && i < side->values.count; i++) {
        const Value *value = &side->values.items[i];
        bool is_matched = map_contains(&other->lines, value->line);
        for (size_t j = 0; !is_matched && j < other->values.count; j++) {
            is_matched = are_alike(value, &other->values.items[j]);
        }
        if (!is_matched) {
            *line = arena_copy(arena, value->line);
        }
    }
}

bool likeness_compare(Arena *arena, Lines *given, Lines *held, Slice *missing, Slice *surplus,
                      Error *error)
{
    Arena scratch = {0};
    Cursor a;
    Cursor b;
    bool ok = cursor_start(&a, given, error) && cursor_start(&b, held, error);
    while (ok && (a.has_line || b.has_line)) {
        Slice pair = arena_copy(&scratch, pair_of(cursor_compare(&a, &b) < 0 ? a.key : b.key));
        Side expected = {0};
        Side found = {0};
        ok = gather(&scratch, &a, pair, &expected, error) &&
             gather(&scratch, &b, pair, &found, error);
        find_unmatched(arena, &expected, &found, missing);
        find_unmatched(arena, &found, &expected, surplus);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return ok;
}
