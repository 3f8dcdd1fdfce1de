#include "rdf/io/statement_filter.h"

#include "rdf/iri.h"
#include "rdf/text.h"

#define DEFAULT_GRAPH SLICE("default")

enum {
    GRAPHS_LISTED = 20,
    INVALID_IRIS_REMEMBERED = 64,
    PREFIXES_KEPT = 200,
};

static bool check_iri(StatementFilter *filter, Slice iri, Error *error)
{
    if (iri_is_valid(iri) || slices_contain(&filter->invalid_iris, iri)) {
        return true;
    }
    if (filter->invalid_iris.count < INVALID_IRIS_REMEMBERED) {
        LIST_PUSH(&filter->arena, &filter->invalid_iris, arena_copy(&filter->arena, iri));
    }
    return input_warn(filter->input, error, "the IRI <%.*s> %s%s",
                      SLICE_ARGS(text_excerpt(iri, 200)),
                      memchr(iri.data, ' ', iri.length) ? "holds a space" : "is not valid",
                      filter->input->options->is_strict ? "" : "; it is kept as it is");
}

static bool check_term(StatementFilter *filter, const Term *term, Error *error)
{
    Slice iri = term->kind == TERM_IRI ? term->value : term->datatype;
    return !iri.length || check_iri(filter, iri, error);
}

static Slice without_brackets(Slice iri)
{
    bool has_brackets = slice_starts_with(iri, SLICE("<")) && slice_ends_with(iri, SLICE(">"));
    return has_brackets ? (Slice){iri.data + 1, iri.length - 2} : iri;
}

static bool must_choose(const FileOptions *options)
{
    return options->graph.length || !(options->merge_graphs || options->keeps_graphs);
}

static void note_graph(StatementFilter *filter, const Term *graph)
{
    FileReport *report = filter->input->report;
    Slice name = graph->kind ? graph->value : DEFAULT_GRAPH;
    filter->has_named_graph |= graph->kind != TERM_NONE;
    report->has_named_graph |= filter->has_named_graph;
    /* Only the error for a missing choice needs more than two names. */
    if ((filter->graphs.count < 2 || must_choose(filter->input->options)) &&
        !slices_contain(&filter->graphs, name)) {
        filter->has_more_graphs = filter->graphs.count == GRAPHS_LISTED;
        if (!filter->has_more_graphs) {
            LIST_PUSH(&filter->arena, &filter->graphs, arena_copy(&filter->arena, name));
        }
    }
    report->has_several_graphs |= filter->graphs.count > 1;
}

static bool is_named(const Term *graph, Slice wanted)
{
    if (graph->kind == TERM_BLANK && slice_starts_with(wanted, SLICE("_:"))) {
        return slice_equal(graph->value, slice_drop(wanted, 2));
    }
    return slice_equal(graph->kind ? graph->value : DEFAULT_GRAPH, without_brackets(wanted));
}

/* Only a name that is kept is worth a warning, and a lone graph's may yet be dropped. */
static bool check_graph_name(StatementFilter *filter, const Term *graph, Error *error)
{
    const FileOptions *options = filter->input->options;
    if (!file_keeps_graphs(options)) {
        return !options->graph_may_be_unnamed || check_term(filter, graph, error);
    }
    if (options->may_be_one_graph && filter->graphs.count == 1) {
        filter->first_iri = graph->kind == TERM_IRI ? filter->graphs.items[0] : SLICE("");
        return true;
    }
    Slice first = filter->first_iri;
    filter->first_iri = SLICE("");
    return (!first.length || check_iri(filter, first, error)) && check_term(filter, graph, error);
}

bool statement_filter_defers(const StatementFilter *filter, const Term *graph)
{
    return filter->input->options->graph_may_be_unnamed && graph->kind == TERM_NONE;
}

bool statement_filter_admit(StatementFilter *filter, const Triple *triple, const Term *graph,
                            bool *is_admitted, Error *error)
{
    const FileOptions *options = filter->input->options;
    note_graph(filter, graph);
    if (statement_filter_defers(filter, graph)) {
        *is_admitted = !filter->has_named_graph;
    } else {
        *is_admitted = options->graph.length ? is_named(graph, options->graph)
                                             : !must_choose(options) || filter->graphs.count == 1;
        filter->has_chosen_graph |= *is_admitted;
    }
    return !*is_admitted ||
           (check_term(filter, &triple->subject, error) &&
            check_term(filter, &triple->predicate, error) &&
            check_term(filter, &triple->object, error) && check_graph_name(filter, graph, error));
}

Slice statement_filter_advice(StatementFilter *filter)
{
    Slice dataset = filter->input->options->one_graph_dataset;
    return !dataset.length
               ? SLICE("")
               : arena_format(&filter->arena,
                              "; or keep them apart, after `diachron convert %.*s --named-graphs`",
                              SLICE_ARGS(dataset));
}

void statement_filter_note_prefix(StatementFilter *filter, Prefix prefix)
{
    FileReport *report = filter->input->report;
    bool is_new = report->prefixes.count < PREFIXES_KEPT && iri_is_valid(prefix.iri);
    for (size_t i = 0; is_new && i < report->prefixes.count; i++) {
        is_new = !slice_equal(report->prefixes.items[i].name, prefix.name);
    }
    if (is_new) {
        LIST_PUSH(&report->arena, &report->prefixes,
                  (Prefix){arena_copy(&report->arena, prefix.name),
                           arena_copy(&report->arena, prefix.iri)});
    }
}

bool statement_filter_check_graphs(StatementFilter *filter, Error *error)
{
    const FileOptions *options = filter->input->options;
    Slice wanted = options->graph;
    bool is_unnamed = options->graph_may_be_unnamed && !filter->has_named_graph;
    if (wanted.length ? filter->has_chosen_graph || is_unnamed || !filter->graphs.count
                      : !must_choose(options) || filter->graphs.count <= 1) {
        return true;
    }
    Buffer list = buffer_new(MIB);
    for (size_t i = 0; i < filter->graphs.count; i++) {
        buffer_format(&list, "\n  %.*s", SLICE_ARGS(text_excerpt(filter->graphs.items[i], 300)));
    }
    buffer_append_text(&list, filter->has_more_graphs ? "\n  and more" : "");
    if (wanted.length) {
        error_set(error, ERROR_INPUT, "it has no graph %.*s, but these:%s", SLICE_ARGS(wanted),
                  buffer_string(&list));
    } else {
        error_set(
            error, ERROR_INPUT,
            "it holds several graphs; take one with --graph IRI, or all with --merge-graphs%.*s:%s",
            SLICE_ARGS(statement_filter_advice(filter)), buffer_string(&list));
    }
    buffer_free(&list);
    return false;
}

void statement_filter_free(StatementFilter *filter)
{
    arena_free(&filter->arena);
}
