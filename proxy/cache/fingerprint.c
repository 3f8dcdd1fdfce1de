#include "proxy/cache/fingerprint.h"

#include "base/map.h"
#include "grammar/print.h"

#include <nettle/sha2.h>

/* The hash is a cryptographic one, as a client that could make two queries collide could plant a
 * false answer in the cache. Every list goes in with its length, so no two plans read alike. */
typedef struct {
    struct sha256_ctx hash;
    Arena *arena;
    Map numbers; /* Of the nodes that were added; a plan shares nodes. */
    Buffer scratch;
    bool has_expansion;
} Fingerprint;

static void add_number(Fingerprint *print, uint64_t number)
{
    sha256_update(&print->hash, sizeof number, (const uint8_t *)&number);
}

static void add_text(Fingerprint *print, Slice text)
{
    add_number(print, text.length);
    if (text.length) {
        sha256_update(&print->hash, text.length, (const uint8_t *)text.data);
    }
}

static void add_texts(Fingerprint *print, const Slices *texts)
{
    add_number(print, texts->count);
    for (size_t i = 0; i < texts->count; i++) {
        add_text(print, texts->items[i]);
    }
}

static void add_term(Fingerprint *print, const Term *term)
{
    add_number(print, term->kind);
    add_text(print, term->value);
    add_text(print, term->datatype);
    add_text(print, term->language);
}

static void add_expression(Fingerprint *print, const Expression *expression)
{
    buffer_clear(&print->scratch);
    if (expression) {
        print_expression(&print->scratch, expression);
    }
    add_text(print, buffer_slice(&print->scratch));
}

static void add_source(Fingerprint *print, const PlanNode *node)
{
    if (node->request) {
        add_text(print, node->request->text);
    }
    if (node->table) {
        add_texts(print, &node->table->variables);
        add_number(print, node->table->row_count);
        for (size_t i = 0; i < node->table->cells.count; i++) {
            add_term(print, &node->table->cells.items[i]);
        }
    }
    if (node->closure) {
        add_term(print, &node->closure->subject);
        add_term(print, &node->closure->object);
        add_number(print, node->closure->is_optional * 2U + node->closure->is_repeated);
    }
}

static void add_operator(Fingerprint *print, const PlanNode *node)
{
    add_expression(print, node->expression);
    add_number(print, node->assignments.count);
    for (size_t i = 0; i < node->assignments.count; i++) {
        add_text(print, node->assignments.items[i].variable);
        add_expression(print, node->assignments.items[i].expression);
    }
    add_texts(print, &node->keys);
    add_number(print, node->order.count);
    for (size_t i = 0; i < node->order.count; i++) {
        add_number(print, node->order.items[i].is_descending);
        add_expression(print, node->order.items[i].expression);
    }
    add_number(print, node->offset);
    add_number(print, node->limit);
    add_number(print, node->template.count);
    for (size_t i = 0; i < node->template.count; i++) {
        add_term(print, &node->template.items[i].subject);
        add_term(print, &node->template.items[i].predicate);
        add_term(print, &node->template.items[i].object);
    }
}

static void add_node(Fingerprint *print, const PlanNode *node)
{
    Slice identity = {(const char *)&node, sizeof node};
    const size_t *known = map_get(&print->numbers, identity);
    add_number(print, known ? *known : 0);
    if (known) {
        return;
    }
    size_t *number = ARENA_NEW(print->arena, size_t);
    *number = print->numbers.count + 1;
    map_put(print->arena, &print->numbers, arena_copy(print->arena, identity), number);

    print->has_expansion |= node->kind == PLAN_EXPAND_VERSIONS;
    add_number(print, node->kind);
    add_texts(print, &node->variables);
    add_source(print, node);
    add_operator(print, node);
    add_number(print, node->tests.count);
    for (size_t i = 0; i < node->tests.count; i++) {
        add_text(print, node->tests.items[i].variable);
        add_node(print, node->tests.items[i].plan);
    }
    add_number(print, node->inputs.count);
    for (size_t i = 0; i < node->inputs.count; i++) {
        add_node(print, node->inputs.items[i]);
    }
}

static CacheKey finish(Fingerprint *print)
{
    CacheKey key;
    sha256_digest(&print->hash, sizeof key.bytes, key.bytes);
    buffer_free(&print->scratch);
    return key;
}

bool fingerprint_covers(const Dataset *dataset)
{
    return dataset->generation.length && dataset->revision.length && !dataset->is_adopted;
}

CacheKey fingerprint_answer(Arena *arena, Slice text, const Plan *plan, Format format)
{
    Fingerprint print = {.arena = arena, .scratch = buffer_new(SIZE_MAX / 2)};
    sha256_init(&print.hash);
    add_text(&print, SLICE(DIACHRON_VERSION));
    add_number(&print, format);
    add_text(&print, text);
    add_text(&print, plan->base);
    add_node(&print, plan->root);
    add_number(&print, plan->datasets.count);
    for (size_t i = 0; i < plan->datasets.count; i++) {
        const Dataset *dataset = plan->datasets.items[i];
        add_text(&print, dataset->iri);
        add_text(&print, dataset->generation);
        add_text(&print, dataset->epoch);
        /* A spread's map of graphs is large, and follows from the dictionary's entry. */
        add_text(&print, print.has_expansion ? dataset->revision : SLICE(""));
    }
    return finish(&print);
}

CacheKey fingerprint_page(const Dataset *dataset, Slice url, const char *media_type)
{
    Fingerprint print = {0};
    sha256_init(&print.hash);
    add_text(&print, SLICE(DIACHRON_VERSION));
    add_text(&print, slice_of(media_type));
    add_text(&print, url);
    add_text(&print, dataset->generation);
    add_text(&print, dataset->revision);
    return finish(&print);
}

Slice fingerprint_version(Arena *arena, const Version *version)
{
    Fingerprint print = {0};
    sha256_init(&print.hash);
    add_text(&print, version->iri);
    add_text(&print, version->digest);
    add_number(&print, (uint64_t)version->date);
    CacheKey key = finish(&print);
    return fingerprint_spell(arena, &key);
}

Slice fingerprint_spell(Arena *arena, const CacheKey *key)
{
    Buffer text = buffer_new(KIB);
    buffer_append_hex(&text, key->bytes, sizeof key->bytes);
    return buffer_finish(&text, arena);
}
