#include "rdf/io/statement_filter.h"

#include "rdf/iri.h"
#include "rdf/text.h"

#define DEFAULT_GRAPH SLICE("default")

enum {
    GRAPHS_LISTED = 20,
    INVALID_IRIS_REMEMBERED = 64,
    PREFIXES_KEPT = 200,
};

static bool check_iri(StatementFilter *intake, Slice iri, Error *error)
{
    if (iri_is_valid(iri) || slices_contain(&intake->invalid_iris, iri)) {
        return true;
    }
    if (intake->invalid_iris.count < INVALID_IRIS_REMEMBERED) {
        LIST_PUSH(&intake->arena, &intake->invalid_iris, arena_copy(&intake->arena, iri));
    }
    return input_warn(intake->input, error, "the IRI <%.*s> %s%s",
                      SLICE_ARGS(text_excerpt(iri, 200)),
                      memchr(iri.data, ' ', iri.length) ? "holds a space" : "is not valid",
                      intake->input->options->is_strict ? "" : "; it is kept as it is");
}

static bool check_term(StatementFilter *intake, const Term *term, Error *error)
{
    Slice iri = term->kind == TERM_IRI ? term->value : term->datatype;
    return !iri.length || check_iri(intake, iri, error);
}

static Slice without_brackets(Slice iri)
{
    bool has_brackets = slice_starts_with(iri, SLICE("<")) && slice_ends_with(iri, SLICE(">"));
    return has_brackets ? (Slice){iri.data + 1, iri.length - 2} : iri;
}

bool statement_filter_admit(StatementFilter *intake, const Triple *triple, const Term *graph,
                            bool *is_admitted, Error *error)
{
    const FileOptions *options = intake->input->options;
    Slice name = graph->kind ? graph->value : DEFAULT_GRAPH;
    bool must_choose = options->graph.length || !options->merge_graphs;
    if (must_choose && !slices_contain(&intake->graphs, name)) {
        intake->has_more_graphs = intake->graphs.count == GRAPHS_LISTED;
        if (!intake->has_more_graphs) {
            LIST_PUSH(&intake->arena, &intake->graphs, arena_copy(&intake->arena, name));
        }
    }
    *is_admitted = options->graph.length ? slice_equal(name, without_brackets(options->graph))
                                         : intake->graphs.count <= 1;
    intake->has_chosen_graph |= *is_admitted;
    return !*is_admitted || (check_term(intake, &triple->subject, error) &&
                             check_term(intake, &triple->predicate, error) &&
                             check_term(intake, &triple->object, error));
}

void statement_filter_note_prefix(StatementFilter *intake, Prefix prefix)
{
    FileReport *report = intake->input->report;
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

bool statement_filter_check_graphs(const StatementFilter *intake, Error *error)
{
    Slice wanted = intake->input->options->graph;
    if (wanted.length ? intake->has_chosen_graph || !intake->graphs.count
                      : intake->graphs.count <= 1) {
        return true;
    }
    Buffer list = buffer_new(MIB);
    for (size_t i = 0; i < intake->graphs.count; i++) {
        buffer_format(&list, "\n  %.*s", SLICE_ARGS(text_excerpt(intake->graphs.items[i], 300)));
    }
    buffer_append_text(&list, intake->has_more_graphs ? "\n  and more" : "");
    if (wanted.length) {
        error_set(error, ERROR_INPUT, "it has no graph %.*s, but these:%s", SLICE_ARGS(wanted),
                  buffer_string(&list));
    } else {
        error_set(
            error, ERROR_INPUT,
            "it holds several graphs; take one with --graph IRI, or all with --merge-graphs:%s",
            buffer_string(&list));
    }
    buffer_free(&list);
    return false;
}

void statement_filter_free(StatementFilter *intake)
{
    arena_free(&intake->arena);
}
