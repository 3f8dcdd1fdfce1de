#include "archive/model/triple_set.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "rdf/syntax/ntriples.h"

#include <stdlib.h>

struct TripleSet {
    Sorter *sorter;
    uint64_t count;
    Buffer line;   /* The one being added, or the one last read. */
    Slice ahead;   /* The sorter's line after that. */
    Step step;     /* What the sorter said of it. */
    bool is_ahead; /* False at the start. */
};

static TripleSet *lines_within(uint64_t memory)
{
    TripleSet *lines = memory_allocate(1, sizeof *lines);
    lines->sorter = sorter_new(memory);
    lines->line = buffer_new(LONGEST_LINE);
    return lines;
}

TripleSet *triple_set_new_whole(const Config *config)
{
    return lines_within(config->limits.sort_memory / 2);
}

TripleSet *triple_set_new(const Config *config)
{
    return lines_within(config->limits.sort_memory / 16);
}

void triple_set_free(TripleSet *lines)
{
    if (lines) {
        sorter_free(lines->sorter);
        buffer_free(&lines->line);
        free(lines);
    }
}

bool language_has_capital(Slice tag)
{
    for (size_t i = 0; i < tag.length; i++) {
        if (tag.data[i] >= 'A' && tag.data[i] <= 'Z') {
            return true;
        }
    }
    return false;
}

void line_write(Buffer *out, const Triple *triple)
{
    ntriples_write_canonical(out, triple);
    if (!out->overflowed) {
        out->length--;
    }
    if (language_has_capital(triple->object.language)) {
        buffer_append_char(out, '\t');
        buffer_append(out, triple->object.language);
    }
}

Slice line_key(Slice line)
{
    if (line.length == 0 || line.data[line.length - 1] == '.') {
        return line;
    }
    const char *tab = memrchr(line.data, '\t', line.length);
    return tab ? slice_take(line, (size_t)(tab - line.data)) : line;
}

bool line_parse(Arena *arena, Slice line, Triple *triple, Error *error)
{
    Slice key = line_key(line);
    TRY(ntriples_parse(arena, key, triple, error));
    if (key.length < line.length) {
        triple->object.language = slice_drop(line, key.length + 1);
    }
    return true;
}

bool triple_set_add_line(TripleSet *lines, Slice line, Error *error)
{
    lines->count++;
    return sorter_add(lines->sorter, line, error);
}

bool triple_set_add(TripleSet *lines, const Triple *triple, Error *error)
{
    buffer_clear(&lines->line);
    line_write(&lines->line, triple);
    return buffer_check(&lines->line, "a triple", error) &&
           triple_set_add_line(lines, buffer_slice(&lines->line), error);
}

bool triple_set_add_all(TripleSet *lines, TripleSet *others, Error *error)
{
    Cursor cursor;
    TRY(cursor_start(&cursor, others, error));
    while (cursor.has_line) {
        TRY(triple_set_add_line(lines, cursor.line, error) && cursor_advance(&cursor, error));
    }
    return true;
}

static bool take_triple(void *lines, const Triple *triple, Error *error)
{
    return triple_set_add(lines, triple, error);
}

TripleSink triple_set_sink(TripleSet *lines)
{
    return (TripleSink){take_triple, lines};
}

uint64_t triple_set_count(const TripleSet *lines)
{
    return lines->count;
}

static void triple_set_rewind(TripleSet *lines)
{
    if (lines->is_ahead) {
        sorter_rewind(lines->sorter);
        lines->is_ahead = false;
    }
}

/* Of the lines with one key, the last is given: a tag with capitals wins over one without. */
Step triple_set_next(TripleSet *lines, Slice *line, Error *error)
{
    if (!lines->is_ahead) {
        lines->step = sorter_next(lines->sorter, &lines->ahead, error);
        lines->is_ahead = true;
    }
    if (lines->step != STEP_ROW) {
        return lines->step;
    }
    do {
        buffer_clear(&lines->line);
        buffer_append(&lines->line, lines->ahead);
        *line = buffer_slice(&lines->line);
        lines->step = sorter_next(lines->sorter, &lines->ahead, error);
    } while (lines->step == STEP_ROW && slice_equal(line_key(lines->ahead), line_key(*line)));
    return lines->step == STEP_ERROR ? STEP_ERROR : STEP_ROW;
}

