/* The date of a release, where no table gives it. Only a date from 1970 to tomorrow counts: any
 * other is a placeholder, or a number that happens to look like one. */
#pragma once

#include "archive/model/triple_set.h"
#include "base/clock.h"

/* The first 2024-02-10, 2024_02_10, 2024.02.10, 2024/02/10 or 20240210 in a name or an IRI. */
bool import_date_in_text(Slice text, Instant *date);

typedef struct {
    bool is_found;
    Instant date;
    uint64_t statement; /* A hash of the value that gave it. */
} HeaderDate;

/* The date in an owl:Ontology's owl:versionIRI, or else in its owl:versionInfo, or else the latest
 * of its dcterms:modified, dcterms:issued and the like. */
bool import_date_in_header(TripleSet *lines, HeaderDate *found, Error *error);
