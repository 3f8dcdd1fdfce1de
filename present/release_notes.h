/* Release notes: the difference between two versions in sentences, resource by resource. Every
 * added and removed triple belongs to exactly one entry. */
#pragma once

#include "archive/read/exact.h"
#include "present/labels.h"

#include <jansson.h>

typedef struct {
    Slice type; /* Of the complex or simple change that it describes. */
    Slice text; /* A line break in it starts a part that is best shown indented. */
    Slice sort_key;
} Note;

typedef struct {
    Term resource; /* TERM_NONE for statements that are about no named resource. */
    Term graph;    /* A resource has an entry for each graph in which it changed. */
    size_t section;
    Slice title; /* For sorting. */
    LIST(Note) notes;
    Delta delta;
} NotesEntry;

typedef struct {
    const Dataset *dataset;
    const Version *from;
    const Version *to;
    uint64_t additions;
    uint64_t deletions;
    LIST(NotesEntry *) entries; /* By section, then by title. */
    Labels labels;
} Notes;

Notes *notes_compose(const History *history, const Version *from, const Version *to,
                     const Difference *difference, Error *error);

/* The heading of an entry's section, such as "New classes". */
const char *notes_section_name(size_t section);

void notes_write_text(Buffer *out, const Notes *notes);
void notes_write_markdown(Buffer *out, const Notes *notes);
json_t *notes_json(const Notes *notes);
