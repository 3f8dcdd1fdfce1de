/* diachron annotate: metadata on a dataset, or on one of its versions, records, attributes or
 * changes. */
#include "archive/edit/annotation.h"
#include "archive/model/names.h"
#include "base/memory.h"
#include "cli/shared/resource_output.h"
#include "cli/shared/write_options.h"
#include "present/json.h"
#include "rdf/blank/namer.h"
#include "rdf/files/file.h"

/* Reads exactly `count` terms as a query would. The query is only parsed, and a "#" that would
 * start a comment takes its end along, so that "12#3" is not 12. */
static bool parse_terms(const History *history, Slice text, size_t count, Term *terms)
{
    ParseOptions options = {.prefixes = runtime_config(history->runtime)->prefixes,
                            .is_diachron = true};
    Slice query =
        arena_format(history->arena, "ASK {} VALUES ?term { %.*s UNDEF }", SLICE_ARGS(text));
    Error ignored = {0};
    const Query *tree = parse_query(history->arena, query, &options, &ignored);
    TRY(tree && tree->values->cells.count == count + 1);
    for (size_t i = 0; i < count; i++) {
        terms[i] = tree->values->cells.items[i];
        TRY(terms[i].kind != TERM_NONE);
    }
    return true;
}

static Term read_value(const History *history, Slice text)
{
    static const Slice SCHEMES[] = {SLICE_INIT("http://"), SLICE_INIT("https://"),
                                    SLICE_INIT("urn:"), SLICE_INIT("mailto:")};
    bool is_word = slice_find(text, SLICE(" ")) == SLICE_NOT_FOUND;
    for (size_t i = 0; i < COUNT_OF(SCHEMES) && is_word; i++) {
        if (slice_starts_with(text, SCHEMES[i])) {
            return term_iri(text);
        }
    }
    Term term;
    bool may_be_term = is_word || (text.length && text.data[0] == '"');
    return may_be_term && parse_terms(history, text, 1, &term) ? term : term_string(text);
}

static bool find_version(const History *history, Slice text, Slice *iri, Error *error)
{
    const Version *version = argument_version(history->dataset, text, error);
    TRY(version);
    *iri = version->iri;
    return true;
}

static bool find_record(const History *history, Slice text, Slice *iri, Error *error)
{
    Slice subject;
    return argument_iri(history, text, &subject, error) &&
           annotation_find_record(history, subject, iri, error);
}

/* A query takes no blank node as a value, so those at either end are read here. */
static bool parse_triple(const History *history, Slice text, Term terms[3])
{
    size_t first = 0;
    size_t end = 3;
    text = slice_trim(text);
    Slice rest = text;
    Slice word = slice_split(&rest, ' ');
    if (slice_starts_with(word, SLICE("_:")) && blank_name_in(word).length) {
        terms[first++] = term_blank(blank_name_in(word));
        text = rest;
    }
    const char *space = memrchr(text.data, ' ', text.length);
    word = space ? slice_drop(text, (size_t)(space - text.data) + 1) : SLICE("");
    if (slice_starts_with(word, SLICE("_:")) && blank_name_in(word).length) {
        terms[--end] = term_blank(blank_name_in(word));
        text.length -= word.length;
    }
    return parse_terms(history, text, end - first, terms + first);
}

static bool find_attribute(const History *history, Slice text, Slice *iri, Error *error)
{
    Term terms[3];
    if (!parse_triple(history, text, terms) || terms[1].kind != TERM_IRI) {
        return FAIL(error, ERROR_USAGE,
                    "--attribute takes a subject, a predicate and an object, such as "
                    "'<http://example.org/cat> rdfs:label \"Cat\"'");
    }
    return annotation_find_attribute(
        history, &(Triple){.subject = terms[0], .predicate = terms[1], .object = terms[2]}, iri,
        error);
}

static bool find_change(const History *history, Slice text, Slice *iri, Error *error)
{
    return argument_iri(history, text, iri, error) && annotation_check_change(history, *iri, error);
}

static const struct {
    const char *option;
    bool (*find)(const History *history, Slice text, Slice *iri, Error *error);
} TARGETS[] = {
    {"version", find_version},
    {"record", find_record},
    {"attribute", find_attribute},
    {"change", find_change},
};

/* What the command line gives of a triple. Its subject is TERM_NONE if no option chooses one. */
static bool read_pattern(const Invocation *invocation, const History *history, Triple *pattern,
                         Error *error)
{
    *pattern = (Triple){0};
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        Slice text = invocation_value(invocation, TARGETS[i].option);
        if (text.data && pattern->subject.kind) {
            return FAIL(error, ERROR_USAGE,
                        "give only one of --version, --record, --attribute and --change");
        }
        if (text.data) {
            TRY(TARGETS[i].find(history, text, &pattern->subject.value, error));
            pattern->subject = term_iri(arena_copy(history->arena, pattern->subject.value));
        }
    }
    if (invocation->arguments.count > 1) {
        pattern->predicate.kind = TERM_IRI;
        TRY(argument_iri(history, invocation->arguments.items[1], &pattern->predicate.value,
                         error));
    }
    if (invocation->arguments.count > 2) {
        TRY(text_check("value", invocation->arguments.items[2], error));
        pattern->object = read_value(history, invocation->arguments.items[2]);
    }
    return true;
}

