#include "proxy/cache/fingerprint.h"

#include "base/map.h"
#include "catalog/graph_state.h"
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

static void add_number(Fingerprint *fingerprint, uint64_t number)
{
    sha256_update(&fingerprint->hash, sizeof number, (const uint8_t *)&number);
}

static void add_text(Fingerprint *fingerprint, Slice text)
{
    add_number(fingerprint, text.length);
    if (text.length) {
        sha256_update(&fingerprint->hash, text.length, (const uint8_t *)text.data);
    }
}

static void add_texts(Fingerprint *fingerprint, const Slices *texts)
{
    add_number(fingerprint, texts->count);
    for (size_t i = 0; i < texts->count; i++) {
        add_text(fingerprint, texts->items[i]);
    }
}

static void add_term(Fingerprint *fingerprint, const Term *term)
{
    add_number(fingerprint, term->kind);
    add_text(fingerprint, term->value);
    add_text(fingerprint, term->datatype);
    add_text(fingerprint, term->language);
}

static void add_expression(Fingerprint *fingerprint, const Expression *expression)
{
    buffer_clear(&fingerprint->scratch);
    if (expression) {
        print_expression(&fingerprint->scratch, expression);
    }
    add_text(fingerprint, buffer_slice(&fingerprint->scratch));
}

static void add_source(Fingerprint *fingerprint, const PlanNode *node)
{
    if (node->request) {
        add_text(fingerprint, node->request->text);
    }
    if (node->table) {
        add_texts(fingerprint, &node->table->variables);
        add_number(fingerprint, node->table->row_count);
        for (size_t i = 0; i < node->table->cells.count; i++) {
            add_term(fingerprint, &node->table->cells.items[i]);
        }
    }
    if (node->closure) {
        add_term(fingerprint, &node->closure->subject);
        add_term(fingerprint, &node->closure->object);
        add_number(fingerprint, node->closure->is_optional * 2U + node->closure->is_repeated);
    }
}

static void add_operator(Fingerprint *fingerprint, const PlanNode *node)
{
    add_expression(fingerprint, node->expression);
    add_number(fingerprint, node->assignments.count);
    for (size_t i = 0; i < node->assignments.count; i++) {
        add_text(fingerprint, node->assignments.items[i].variable);
        add_expression(fingerprint, node->assignments.items[i].expression);
    }
    add_texts(fingerprint, &node->keys);
    add_number(fingerprint, node->order.count);
    for (size_t i = 0; i < node->order.count; i++) {
        add_number(fingerprint, node->order.items[i].is_descending);
        add_expression(fingerprint, node->order.items[i].expression);
    }
    add_number(fingerprint, node->offset);
    add_number(fingerprint, node->limit);
    add_number(fingerprint, node->template.count);
    for (size_t i = 0; i < node->template.count; i++) {
        add_term(fingerprint, &node->template.items[i].subject);
        add_term(fingerprint, &node->template.items[i].predicate);
        add_term(fingerprint, &node->template.items[i].object);
    }
}

static void add_node(Fingerprint *fingerprint, const PlanNode *node)
{
    Slice identity = {(const char *)&node, sizeof node};
    const size_t *known = map_get(&fingerprint->numbers, identity);
    add_number(fingerprint, known ? *known : 0);
    if (known) {
        return;
    }
    size_t *number = ARENA_NEW(fingerprint->arena, size_t);
    *number = fingerprint->numbers.count + 1;
    map_put(fingerprint->arena, &fingerprint->numbers, arena_copy(fingerprint->arena, identity),
            number);

    fingerprint->has_expansion |= node->kind == PLAN_EXPAND_VERSIONS;
    add_number(fingerprint, node->kind);
    add_texts(fingerprint, &node->variables);
    add_source(fingerprint, node);
    add_operator(fingerprint, node);
    add_number(fingerprint, node->tests.count);
    for (size_t i = 0; i < node->tests.count; i++) {
        add_text(fingerprint, node->tests.items[i].variable);
        add_node(fingerprint, node->tests.items[i].plan);
    }
    add_number(fingerprint, node->inputs.count);
    for (size_t i = 0; i < node->inputs.count; i++) {
        add_node(fingerprint, node->inputs.items[i]);
    }
}

