#include "archive/model/literal_equivalence.h"

#include "base/map.h"
#include "executor/functions/normal_form.h"

/* A triple's object, read once for all the comparisons with its siblings. */
typedef struct {
    Slice line;
    TypedLiteral literal; /* Zero for any other term. */
} Object;

typedef struct {
    LIST(Object) objects;
    Map lines;
} ValueSet;

/* The text of a line up to its object. Neither a subject nor a predicate holds a space. */
static Slice pair_of(Slice line)
{
    Slice rest = line;
    slice_split(&rest, ' ');
    slice_split(&rest, ' ');
    return slice_take(line, line.length - rest.length);
}

static bool gather(Arena *arena, Cursor *cursor, Slice pair, ValueSet *side, Error *error)
{
    while (cursor->has_line && slice_starts_with(cursor->key, pair)) {
        Slice line = arena_copy(arena, cursor->key);
        Triple triple = {0};
        TRY(line_parse(arena, line, &triple, error));
        LIST_PUSH(arena, &side->objects, (Object){line, typed_literal_read(arena, &triple.object)});
        map_put(arena, &side->lines, line, side);
        TRY(cursor_advance(cursor, error));
    }
    return true;
}

static void find_unmatched(Arena *arena, const StoreProfile *profile, const ValueSet *side,
                           const ValueSet *other, bool is_given, Slice *line)
{
    for (size_t i = 0; !line->length && i < side->objects.count; i++) {
        const Object *own = &side->objects.items[i];
        bool is_matched = map_contains(&other->lines, own->line);
        for (size_t j = 0; !is_matched && own->literal.datatype.length && j < other->objects.count;
             j++) {
            const Object *rival = &other->objects.items[j];
            is_matched = is_given
                             ? literal_may_be_held_as(profile, &own->literal, &rival->literal)
                             : literal_may_normalise_to(profile, &rival->literal, &own->literal);
        }
        if (!is_matched) {
            *line = arena_copy(arena, own->line);
        }
    }
}

bool equivalence_compare(Arena *arena, const StoreProfile *profile, TripleSet *given,
                         TripleSet *held, Slice *missing, Slice *surplus, Error *error)
{
    Arena scratch = {0};
    Cursor a;
    Cursor b;
    bool ok = cursor_start(&a, given, error) && cursor_start(&b, held, error);
    while (ok && (a.has_line || b.has_line)) {
        int order = cursor_compare(&a, &b);
        /* A line that ends in no datatype can stand for no other, and most are such. */
        if (order == 0 && slice_find(a.key, SLICE("\"^^<")) == SLICE_NOT_FOUND) {
            ok = cursor_advance(&a, error) && cursor_advance(&b, error);
            continue;
        }
        Slice pair = arena_copy(&scratch, pair_of(order < 0 ? a.key : b.key));
        ValueSet expected = {0};
        ValueSet found = {0};
        ok = gather(&scratch, &a, pair, &expected, error) &&
             gather(&scratch, &b, pair, &found, error);
        find_unmatched(arena, profile, &expected, &found, true, missing);
        find_unmatched(arena, profile, &found, &expected, false, surplus);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
    return ok;
}
