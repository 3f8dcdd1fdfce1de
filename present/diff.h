/* The difference between two versions, written out for a program or for a person. */
#pragma once

#include "archive/read/history.h"

typedef enum {
    REPORT_PATCH,    /* RDF Patch. */
    REPORT_SUMMARY,  /* Release notes as plain text, */
    REPORT_MARKDOWN, /* and as Markdown. */
    REPORT_SPARQL,   /* An update that turns a plain copy of one version into the other. */
    REPORT_JSON,     /* Release notes with their triples, as docs/changes.md describes. */
} ReportFormat;

/* Their names, in that order. */
#define REPORT_FORMAT_NAMES "patch|summary|markdown|sparql|json"

typedef struct Report Report;

/* Does all the reading, so the report outlives the catalog. A NULL version is an empty one. */
Report *report_compare(const History *history, const Version *from, const Version *to,
                       ReportFormat format, Error *error);

/* Whether the two versions hold the same triples. */
bool report_is_empty(const Report *report);

/* Appends until `out` holds `size` bytes (STEP_ROW: call again) or all is written (STEP_END). */
Step report_fill(Report *report, Buffer *out, size_t size, Error *error);

/* Takes NULL. */
void report_free(Report *report);
