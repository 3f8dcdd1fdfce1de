#include "rewrite/pass_through.h"

#include "grammar/lexer.h"
#include "grammar/walk.h"

typedef struct {
    Arena *arena;
    Slices graphs;
} Names;

static bool note_graph(void *context, Pattern *pattern)
{
    Names *names = context;
    if (pattern->kind == PATTERN_GRAPH && pattern->name.kind == TERM_IRI) {
        LIST_PUSH(names->arena, &names->graphs, pattern->name.value);
    }
    return pattern->kind != PATTERN_SERVICE;
}

static void note_graphs_in_text(Names *names, Slice text)
{
    Lexer lexer = lexer_new(text);
    Token previous = {0};
    for (Token token; (token = lexer_next(&lexer)).kind != TOKEN_END; previous = token) {
        if (token.kind == TOKEN_IRI &&
            (token_is(&previous, SLICE("FROM")) || token_is(&previous, SLICE("NAMED")) ||
             token_is(&previous, SLICE("GRAPH")))) {
            LIST_PUSH(names->arena, &names->graphs, token_value(names->arena, &token));
        }
    }
}

bool names_virtual_graph(Arena *arena, Slice text, const Query *query,
                         const RewriteOptions *options)
{
    Names names = {.arena = arena};
    LIST_APPEND(arena, &names.graphs, &options->default_graphs);
    LIST_APPEND(arena, &names.graphs, &options->named_graphs);
    for (size_t i = 0; query && i < query->from.count; i++) {
        LIST_PUSH(arena, &names.graphs, query->from.items[i].graph);
    }
    walk_query(&(Walker){.pattern = note_graph, .context = &names}, (Query *)query);
    if (!query) {
        note_graphs_in_text(&names, text);
    }
    for (size_t i = 0; i < names.graphs.count; i++) {
        const Dataset *dataset = NULL;
        const Version *version = NULL;
        Slice iri = names.graphs.items[i];
        if (!catalog_find_graph(options->catalog, iri, &dataset, &version, &(Error){0}) ||
            version || slice_equal(iri, SLICE(DICTIONARY_ALIAS))) {
            return true;
        }
    }
    return false;
}

Plan *plan_pass_through(Arena *arena, Slice text, Shape shape, const RewriteOptions *options)
{
    Plan *plan = ARENA_NEW(arena, Plan);
    plan->shape = shape;
    plan->is_pass_through = true;
    plan->reads[READS_LIVE_GRAPH] = true;
    plan->default_graphs = options->default_graphs;
    plan->named_graphs = options->named_graphs;
    plan->root = ARENA_NEW(arena, PlanNode);
    plan->root->kind = PLAN_REQUEST;
    plan->root->request = ARENA_NEW(arena, Request);
    *plan->root->request = (Request){.text = text, .shape = shape, .bindings_offset = NO_BINDINGS};
    return plan;
}
