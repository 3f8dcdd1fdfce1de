#include "rdf/files/patch.h"

#include "base/memory.h"
#include "base/spool.h"
#include "rdf/held_term.h"
#include "rdf/io/statement_filter.h"
#include "rdf/syntax/escape.h"
#include "rdf/syntax/iri_scope.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/syntax/token_stream.h"
#include "rdf/vocabulary.h"

enum {
    MOST_TERMS = 4
};

typedef struct Reader Reader;

/* A kind of row: its code, how many terms follow, and what to do at its full stop. */
typedef struct {
    Slice code;
    size_t least;
    size_t most;
    bool (*apply)(Reader *reader, Error *error);
} RowKind;

struct Reader {
    TokenStream stream;
    Input input;
    StatementFilter filter;
    IriScope scope;
    PatchSink sink;
    const RowKind *row; /* NULL between rows. */
    HeldTerm terms[MOST_TERMS];
    size_t count;
    bool is_in_transaction;
    Spool transaction; /* Its changes, as patch_write() writes them. */
    Spool deferred;    /* The same, for statement_filter_defers(). */
    Buffer line;
};

void patch_write(Buffer *out, PatchAction action, const Triple *triple)
{
    buffer_append(out, action == PATCH_ADD ? SLICE("A ") : SLICE("D "));
    ntriples_write(out, triple);
}

typedef bool ChangeAction(Reader *reader, PatchAction action, const Triple *quad, Error *error);

static bool hold(Reader *reader, Spool *spool, PatchAction action, const Triple *quad, Error *error)
{
    buffer_clear(&reader->line);
    patch_write(&reader->line, action, quad);
    return spool_add(spool, buffer_slice(&reader->line), error);
}

static bool release(Reader *reader, Spool *spool, ChangeAction *take, Error *error)
{
    SpoolCursor cursor = spool_read(spool);
    Slice line;
    Step step;
    while ((step = spool_next(&cursor, &line, error)) == STEP_ROW) {
        Triple quad = {0};
        arena_reset(&reader->stream.scratch);
        if (!ntriples_parse(&reader->stream.scratch, slice_drop(line, 2), &quad, error) ||
            !take(reader, line.data[0] == 'A' ? PATCH_ADD : PATCH_DELETE, &quad, error)) {
            break;
        }
    }
    spool_cursor_free(&cursor);
    return step == STEP_END;
}

static bool pass_on(Reader *reader, PatchAction action, const Triple *quad, Error *error)
{
    const FileOptions *options = reader->input.options;
    Triple change =
        triple_in_graph(quad, file_keeps_graphs(options) ? &quad->graph : &options->into_graph);
    reader->input.report->triples++;
    reader->input.has_sink_failed =
        !reader->sink.take(reader->sink.context, action, &change, error);
    return !reader->input.has_sink_failed;
}

static bool pass_on_or_defer(Reader *reader, PatchAction action, const Triple *quad, Error *error)
{
    return statement_filter_defers(&reader->filter, &quad->graph)
               ? hold(reader, &reader->deferred, action, quad, error)
               : pass_on(reader, action, quad, error);
}

static bool apply_change(Reader *reader, PatchAction action, Error *error)
{
    const FileOptions *options = reader->input.options;
    Triple triple = {.subject = reader->terms[0].term,
                     .predicate = reader->terms[1].term,
                     .object = reader->terms[2].term};
    Term graph = reader->count == MOST_TERMS ? reader->terms[3].term : (Term){0};
    if (triple.subject.kind == TERM_LITERAL || triple.predicate.kind != TERM_IRI ||
        graph.kind == TERM_LITERAL) {
        return FAIL(error, ERROR_INPUT, "a term stands where RDF does not allow its kind");
    }
    triple.graph = graph;
    if (graph.kind && !options->keeps_graphs && !options->graph.length && !options->merge_graphs) {
        return FAIL(
            error, ERROR_INPUT,
            "this changes the graph %.*s; take it with --graph IRI, or all with --merge-graphs%.*s",
            SLICE_ARGS(graph.value), SLICE_ARGS(statement_filter_advice(&reader->filter)));
    }
    bool is_admitted = false;
    TRY(statement_filter_admit(&reader->filter, &triple, &graph, &is_admitted, error));
    return !is_admitted ||
           (reader->is_in_transaction ? hold(reader, &reader->transaction, action, &triple, error)
                                      : pass_on_or_defer(reader, action, &triple, error));
}

static bool apply_addition(Reader *reader, Error *error)
{
    return apply_change(reader, PATCH_ADD, error);
}

static bool apply_deletion(Reader *reader, Error *error)
{
    return apply_change(reader, PATCH_DELETE, error);
}

static bool begin_transaction(Reader *reader, Error *error)
{
    TRY(!reader->is_in_transaction || FAIL(error, ERROR_INPUT, "a transaction is open already"));
    reader->is_in_transaction = true;
    return true;
}

static bool end_transaction(Reader *reader, Error *error)
{
    TRY(reader->is_in_transaction || FAIL(error, ERROR_INPUT, "no transaction is open"));
    reader->is_in_transaction = false;
    spool_free(&reader->transaction);
    return true;
}

static bool commit_transaction(Reader *reader, Error *error)
{
    return release(reader, &reader->transaction, pass_on_or_defer, error) &&
           end_transaction(reader, error);
}