static CacheKey finish(Fingerprint *fingerprint)
{
    CacheKey key;
    sha256_digest(&fingerprint->hash, sizeof key.bytes, key.bytes);
    buffer_free(&fingerprint->scratch);
    return key;
}

bool fingerprint_covers(const Dataset *dataset)
{
    return dataset->generation.length && dataset->revision.length && !dataset->is_adopted;
}

static void add_question(Fingerprint *fingerprint, const Question *question)
{
    add_text(fingerprint, question->text);
    add_texts(fingerprint, &question->default_graphs);
    add_texts(fingerprint, &question->named_graphs);
}

CacheKey fingerprint_answer(Arena *arena, const Question *question, const Plan *plan, Format format)
{
    /* Bounded by one expression of the query. */
    Fingerprint fingerprint = {.arena = arena, .scratch = buffer_unbounded()};
    sha256_init(&fingerprint.hash);
    add_text(&fingerprint, SLICE(DIACHRON_VERSION));
    add_number(&fingerprint, format);
    add_question(&fingerprint, question);
    add_text(&fingerprint, plan->base);
    add_node(&fingerprint, plan->root);
    add_texts(&fingerprint, &plan->versions);
    add_number(&fingerprint, plan->datasets.count);
    for (size_t i = 0; i < plan->datasets.count; i++) {
        const Dataset *dataset = plan->datasets.items[i];
        add_text(&fingerprint, dataset->iri);
        add_text(&fingerprint, dataset->generation);
        add_text(&fingerprint, dataset->epoch);
        add_number(&fingerprint, dataset->has_named_graphs * 2U + dataset->is_union_default);
        /* An expansion's map of parts is large, and follows from the question and the revision. */
        add_text(&fingerprint, fingerprint.has_expansion ? dataset->revision : SLICE(""));
    }
    return finish(&fingerprint);
}

CacheKey fingerprint_page(const Dataset *dataset, Slice url, const char *media_type)
{
    Fingerprint fingerprint = {0};
    sha256_init(&fingerprint.hash);
    add_text(&fingerprint, SLICE(DIACHRON_VERSION));
    add_text(&fingerprint, slice_of(media_type));
    add_text(&fingerprint, url);
    add_text(&fingerprint, dataset->generation);
    add_text(&fingerprint, dataset->revision);
    return finish(&fingerprint);
}

Slice fingerprint_version(Arena *arena, const Version *version)
{
    Fingerprint fingerprint = {0};
    sha256_init(&fingerprint.hash);
    add_text(&fingerprint, version->iri);
    add_text(&fingerprint, version->digest);
    add_number(&fingerprint, (uint64_t)version->date);
    CacheKey key = finish(&fingerprint);
    return fingerprint_hex(arena, &key);
}

Slice fingerprint_graph(Arena *arena, const Version *version, const Term *graph)
{
    const GraphState *state = version_graph(version, graph);
    Fingerprint fingerprint = {0};
    sha256_init(&fingerprint.hash);
    add_term(&fingerprint, graph);
    /* The digest alone would not tell that a language tag changed its case. */
    add_text(&fingerprint, state ? state->label : SLICE(""));
    add_text(&fingerprint, state ? state->digest : SLICE(""));
    CacheKey key = finish(&fingerprint);
    return fingerprint_hex(arena, &key);
}

Slice fingerprint_hex(Arena *arena, const CacheKey *key)
{
    Buffer text = buffer_new(KIB);
    buffer_append_hex(&text, key->bytes, sizeof key->bytes);
    return buffer_finish(&text, arena);
}
