#include "archive/read/graph_choice.h"

#include "archive/read/version_reader.h"
#include "base/suggest.h"
#include "catalog/graph_state.h"
#include "rdf/iri.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/text.h"

enum {
    LONGEST_QUOTE = 300
};

bool graph_name_parse(Arena *arena, Slice text, Term *name, Error *error)
{
    if (slice_equal(text, SLICE("default"))) {
        *name = (Term){0};
        return true;
    }
    if (!ntriples_parse_term(arena, text, name, &(Error){0})) {
        bool has_brackets =
            slice_starts_with(text, SLICE("<")) && slice_ends_with(text, SLICE(">"));
        *name = term_iri(has_brackets ? (Slice){text.data + 1, text.length - 2} : text);
    }
    return name->kind == TERM_BLANK || (name->kind == TERM_IRI && iri_is_absolute(name->value)) ||
           FAIL(error, ERROR_USAGE,
                "\"%.*s\" names no graph; give an absolute IRI, a blank node as `export` labels "
                "it, or \"default\"",
                SLICE_ARGS(text_excerpt(text, LONGEST_QUOTE)));
}

bool graph_choice_parse(Arena *arena, Slice graph, bool merges, GraphChoice *choice, Error *error)
{
    *choice = (GraphChoice){.kind = merges ? GRAPHS_MERGED : GRAPHS_ALL};
    if (!graph.length) {
        return true;
    }
    TRY(!merges || FAIL(error, ERROR_USAGE, "give either --graph or --merge-graphs"));
    choice->kind = GRAPHS_ONE;
    return graph_name_parse(arena, graph, &choice->graph, error);
}

bool graph_choice_check_format(const GraphChoice *choice, const Version *version, Format format,
                               Error *error)
{
    return choice->kind != GRAPHS_ALL || !version->graph_count ||
           format_check_graphs(format, error);
}

/* As graph_name_parse() reads it. */
static Slice spell_name(Arena *arena, const Term *name)
{
    return name->kind == TERM_NONE    ? SLICE("default")
           : name->kind == TERM_BLANK ? arena_format(arena, "_:%.*s", SLICE_ARGS(name->value))
                                      : name->value;
}

static void report_missing(const Dataset *dataset, const Version *version, const Term *name,
                           Error *error)
{
    Arena arena = {0};
    GraphStates states = version_graphs(&arena, version);
    Slices names = {0};
    for (size_t i = 0; i < states.count; i++) {
        LIST_PUSH(&arena, &names, spell_name(&arena, &states.items[i]->graph));
    }
    Slice wanted = text_excerpt(spell_name(&arena, name), LONGEST_QUOTE);
    Slice advice = version->graph_count
                       ? arena_format(&arena, "did you mean %.*s?",
                                      SLICE_ARGS(suggest_nearest(&arena, wanted, &names)))
                       : SLICE("it has no named graphs");
    error_set(error, ERROR_NOT_FOUND, "version \"%.*s\" of \"%.*s\" has no graph %.*s; %.*s",
              SLICE_ARGS(version->label), SLICE_ARGS(dataset->name), SLICE_ARGS(wanted),
              SLICE_ARGS(advice));
    arena_free(&arena);
}

static bool add_without_graph(void *triples, const Triple *quad, Error *error)
{
    Triple triple = triple_in_graph(quad, &(Term){0});
    return triple_set_add(triples, &triple, error);
}

static Rows *read_merged(const VersionReader *reader, const Version *version, Error *error)
{
    TripleSet *quads = reader_read(reader, version, error);
    TripleSet *triples = triple_set_new_whole(reader->config);
    bool ok = quads && triple_set_each(quads, (TripleSink){add_without_graph, triples}, error);
    triple_set_free(quads);
    if (!ok) {
        triple_set_free(triples);
        return NULL;
    }
    return triple_set_rows(triples, true, false);
}

Rows *graph_choice_read(Runtime *runtime, Task *task, const Dataset *dataset,
                        const Version *version, const GraphChoice *choice, Error *error)
{
    if (choice->kind == GRAPHS_MERGED && version->has_named_graphs) {
        VersionReader reader = reader_new(runtime, task, dataset);
        return read_merged(&reader, version, error);
    }
    if (choice->kind != GRAPHS_ONE) {
        return exact_triples(runtime, task, dataset, version, error);
    }
    /* Every version has a default graph, if only an empty one. */
    const GraphState *state = version_graph(version, &choice->graph);
    if (!state && choice->graph.kind != TERM_NONE) {
        report_missing(dataset, version, &choice->graph, error);
        return NULL;
    }
    return exact_triples(runtime, task, dataset, state, error);
}
