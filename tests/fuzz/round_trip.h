/* Reads a file into named triples, and writes those as a document. */
#pragma once

#include "rdf/blank/namer.h"
#include "rdf/files/document.h"
#include "rdf/files/file.h"
#include "rdf/text.h"
#include "tests/fuzz/fuzz.h"

typedef struct {
    Rows rows;
    Arena arena;
    Terms terms; /* Three for each triple. */
    size_t position;
} Graph;

static inline bool graph_take(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Graph *graph = context;
    LIST_PUSH(&graph->arena, &graph->terms, term_copy(&graph->arena, &triple->subject));
    LIST_PUSH(&graph->arena, &graph->terms, term_copy(&graph->arena, &triple->predicate));
    LIST_PUSH(&graph->arena, &graph->terms, term_copy(&graph->arena, &triple->object));
    return true;
}

static inline Step graph_next(Rows *rows, const Term **row, Error *error)
{
    (void)error;
    Graph *graph = (Graph *)rows;
    if (graph->position == graph->terms.count) {
        return STEP_END;
    }
    *row = graph->terms.items + graph->position;
    graph->position += 3;
    return STEP_ROW;
}

/* The file in another format, in `arena`; its data is NULL if reading or writing was refused. */
static inline Slice convert(Arena *arena, Slice file, const FileOptions *options, Format format)
{
    Graph graph = {.rows = {.shape = SHAPE_GRAPH, .next = graph_next}};
    FileReport report = {0};
    Error error = {0};
    BlankNamer *namer = blank_namer_new(SLICE("scope"), (TripleSink){graph_take, &graph});
    bool is_read = file_read(&(FileSource){.bytes = file}, options, blank_namer_sink(namer),
                             &report, &error) &&
                   blank_namer_finish(namer, &error);
    Document *document =
        is_read ? document_open(&graph.rows, format, &report.prefixes, &error) : NULL;
    Slice text = {0};
    if (document) {
        Buffer out = buffer_new(GIB);
        REQUIRE(document_fill(document, &out, GIB, &error) == STEP_END);
        text = buffer_finish(&out, arena);
    } else {
        REQUIRE(error.kind && text_valid_length(slice_of(error.message)) == strlen(error.message));
        REQUIRE(!is_read || (error.kind == ERROR_NOT_ACCEPTABLE && format == FORMAT_RDFXML));
    }
    document_free(document);
    blank_namer_free(namer);
    arena_free(&report.arena);
    arena_free(&graph.arena);
    return text;
}
