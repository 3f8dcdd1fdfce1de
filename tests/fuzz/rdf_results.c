/* A reply gives the same rows however it is cut into pieces, and what is written reads back. */
#include "base/memory.h"
#include "rdf/result_reader.h"
#include "rdf/result_writer.h"
#include "tests/fuzz/fuzz.h"

typedef struct {
    Format format;
    Shape shape;
} Kind;

/* The reply in its own format again, in `arena`; its data is NULL if it was refused. */
static Slice relay(Arena *arena, Kind kind, Slice reply, size_t piece)
{
    Error error = {0};
    ResultReader *reader = result_reader_new(kind.format, kind.shape, &error);
    bool is_right = true;
    for (; is_right && reply.length; reply = slice_drop(reply, piece)) {
        is_right = result_reader_feed(reader, slice_take(reply, piece), &error);
    }
    ResultWriter *writer = is_right && result_reader_finish(reader, &error)
                               ? result_writer_new(kind.format, kind.shape,
                                                   result_reader_variables(reader), NULL, &error)
                               : NULL;
    Slice text = {0};
    if (writer) {
        Buffer out = buffer_new(GIB);
        result_writer_begin(writer, &out);
        for (const Term *row; is_right && (row = result_reader_next(reader));) {
            is_right = result_writer_row(writer, &out, row, &error);
        }
        result_writer_end(writer, &out);
        text = buffer_finish(&out, arena);
    }
    result_writer_free(writer);
    result_reader_free(reader);
    return is_right ? text : (Slice){0};
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Kind kinds[] = {
        {FORMAT_JSON, SHAPE_SOLUTIONS}, {FORMAT_JSON, SHAPE_BOOLEAN}, {FORMAT_XML, SHAPE_SOLUTIONS},
        {FORMAT_TSV, SHAPE_SOLUTIONS},  {FORMAT_TURTLE, SHAPE_GRAPH}, {FORMAT_RDFXML, SHAPE_GRAPH},
    };
    Arena arena = {0};
    Slice reply = fuzz_input(data, size);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        Slice whole = relay(&arena, kinds[i], reply, SIZE_MAX);
        Slice pieces = relay(&arena, kinds[i], reply, 1 + size % 7);
        REQUIRE(!whole.data || !pieces.data || slice_equal(whole, pieces));
        REQUIRE(!whole.data == !pieces.data);
        REQUIRE(!whole.data || relay(&arena, kinds[i], whole, SIZE_MAX).data);
    }
    arena_free(&arena);
    return 0;
}
