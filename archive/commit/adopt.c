#include "archive/commit/adopt.h"

#include "archive/model/names.h"
#include "archive/write/content.h"
#include "rdf/iri.h"
#include "rdf/vocabulary.h"
#include "store/sparql.h"

static bool is_archives_own(const Writer *writer, Slice graph)
{
    bool is_own =
        slice_equal(graph, writer->dictionary) || iri_lies_under(graph, writer->dataset_iri, "/");
    for (size_t i = 0; i < writer->catalog->datasets.count; i++) {
        const Dataset *dataset = writer->catalog->datasets.items[i];
        is_own |= dataset->is_in_store && iri_lies_under(graph, dataset->iri, "/");
    }
    return is_own;
}

bool adopt_check(Writer *writer, Slice graph, Error *error)
{
    if (writer_has_named_graphs(writer)) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has named graphs, and only a dataset with one graph can adopt graphs",
                    writer->dataset_name.data);
    }
    if (writer_layout(writer) != LAYOUT_SNAPSHOT) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has the %s layout, and only a snapshot dataset can adopt graphs",
                    writer->dataset_name.data, layout_name(writer_layout(writer)));
    }
    if (!iri_is_valid(graph)) {
        return FAIL(error, ERROR_INPUT, "\"%.*s\" is not the IRI of a graph", SLICE_ARGS(graph));
    }
    if (is_archives_own(writer, graph)) {
        return FAIL(error, ERROR_INPUT,
                    "<%.*s> is among the archive's own names, and cannot be adopted; choose "
                    "another name for the dataset, or another iri_prefix",
                    SLICE_ARGS(graph));
    }
    bool has_triples;
    TRY(sparql_has_triples(writer->store, writer->task, graph, &has_triples, error));
    return has_triples || FAIL(error, ERROR_NOT_FOUND,
                               "the store has no graph <%.*s>, or it is empty", SLICE_ARGS(graph));
}

bool adopt_graph(Writer *writer, Slice graph, const CommitOptions *options, CommitResult *result,
                 Error *error)
{
    TRY(commit_check(writer, options, error) && adopt_check(writer, graph, error));
    /* It is read just as it will be once it is registered. */
    Property mark = {SLICE(DQ "adopted"), term_boolean(true)};
    Version version = {.parts = {&graph, 1, 1}, .properties = {&mark, 1, 1}};
    Dataset dataset = {.iri = writer->dataset_iri, .layout = LAYOUT_SNAPSHOT, .is_in_store = true};
    VersionReader reader = writer_reader(writer);
    reader.dataset = &dataset;
    Content content = {.whole = reader_read_unchecked(&reader, &version, NULL, error),
                       .adopted = graph};
    return content.whole && commit_content(writer, &content, options, result, error);
}
