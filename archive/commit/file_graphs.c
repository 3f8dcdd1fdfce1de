#include "archive/commit/file_graphs.h"

#include "archive/read/graph_choice.h"
#include "base/memory.h"
#include "catalog/graph_state.h"
#include "rdf/blank/namer.h"

#include <assert.h>

bool file_graphs_choose(const Writer *writer, Arena *arena, const FileOptions *given,
                        FileGraphs *graphs, Error *error)
{
    assert(given->into_graph.kind == TERM_NONE);
    *graphs = (FileGraphs){.reading = *given};
    FileOptions *reading = &graphs->reading;
    bool has_choice = given->graph.length || given->merge_graphs;
    if (!writer_has_named_graphs(writer)) {
        reading->keeps_graphs = reading->may_be_one_graph = !writer->dataset && !has_choice;
        reading->one_graph_dataset = writer->dataset ? writer->dataset_name : SLICE("");
        return true;
    }
    reading->keeps_graphs = !has_choice;
    graphs->is_one_graph = has_choice;
    if (!given->graph.length) {
        return true;
    }
    TRY(graph_name_parse(arena, given->graph, &graphs->graph, error));
    if (given->merge_graphs) {
        reading->graph = SLICE("");
    } else if (graphs->graph.kind != TERM_NONE) {
        reading->graph = graphs->graph.kind == TERM_IRI ? graphs->graph.value : given->graph;
        reading->graph_may_be_unnamed = true;
    }
    return true;
}

void file_graphs_settle(Writer *writer, const FileGraphs *graphs, const FileReport *report)
{
    writer->options.has_named_graphs |=
        graphs->reading.may_be_one_graph && report->has_several_graphs;
}

static bool add_in_graph(TripleSet *quads, Arena *scratch, Slice line, const Term *graph,
                         Error *error)
{
    Triple triple = {0};
    arena_reset(scratch);
    TRY(line_parse(scratch, line, &triple, error));
    triple.graph = *graph;
    return triple_set_add(quads, &triple, error);
}

/* A triple whose language tag changes its case is both removed and added. */
static bool compare_lines(TripleSet *before, TripleSet *after, const Term *graph, Arena *scratch,
                          Content *content, Error *error)
{
    Cursor old;
    Cursor new;
    TRY(cursor_start(&old, before, error) && cursor_start(&new, after, error));
    while (old.has_line || new.has_line) {
        int order = cursor_compare(&old, &new);
        bool stays = order == 0 && slice_equal(old.line, new.line);
        if (order <= 0) {
            TRY(stays || add_in_graph(content->removed, scratch, old.line, graph, error));
            TRY(cursor_advance(&old, error));
        }
        if (order >= 0) {
            TRY(stays || add_in_graph(content->added, scratch, new.line, graph, error));
            TRY(cursor_advance(&new, error));
        }
    }
    return true;
}

static bool replace_by_delta(Writer *writer, const GraphState *state, const Term *graph,
                             TripleSet *lines, Content *content, Error *error)
{
    VersionReader reader = writer_reader(writer);
    TripleSet *before = state ? reader_read(&reader, state, error) : triple_set_new(writer->config);
    Arena scratch = {0};
    content->removed = triple_set_new(writer->config);
    content->added = triple_set_new(writer->config);
    bool ok = before && compare_lines(before, lines, graph, &scratch, content, error);
    arena_free(&scratch);
    triple_set_free(before);
    return ok;
}

/* A version with one graph replaced, on its way to have its blank nodes named. */
typedef struct {
    const Term *graph;
    TripleSink namer;
    TripleSet *inside;  /* The labels in the graph that is replaced, */
    TripleSet *outside; /* and those anywhere else. */
    Arena scratch;
} Replacement;

static bool note_label(TripleSet *labels, const Term *term, Error *error)
{
    return term->kind != TERM_BLANK || triple_set_add_line(labels, term->value, error);
}

static bool keep_other_graphs(void *context, const Triple *quad, Error *error)
{
    Replacement *replacement = context;
    bool stays = !term_equal(&quad->graph, replacement->graph);
    TripleSet *labels = stays ? replacement->outside : replacement->inside;
    return note_label(labels, &quad->subject, error) && note_label(labels, &quad->object, error) &&
           note_label(replacement->outside, &quad->graph, error) &&
           (!stays || sink_take(replacement->namer, quad, error));
}

