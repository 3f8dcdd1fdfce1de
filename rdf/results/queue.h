/* The rows between the reader of a result syntax and whoever pulls them. Start with {0}. */
#pragma once

#include "base/map.h"
#include "rdf/syntax/decoder.h"

typedef struct {
    size_t name; /* Which of the queue's names it binds. */
    Term term;   /* TERM_NONE ends the row. */
} ResultCell;

typedef struct {
    Arena arena;
    ResultCell *cells;
    size_t count;
    size_t capacity;
    size_t whole; /* The cells from here on are of a row that is still being read. */
    size_t bytes; /* Of the whole rows. */
} ResultBatch;

typedef struct {
    Slice name;
    size_t column; /* Counted from 1; 0 until the head has named it. */
    uint64_t row;  /* The last that bound it, counted from 1. */
} ResultName;

typedef struct {
    Arena arena;
    Slices variables;
    bool has_variables;
    bool has_rows; /* The reply is a table, even if an empty one. */
    bool has_boolean;
    bool boolean;

    /* JSON may put its head last, so cells refer to names, and names to columns. */
    LIST(ResultName) names;
    Map name_numbers;
    size_t likely_name;
    uint64_t rows;

    /* The row that was pulled stays in one batch while the other fills. */
    ResultBatch filling;
    ResultBatch draining;
    size_t position;
    size_t row_bytes;
    Term *row;
} ResultQueue;

/* All of these copy what they are given. */
bool result_queue_declare(ResultQueue *queue, Slice variable, Error *error);
bool result_queue_end_head(ResultQueue *queue, Error *error);

/* Finds a name's number, which for variables that were declared first is their column from 0. */
bool result_queue_find(ResultQueue *queue, Slice variable, size_t *name, Error *error);
bool result_queue_bind(ResultQueue *queue, size_t name, const Term *term, Error *error);
bool result_queue_end_row(ResultQueue *queue, Error *error);

const Term *result_queue_next(ResultQueue *queue);
void result_queue_free(ResultQueue *queue);

/* The readers that fill a queue. */
Decoder *json_results_reader_new(ResultQueue *queue);
Decoder *xml_results_reader_new(ResultQueue *queue);
Decoder *tsv_results_reader_new(ResultQueue *queue);
