#include "archive/commit/one_graph.h"

#include "archive/commit/file_triples.h"
#include "archive/read/look_up.h"
#include "archive/read/shared_nodes.h"
#include "base/memory.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"

/* The new triples as quads. */
typedef struct {
    const Term *graph;
    TripleSet *quads;
    bool has_blank_nodes;
    Arena scratch;
} Given;

static bool add_given(void *context, const Triple *triple, Error *error)
{
    Given *given = context;
    Triple quad = triple_in_graph(triple, given->graph);
    given->has_blank_nodes |= triple_has_blank_node(&quad);
    arena_reset(&given->scratch);
    /* A label that looks like a name would be taken for a node of the head. */
    Term *terms[] = {&quad.subject, &quad.object};
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        if (terms[i]->kind == TERM_BLANK) {
            terms[i]->value = arena_format(&given->scratch, "new%.*s", SLICE_ARGS(terms[i]->value));
        }
    }
    return triple_set_add(given->quads, &quad, error);
}

/* A blank node's name follows from the quads that it is linked to, and their graph is part of each.
 * So a graph that shares no node gives its nodes the same names alone as among the others. Of the
 * difference only the least is kept, since the commit looks each of its quads up. */
static bool change_alone(Writer *writer, const GraphWrite *write, TripleSet *old, TripleSet *given,
                         Content *content, Error *error)
{
    TripleSet *named = triple_set_new_whole(writer->config);
    BlankNamer *namer = blank_namer_new(writer_dataset_iri(writer), triple_set_sink(named));
    bool ok = triple_set_each(given, blank_namer_sink(namer), error) &&
              (!write->keeps_old || triple_set_each(old, blank_namer_sink(namer), error)) &&
              blank_namer_finish(namer, error);
    blank_namer_free(namer);
    Difference *difference = ok ? difference_between(writer->config, old, named, error) : NULL;
    ok = difference && triple_set_add_all(content->removed, difference->removed, error) &&
         triple_set_add_all(content->added, difference->added, error);
    /* A triple that is only added again keeps its spelling. */
    if (ok && !write->keeps_old) {
        ok = triple_set_add_all(content->removed, difference->old_spellings, error) &&
             triple_set_add_all(content->added, difference->new_spellings, error);
    }
    difference_close(difference);
    triple_set_free(named);
    return ok;
}

static bool change_among_others(Writer *writer, const GraphWrite *write, TripleSet *old,
                                TripleSet *given, Content *content, Error *error)
{
    content->parent = write->head;
    return (write->keeps_old || triple_set_add_all(content->removed, old, error)) &&
           triple_set_add_all(content->added, given, error) &&
           content_rename_blank_nodes(writer, content, error);
}

static bool change_graph(Writer *writer, const GraphWrite *write, TripleSet *given,
                         Content *content, Error *error)
{
    VersionReader reader = writer_reader(writer);
    FileReport *report = write->report;
    TripleSet *old = reader_read_graph(&reader, write->head, &write->graph, error);
    Slice shared = {0};
    bool ok = old && shared_node_find(&reader, write->head, &write->graph, old, &report->arena,
                                      &shared, error);
    if (shared.length && !write->keeps_old && triple_set_count(given)) {
        LIST_PUSH(&report->arena, &report->warnings,
                  arena_format(&report->arena,
                               "the graph shared blank nodes, such as _:%.*s, with the rest of "
                               "the version, and a file's are its own; to keep them shared, "
                               "commit all graphs together, or a patch",
                               SLICE_ARGS(shared)));
    }
    bool is_alone = !shared.length && write->graph.kind != TERM_BLANK;
    ok = ok &&
         (is_alone ? change_alone : change_among_others)(writer, write, old, given, content, error);
    triple_set_free(old);
    return ok;
}

bool one_graph_content(Writer *writer, const GraphWrite *write, TripleSet *triples,
                       Content *content, Error *error)
{
    const Config *config = writer->config;
    *content = (Content){.removed = triple_set_new(config), .added = triple_set_new(config)};
    Given given = {&write->graph, .quads = triple_set_new(config)};
    bool ok = triple_set_each(triples, (TripleSink){add_given, &given}, error);
    if (ok && write->keeps_old && !given.has_blank_nodes) {
        ok = triple_set_add_all(content->added, given.quads, error);
    } else if (ok) {
        ok = change_graph(writer, write, given.quads, content, error);
    }
    triple_set_free(given.quads);
    arena_free(&given.scratch);
    return ok;
}

static bool watch(void *writer, uint64_t triples, Error *error)
{
    writer_show_progress(writer, "reading", triples, 0);
    return task_check(writer_task(writer), error);
}

bool one_graph_commit(Writer *writer, const GraphWrite *write, const FileSource *sources,
                      size_t count, const FileOptions *reading, const CommitOptions *options,
                      CommitResult *result, Error *error)
{
    writer->options.has_named_graphs |= !writer_dataset(writer);
    TRY(commit_check(writer, options, error));
    FileTriples files = {writer->config, writer->dataset_iri, reading, write->report, watch,
                         writer};
    TripleSet *triples = file_triples_read(&files, sources, count, error);
    Content content = {0};
    bool ok = triples && one_graph_content(writer, write, triples, &content, error);
    triple_set_free(triples);
    ok = ok && commit_content(writer, &content, options, result, error);
    content_free(&content);
    return ok;
}
