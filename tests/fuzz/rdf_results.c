/* A reply gives the same rows however it is cut into pieces, and what is written from them gives
 * those rows again. */
#include "base/memory.h"
#include "rdf/results/reader.h"
#include "rdf/results/writer.h"
#include "tests/fuzz/fuzz.h"

typedef struct {
    Format format;
    Shape shape;
} Kind;

/* The rows of a reply, kept so that they can be compared and then written. */
typedef struct {
    Rows rows;
    Terms cells;
    size_t count;
    size_t position;
} Answer;

static Step answer_next(Rows *rows, const Term **row, Error *error)
{
    (void)error;
    Answer *answer = (Answer *)rows;
    if (answer->position == answer->count) {
        return STEP_END;
    }
    size_t start = answer->position++ * rows->variables.count;
    *row = answer->cells.count ? answer->cells.items + start : NULL;
    return STEP_ROW;
}

static void keep_rows(Arena *arena, ResultReader *reader, Answer *answer)
{
    for (const Term *row; (row = result_reader_next(reader)); answer->count++) {
        for (size_t i = 0; i < result_reader_variables(reader)->count; i++) {
            LIST_PUSH(arena, &answer->cells, term_copy(arena, &row[i]));
        }
    }
}

/* NULL if the reply is refused. */
static Answer *read_reply(Arena *arena, Kind kind, Slice reply, size_t piece)
{
    Answer *answer = ARENA_NEW(arena, Answer);
    answer->rows = (Rows){.shape = kind.shape, .next = answer_next};
    Error error = {0};
    ResultReader *reader = result_reader_new(kind.format, kind.shape, &error);
    bool is_read = true;
    for (; is_read && reply.length; reply = slice_drop(reply, piece)) {
        keep_rows(arena, reader, answer);
        is_read = result_reader_feed(reader, slice_take(reply, piece), &error);
    }
    is_read = is_read && result_reader_finish(reader, &error);
    REQUIRE(is_read == (error.kind == ERROR_NONE));
    if (is_read) {
        keep_rows(arena, reader, answer);
        const Slices *variables = result_reader_variables(reader);
        for (size_t i = 0; i < variables->count; i++) {
            LIST_PUSH(arena, &answer->rows.variables, arena_copy(arena, variables->items[i]));
        }
    }
    result_reader_free(reader);
    return is_read ? answer : NULL;
}

/* Its data is NULL if the format cannot hold the answer. */
static Slice write_answer(Arena *arena, Answer *answer, Format format)
{
    Error error = {0};
    Rows *rows = &answer->rows;
    ResultWriter *writer = result_writer_new(format, rows->shape, &rows->variables, NULL, &error);
    Buffer out = buffer_new(GIB);
    answer->position = 0;
    bool is_written = writer && result_writer_fill(writer, rows, &out, GIB, &error) == STEP_END;
    REQUIRE(is_written || error.kind == ERROR_NOT_ACCEPTABLE);
    result_writer_free(writer);
    Slice text = buffer_finish(&out, arena);
    return is_written ? text : (Slice){0};
}

/* Labels are left out, as a writer may respell them. */
static bool answers_agree(const Answer *a, const Answer *b)
{
    TRY(a && b && a->count == b->count && a->cells.count == b->cells.count);
    for (size_t i = 0; i < a->cells.count; i++) {
        const Term *first = &a->cells.items[i];
        const Term *second = &b->cells.items[i];
        TRY(first->kind == TERM_BLANK ? second->kind == TERM_BLANK : term_equal(first, second));
    }
    return true;
}

static void check_reply(Arena *arena, Kind kind, Slice reply)
{
    Answer *whole = read_reply(arena, kind, reply, SIZE_MAX);
    Answer *pieces = read_reply(arena, kind, reply, 1 + reply.length % 7);
    REQUIRE(whole ? answers_agree(whole, pieces) : !pieces);
    for (Format format = FORMAT_JSON; whole && format < FORMAT_COUNT; format++) {
        Slice text = write_answer(arena, whole, format);
        if (format == kind.format && text.data) {
            REQUIRE(slice_equal(text, write_answer(arena, pieces, format)));
            REQUIRE(answers_agree(whole, read_reply(arena, kind, text, SIZE_MAX)));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const Kind kinds[] = {
        {FORMAT_JSON, SHAPE_SOLUTIONS}, {FORMAT_JSON, SHAPE_BOOLEAN},
        {FORMAT_XML, SHAPE_SOLUTIONS},  {FORMAT_XML, SHAPE_BOOLEAN},
        {FORMAT_TSV, SHAPE_SOLUTIONS},  {FORMAT_TSV, SHAPE_BOOLEAN},
        {FORMAT_TURTLE, SHAPE_GRAPH},   {FORMAT_RDFXML, SHAPE_GRAPH},
    };
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        check_reply(&arena, kinds[i], fuzz_input(data, size));
    }
    arena_free(&arena);
    return 0;
}
