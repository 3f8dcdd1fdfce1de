#include "catalog/facts.h"

#include "catalog/dictionary.h"

/* The list under `key`, which is made, zeroed, if there is none. */
static void *find_or_make(Facts *facts, Map *map, Slice key, size_t size)
{
    void *list = map_get(map, key);
    if (!list) {
        list = arena_allocate(&facts->arena, 1, size);
        map_put(&facts->arena, map, arena_copy(&facts->arena, key), list);
    }
    return list;
}

void facts_add(Facts *facts, Slice subject, Slice predicate, const Term *object)
{
    Arena *arena = &facts->arena;
    Properties *properties = find_or_make(facts, &facts->subjects, subject, sizeof *properties);
    LIST_PUSH(arena, properties,
              (Property){arena_copy(arena, predicate), term_copy(arena, object)});
    if (slice_equal(predicate, SLICE(EVO "newVersion")) ||
        slice_equal(predicate, SLICE(CO "new_version"))) {
        Slices *sets = find_or_make(facts, &facts->change_sets, object->value, sizeof *sets);
        slices_add(arena, sets, arena_copy(arena, subject));
    }
}

const Properties *facts_about(const Facts *facts, Slice subject)
{
    static const Properties none = {0};
    const Properties *properties = map_get(&facts->subjects, subject);
    return properties ? properties : &none;
}

const Slices *facts_change_sets_to(const Facts *facts, Slice version)
{
    static const Slices none = {0};
    const Slices *sets = map_get(&facts->change_sets, version);
    return sets ? sets : &none;
}

void facts_free(Facts *facts)
{
    arena_free(&facts->arena);
    *facts = (Facts){0};
}

const Term *properties_find(const Properties *properties, Slice predicate)
{
    for (size_t i = 0; i < properties->count; i++) {
        if (slice_equal(properties->items[i].predicate, predicate)) {
            return &properties->items[i].object;
        }
    }
    return NULL;
}

Slice properties_text(const Properties *properties, const char *predicate)
{
    const Term *object = properties_find(properties, slice_of(predicate));
    return object ? object->value : SLICE("");
}

bool properties_number(const Properties *properties, const char *predicate, uint64_t *number)
{
    return slice_to_unsigned(properties_text(properties, predicate), number);
}

bool text_is_true(Slice text)
{
    return slice_equal_ignoring_case(text, SLICE("true")) || slice_equal(text, SLICE("1"));
}