bool triple_set_each(TripleSet *lines, TripleSink sink, Error *error)
{
    Arena arena = {0};
    Cursor cursor;
    bool ok = cursor_start(&cursor, lines, error);
    while (ok && cursor.has_line) {
        Triple triple = {0};
        ok = line_parse(&arena, cursor.line, &triple, error) && sink_take(sink, &triple, error) &&
             cursor_advance(&cursor, error);
        arena_reset(&arena);
    }
    arena_free(&arena);
    return ok;
}

typedef struct {
    Rows rows;
    TripleSet *lines;
    bool is_owned;
    Arena arena;
    Slice names[4];
    Term row[4];
} LineRows;

static Step next_row(Rows *rows, const Term **row, Error *error)
{
    LineRows *self = (LineRows *)rows;
    Slice line;
    Step step = triple_set_next(self->lines, &line, error);
    if (step != STEP_ROW) {
        return step;
    }
    Triple triple = {0};
    arena_reset(&self->arena);
    if (!line_parse(&self->arena, line, &triple, error)) {
        return STEP_ERROR;
    }
    self->row[0] = triple.subject;
    self->row[1] = triple.predicate;
    self->row[2] = triple.object;
    self->row[3] = triple.graph;
    *row = self->row;
    return STEP_ROW;
}

static void close_rows(Rows *rows)
{
    LineRows *self = (LineRows *)rows;
    if (self->is_owned) {
        triple_set_free(self->lines);
    }
    arena_free(&self->arena);
    free(self);
}

Rows *triple_set_rows(TripleSet *lines, bool is_owned, bool has_graphs)
{
    size_t width = has_graphs ? 4 : 3;
    LineRows *self = memory_allocate(1, sizeof *self);
    *self = (LineRows){
        .rows = {SHAPE_GRAPH, {self->names, width, width}, next_row, close_rows},
        .lines = lines,
        .is_owned = is_owned,
        .names = {SLICE_INIT("subject"), SLICE_INIT("predicate"), SLICE_INIT("object"),
                  SLICE_INIT("graph")},
    };
    triple_set_rewind(lines);
    return &self->rows;
}

bool cursor_start(Cursor *cursor, TripleSet *lines, Error *error)
{
    *cursor = (Cursor){.lines = lines};
    triple_set_rewind(lines);
    return cursor_advance(cursor, error);
}

bool cursor_advance(Cursor *cursor, Error *error)
{
    Step step = triple_set_next(cursor->lines, &cursor->line, error);
    cursor->has_line = step == STEP_ROW;
    if (cursor->has_line) {
        cursor->key = line_key(cursor->line);
    }
    return step != STEP_ERROR;
}

int cursor_compare(const Cursor *a, const Cursor *b)
{
    if (!a->has_line || !b->has_line) {
        return b->has_line - a->has_line;
    }
    return slice_compare(a->key, b->key);
}

bool cursor_seek(Cursor *cursor, Slice key, bool *is_found, Error *error)
{
    while (cursor->has_line && slice_compare(cursor->key, key) < 0) {
        TRY(cursor_advance(cursor, error));
    }
    *is_found = cursor->has_line && slice_equal(cursor->key, key);
    return true;
}

bool triple_set_apply(TripleSet *base, TripleSet *removed, TripleSet *added, TripleSet *result,
                      Error *error)
{
    Cursor old;
    Cursor gone;
    Cursor come;
    TRY(cursor_start(&old, base, error) && cursor_start(&gone, removed, error) &&
        cursor_start(&come, added, error));
    while (old.has_line || come.has_line) {
        int order = cursor_compare(&old, &come);
        bool is_gone = true;
        if (order <= 0) {
            TRY(cursor_seek(&gone, old.key, &is_gone, error));
        }
        if (!is_gone || order >= 0) {
            TRY(triple_set_add_line(result, is_gone ? come.line : old.line, error));
        }
        TRY(order > 0 || cursor_advance(&old, error));
        TRY(order < 0 || cursor_advance(&come, error));
    }
    return true;
}
