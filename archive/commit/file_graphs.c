#include "archive/commit/file_graphs.h"

#include "archive/commit/one_graph.h"
#include "archive/read/graph_choice.h"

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

bool file_graphs_content(Writer *writer, const FileGraphs *graphs, const Version *head,
                         TripleSet *lines, FileReport *report, Content *content, Error *error)
{
    *content = (Content){0};
    if (graphs->is_one_graph) {
        GraphWrite write = {head, graphs->graph, .report = report};
        bool ok = one_graph_content(writer, &write, lines, content, error);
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