static bool take_triple(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Graph *graph = context;
    Triple copy = triple_copy(graph->arena, triple);
    graph_add(graph, &copy);
    return true;
}

static bool read_file(const History *history, const char *path, Slice target, Triples *triples,
                      Error *error)
{
    Graph graph = {.arena = history->arena};
    BlankNamer *namer = blank_namer_new(target, (TripleSink){take_triple, &graph});
    bool ok = file_read(&(FileSource){.path = path}, &(FileOptions){.base = target},
                        blank_namer_sink(namer), NULL, error) &&
              blank_namer_finish(namer, error);
    blank_namer_free(namer);
    *triples = graph.triples;
    return ok;
}

static bool edit(Invocation *invocation, Writer *writer, Error *error)
{
    History history = history_of_writer(invocation->arena, writer);
    Triple pattern = {0};
    TRY(read_pattern(invocation, &history, &pattern, error));
    if (!pattern.subject.kind) {
        pattern.subject = term_iri(arena_copy(history.arena, history.dataset->iri));
    }
    const char *path = invocation_value(invocation, "file").data;
    bool is_deletion = invocation_has(invocation, "delete");
    Triples triples = {0};
    if (path) {
        TRY(read_file(&history, path, pattern.subject.value, &triples, error));
    } else if (is_deletion) {
        TRY(annotations_read(&history, &pattern, &triples, error));
    } else {
        LIST_PUSH(history.arena, &triples, pattern);
    }
    if (!triples.count) {
        return FAIL(error, ERROR_NOT_FOUND, "<%.*s> has no such annotation",
                    SLICE_ARGS(pattern.subject.value));
    }
    TRY((is_deletion ? annotations_remove : annotations_add)(writer, &triples, error));
    output_format("%.*s: %zu annotation%s %s\n", SLICE_ARGS(pattern.subject.value), triples.count,
                  triples.count == 1 ? "" : "s", is_deletion ? "deleted" : "added");
    return true;
}

static bool list(Invocation *invocation, const History *history, Error *error)
{
    Triple pattern = {0};
    Triples triples = {0};
    TRY(read_pattern(invocation, history, &pattern, error) &&
        annotations_read(history, &pattern, &triples, error));
    if (invocation_has(invocation, "json")) {
        output_json(triples_json(&triples));
        return true;
    }
    Labels labels = labels_new(history);
    Grid grid = {.arena = history->arena};
    grid_add_columns(&grid, "about property value");
    for (size_t i = 0; i < triples.count; i++) {
        grid_add_cell(&grid, labels_term(&labels, &triples.items[i].subject));
        grid_add_cell(&grid, labels_term(&labels, &triples.items[i].predicate));
        grid_add_cell(&grid, labels_term(&labels, &triples.items[i].object));
    }
    grid_print(&grid);
    return true;
}

static bool run(Invocation *invocation, Error *error)
{
    bool has_file = invocation_has(invocation, "file");
    if (has_file && invocation->arguments.count > 1) {
        return FAIL(error, ERROR_USAGE, "give either a property or --file");
    }
    if (!has_file && !invocation_has(invocation, "delete") && invocation->arguments.count < 3) {
        return invocation_with_history(invocation, list, error);
    }
    Writer *writer = invocation_open_writer(invocation, (WriterOptions){0}, error);
    bool ok = writer && edit(invocation, writer, error);
    writer_close(writer);
    return ok;
}

const Command command_annotate = {
    .name = "annotate",
    .group = COMMANDS_HISTORY,
    .summary = "Attach provenance or other metadata, or list it",
    .usage = "DATASET [PROPERTY [VALUE]]\n"
             "DATASET --file FILE",
    .description = "Annotates the dataset, or what one of the options names. VALUE is an IRI, a "
                   "prefixed name, a number or a literal as in Turtle; anything else is a string. "
                   "In a file, <> is what is annotated. Without a value, this lists annotations.\n"
                   "They make no version. Queries read them in the graph whose name is the "
                   "dataset's IRI and " ANNOTATIONS_SEGMENT ".",
    .examples =
        "diachron annotate zoo --version v2 prov:wasDerivedFrom https://example.org/census\n"
        "diachron annotate zoo --record http://example.org/zoo#Whale rdfs:comment Checked",
    .minimum_arguments = 1,
    .maximum_arguments = 3,
    .options =
        (const Option[]){
            {.name = "version", .value = "VERSION", .help = "Annotate this version"},
            {.name = "record", .value = "IRI", .help = "Annotate the record of this subject"},
            {.name = "attribute", .value = "TRIPLE", .help = "Annotate this triple's attribute"},
            {.name = "change", .value = "IRI", .help = "Annotate this change or change set"},
            {.name = "file",
             .letter = 'f',
             .value = "FILE",
             .help = "Take the triples of this file"},
            {.name = "delete", .help = "Remove the annotations that match"},
            OPTION_FOR_JSON,
            {0},
        },
    .run = run,
};