/* The files' nodes were named without the other graphs, and must not be taken for theirs. */
static bool add_with_new_labels(void *context, const Triple *triple, Error *error)
{
    Replacement *replacement = context;
    Triple quad = triple_in_graph(triple, replacement->graph);
    Term *terms[] = {&quad.subject, &quad.object};
    arena_reset(&replacement->scratch);
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        if (terms[i]->kind == TERM_BLANK) {
            terms[i]->value =
                arena_format(&replacement->scratch, "new%.*s", SLICE_ARGS(terms[i]->value));
        }
    }
    return sink_take(replacement->namer, &quad, error);
}

static bool warn_of_shared_nodes(const Replacement *replacement, FileReport *report, Error *error)
{
    Cursor inside;
    Cursor outside;
    bool is_shared = false;
    TRY(cursor_start(&inside, replacement->inside, error) &&
        cursor_start(&outside, replacement->outside, error));
    while (inside.has_line) {
        TRY(cursor_seek(&outside, inside.key, &is_shared, error));
        if (is_shared) {
            LIST_PUSH(&report->arena, &report->warnings,
                      arena_format(&report->arena,
                                   "the graph shared blank nodes, such as _:%.*s, with the rest of "
                                   "the version, and a file's are its own; to keep them shared, "
                                   "commit all graphs together, or a patch",
                                   SLICE_ARGS(inside.key)));
            return true;
        }
        TRY(cursor_advance(&inside, error));
    }
    return true;
}

static bool replace_in_whole(Writer *writer, const Version *head, const Term *graph,
                             TripleSet *lines, FileReport *report, Content *content, Error *error)
{
    TripleSet *parent = writer_borrow_triples(writer, head, error);
    TRY(parent);
    content->whole = triple_set_new_whole(writer->config);
    BlankNamer *namer = blank_namer_new(writer->dataset_iri, triple_set_sink(content->whole));
    Replacement replacement = {.graph = graph,
                               .namer = blank_namer_sink(namer),
                               .inside = triple_set_new(writer->config),
                               .outside = triple_set_new(writer->config)};
    bool ok = triple_set_each(parent, (TripleSink){keep_other_graphs, &replacement}, error) &&
              triple_set_each(lines, (TripleSink){add_with_new_labels, &replacement}, error) &&
              blank_namer_finish(namer, error) && warn_of_shared_nodes(&replacement, report, error);
    blank_namer_free(namer);
    triple_set_free(replacement.inside);
    triple_set_free(replacement.outside);
    arena_free(&replacement.scratch);
    return ok;
}

static bool note_blank_node(void *is_found, const Triple *triple, Error *error)
{
    (void)error;
    *(bool *)is_found |= triple_has_blank_node(triple);
    return true;
}

/* The names of blank nodes follow from all graphs, so only without any is the rest left unread. */
static bool replace_graph(Writer *writer, const Version *head, const Term *graph, TripleSet *lines,
                          FileReport *report, Content *content, Error *error)
{
    const GraphState *state = version_graph(head, graph);
    bool has_blank_node = graph->kind == TERM_BLANK || (state && state->has_blank_nodes);
    TRY(has_blank_node ||
        triple_set_each(lines, (TripleSink){note_blank_node, &has_blank_node}, error));
    return has_blank_node ? replace_in_whole(writer, head, graph, lines, report, content, error)
                          : replace_by_delta(writer, state, graph, lines, content, error);
}

bool file_graphs_content(Writer *writer, const FileGraphs *graphs, const Version *head,
                         TripleSet *lines, FileReport *report, Content *content, Error *error)
{
    *content = (Content){0};
    if (graphs->is_one_graph) {
        bool ok = replace_graph(writer, head, &graphs->graph, lines, report, content, error);
        triple_set_free(lines);
        if (!ok) {
            content_free(content);
        }
        return ok;
    }
    if (head && head->graph_count && !report->has_named_graph && triple_set_count(lines)) {
        LIST_PUSH(&report->arena, &report->warnings,
                  arena_format(&report->arena,
                               "no file names a graph, so the new version lacks the %zu named "
                               "graph%s of \"%.*s\"; --graph IRI or --graph default replaces one "
                               "graph and keeps the others",
                               head->graph_count, head->graph_count == 1 ? "" : "s",
                               SLICE_ARGS(head->label)));
    }
    content->whole = lines;
    return true;
}