static bool add_prefix(Reader *reader, Error *error)
{
    Prefix prefix = {reader->terms[0].term.value, reader->terms[1].term.value};
    prefix.name.length -= slice_ends_with(prefix.name, SLICE(":"));
    statement_filter_note_prefix(&reader->filter, prefix);
    return iri_scope_set_prefix(&reader->scope, prefix, error);
}

static const RowKind row_kinds[] = {
    {SLICE_INIT("A"), 3, 4, apply_addition},
    {SLICE_INIT("D"), 3, 4, apply_deletion},
    {SLICE_INIT("TX"), 0, 0, begin_transaction},
    {SLICE_INIT("TB"), 0, 0, begin_transaction},
    {SLICE_INIT("TC"), 0, 0, commit_transaction},
    {SLICE_INIT("TA"), 0, 0, end_transaction},
    {SLICE_INIT("PA"), 2, 3, add_prefix},
    {SLICE_INIT("PD"), 1, 2, NULL},
    {SLICE_INIT("H"), 2, 2, NULL},
};

static bool start_row(Reader *reader, const Lexeme *lexeme, Error *error)
{
    if (lexeme->kind == LEXEME_END) {
        return !reader->is_in_transaction ||
               FAIL(error, ERROR_INPUT, "the patch ends inside a transaction; \"TC .\" is missing");
    }
    reader->count = 0;
    for (size_t i = 0; lexeme->kind == LEXEME_WORD && i < COUNT_OF(row_kinds); i++) {
        if (slice_equal(lexeme->value, row_kinds[i].code)) {
            reader->row = &row_kinds[i];
            return true;
        }
    }
    return lexeme_reject(lexeme, "a row of RDF Patch (A, D, TX, TC, TA, PA, PD or H)", error);
}

/* <_:label> is how a patch says that the label is the store's own, as all are taken here. It is the
 * same node as _:label, but may hold what that cannot. */
static Term read_bracketed_label(Reader *reader, Slice text)
{
    Slice label = slice_drop(text, 2);
    Term bare;
    if (ntriples_parse_term(&reader->stream.scratch, text, &bare, &(Error){0}) &&
        slice_equal(bare.value, label)) {
        return bare;
    }
    buffer_clear(&reader->line);
    escape_label(&reader->line, label);
    return term_blank(buffer_slice(&reader->line));
}

static bool read_term(Reader *reader, const Lexeme *lexeme, Term *term, Error *error)
{
    bool is_change = reader->row->most == MOST_TERMS;
    if (!is_change && !reader->count &&
        (lexeme->kind == LEXEME_WORD || lexeme->kind == LEXEME_NAME)) {
        *term = term_string(lexeme->source);
        return true;
    }
    if (lexeme->kind == LEXEME_WORD && reader->count == 1 &&
        slice_equal(lexeme->value, SLICE("a"))) {
        *term = term_iri(SLICE(RDF "type"));
        return true;
    }
    if (lexeme->kind == LEXEME_IRI && slice_starts_with(lexeme->value, SLICE("_:"))) {
        *term = read_bracketed_label(reader, lexeme->value);
        return true;
    }
    return iri_scope_read_term(&reader->scope, &reader->stream.scratch, lexeme, term, error);
}

static bool take_token(TokenStream *stream, const Lexeme *lexeme, Error *error)
{
    Reader *reader = (Reader *)stream;
    const RowKind *row = reader->row;
    if (!row) {
        return start_row(reader, lexeme, error);
    }
    if (reader->count >= row->least && lexeme_is_mark(lexeme, '.')) {
        bool is_applied = !row->apply || row->apply(reader, error);
        reader->row = NULL;
        return is_applied;
    }
    if (reader->count == row->most ||
        (reader->count >= row->least &&
         (lexeme->kind == LEXEME_WORD || lexeme->kind == LEXEME_END))) {
        return lexeme_reject(lexeme, "\".\"", error);
    }
    Term term;
    TRY(read_term(reader, lexeme, &term, error));
    held_term_set(&reader->terms[reader->count++], &term);
    return true;
}

bool patch_read(const FileSource *source, const FileOptions *options, PatchSink sink,
                FileReport *report, Error *error)
{
    /* The line is one triple, whose terms TERM_LIMIT bounds. */
    Reader reader = {.stream = token_stream_new(take_token, NULL),
                     .sink = sink,
                     .scope.base = options->base,
                     .line = buffer_unbounded()};
    Input *input = reader.filter.input = &reader.input;
    bool is_read =
        input_open(input, source, options, report, error) &&
        input_decode(input, &reader.stream.decoder, error) &&
        (reader.filter.has_named_graph || release(&reader, &reader.deferred, pass_on, error)) &&
        (statement_filter_check_graphs(&reader.filter, error) || input_locate_error(input, error));
    for (size_t i = 0; i < MOST_TERMS; i++) {
        held_term_free(&reader.terms[i]);
    }
    buffer_free(&reader.line);
    spool_free(&reader.transaction);
    spool_free(&reader.deferred);
    iri_scope_free(&reader.scope);
    statement_filter_free(&reader.filter);
    input_close(input);
    token_stream_free(&reader.stream);
    return is_read;
}
