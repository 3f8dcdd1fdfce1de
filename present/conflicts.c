#include "present/conflicts.h"

#include "rdf/files/patch.h"

static const struct {
    const char *name;
    const char *words;
} KINDS[] = {
    [CONFLICT_VALUES] = {"values", "both sides changed it"},
    [CONFLICT_DELETED_BY_US] = {"deleted-by-us", "we deleted it and they edited it"},
    [CONFLICT_DELETED_BY_THEM] = {"deleted-by-them", "we edited it and they deleted it"},
    [CONFLICT_KEY] = {"key", "the table's key changed, so its rows cannot be matched"},
};

/* What one side did to the base, among the conflicting triples. */
static Delta side_delta(Arena *arena, const Conflict *conflict, bool is_ours)
{
    Delta delta = {0};
    for (size_t i = 0; i < conflict->at_stake.count; i++) {
        const Disagreement *next = &conflict->at_stake.items[i];
        if ((is_ours ? next->in_ours : next->in_theirs) != next->in_base) {
            Triples *triples = next->in_base ? &delta.removed : &delta.added;
            LIST_PUSH(arena, triples, next->triple);
        }
    }
    return delta;
}

json_t *conflicts_json(Arena *arena, const Conflicts *conflicts)
{
    json_t *list = json_array();
    for (size_t i = 0; i < conflicts->count; i++) {
        const Conflict *conflict = &conflicts->items[i];
        Delta ours = side_delta(arena, conflict, true);
        Delta theirs = side_delta(arena, conflict, false);
        json_t *graph = conflict->graph.kind ? term_json(&conflict->graph) : NULL;
        json_array_append_new(list,
                              json_pack("{ss so so so* so so}", "kind", KINDS[conflict->kind].name,
                                        "subject", term_json(&conflict->subject), "predicate",
                                        term_json(&conflict->predicate), "graph", graph, "ours",
                                        delta_json(&ours), "theirs", delta_json(&theirs)));
    }
    return json_pack("{so}", "conflicts", list);
}

static void write_side(Buffer *out, const char *lead, Delta delta)
{
    for (size_t i = 0; i < delta.removed.count; i++) {
        buffer_append_text(out, lead);
        patch_write(out, PATCH_DELETE, &delta.removed.items[i]);
    }
    for (size_t i = 0; i < delta.added.count; i++) {
        buffer_append_text(out, lead);
        patch_write(out, PATCH_ADD, &delta.added.items[i]);
    }
}

Slice conflicts_text(Arena *arena, const Conflicts *conflicts)
{
    Buffer text = buffer_unbounded(); /* Bounded by the conflicts, which are in memory. */
    for (size_t i = 0; i < conflicts->count; i++) {
        const Conflict *conflict = &conflicts->items[i];
        buffer_append_text(&text, "conflict: ");
        term_write(&text, &conflict->subject);
        if (conflict->predicate.kind) {
            buffer_append_char(&text, ' ');
            term_write(&text, &conflict->predicate);
        }
        if (conflict->graph.kind) {
            buffer_append_text(&text, " in graph ");
            term_write(&text, &conflict->graph);
        }
        buffer_format(&text, ": %s\n", KINDS[conflict->kind].words);
        write_side(&text, "  ours    ", side_delta(arena, conflict, true));
        write_side(&text, "  theirs  ", side_delta(arena, conflict, false));
    }
    return buffer_finish(&text, arena);
}
