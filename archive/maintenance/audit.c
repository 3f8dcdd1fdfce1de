#include "archive/maintenance/audit.h"

#include "archive/model/literal_equivalence.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/text.h"
#include "store/profiles/encoding.h"
#include "store/sparql.h"

enum {
    LONGEST_QUOTE = 300
};

void audit_report(Audit *audit, Slice fault)
{
    if (audit->graph) {
        Buffer text = buffer_unbounded(); /* One term and one fault. */
        if (audit->graph->kind == TERM_NONE) {
            buffer_append_text(&text, "the default graph");
        } else {
            buffer_append_text(&text, "graph ");
            ntriples_write_term(&text, audit->graph);
        }
        buffer_format(&text, ": %.*s", SLICE_ARGS(fault));
        fault = buffer_finish(&text, audit->arena);
    }
    LIST_PUSH(audit->arena, audit->faults, fault);
}

bool audit_take_failure(Audit *audit, bool has_passed, Error *error)
{
    if (!has_passed && error->kind == ERROR_STORE) {
        REPORT(audit, "%s", error->message);
        return true;
    }
    return has_passed;
}

void audit_report_line(Audit *audit, const char *what, Slice line)
{
    REPORT(audit, "%s %.*s", what, SLICE_ARGS(text_excerpt(line, LONGEST_QUOTE)));
}

typedef struct {
    const StoreProfile *encoding;
    TripleSet *stored;
    Arena arena;
} Encoder;

static bool encode(void *context, const Triple *exact, Error *error)
{
    Encoder *encoder = context;
    arena_reset(&encoder->arena);
    Triple stored = triple_to_stored(&encoder->arena, encoder->encoding, exact);
    return triple_set_add(encoder->stored, &stored, error);
}

bool audit_encode(const Audit *audit, TripleSet *exact, TripleSet *stored, Error *error)
{
    Encoder encoder = {audit->encoding, stored, {0}};
    bool ok = triple_set_each(exact, (TripleSink){encode, &encoder}, error);
    arena_free(&encoder.arena);
    return ok;
}

static bool take_with_digits(void *sink, const Term *row, Error *error)
{
    Triple triple = triple_with_digits(triple_of_row(row), row[3].value);
    return sink_take(*(TripleSink *)sink, &triple, error);
}

bool audit_read_graph(const Audit *audit, Slice graph, TripleSink sink, Error *error)
{
    const VersionReader *reader = &audit->reader;
    if (!audit->profile->dialect->cuts_doubles) {
        return sparql_read_graph(reader->store, reader->task, graph, sink, error);
    }
    Buffer query = sparql_new();
    sparql_append(&query, "SELECT ?s ?p ?o ~ { GRAPH $ { ?s ?p ?o } }", SLICE(DIGITS_COLUMN),
                  graph);
    return sparql_select(reader->store, reader->task, &query, 4, take_with_digits, &sink, error);
}

void audit_report_gaps(Audit *audit, const char *holder, Slice missing, Slice surplus)
{
    if (missing.length) {
        audit_report_line(audit, arena_format(audit->arena, "%s lacks", holder).data, missing);
    }
    if (surplus.length) {
        Slice what = arena_format(audit->arena, "%s has a triple that was not archived:", holder);
        audit_report_line(audit, what.data, surplus);
    }
}

bool audit_compare(Audit *audit, TripleSet *given, TripleSet *held, const char *holder,
                   Error *error)
{
    Slice missing = {0};
    Slice surplus = {0};
    TRY(equivalence_compare(audit->arena, audit->profile, given, held, &missing, &surplus, error));
    audit_report_gaps(audit, holder, missing, surplus);
    return true;
}
