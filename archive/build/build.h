/* Making a store hold the members of a manifest as plain graphs, by sending what it lacks. */
#pragma once

#include "archive/build/manifest.h"

typedef enum {
    OUTCOME_KEPT,
    OUTCOME_UPDATED,
    OUTCOME_LOADED,
    OUTCOME_DROPPED,
} GraphOutcome;

/* What happened to one graph. */
typedef struct {
    GraphOutcome outcome;
    Slice graph;
    const Member *member;   /* NULL if the graph was dropped. */
    const Version *earlier; /* What an updated graph held. */
    uint64_t additions;
    uint64_t deletions;
} GraphReport;

typedef LIST(GraphReport) GraphReports;

typedef struct {
    Runtime *runtime;
    Task *task;
    const Catalog *catalog;
    Store *target;
    bool is_full;       /* Load every graph afresh, whatever is recorded. */
    bool may_overwrite; /* A graph that no build made may be replaced. */
    void (*progress)(const char *stage, uint64_t done, uint64_t total); /* May be NULL. */
} Build;

/* Graphs of an earlier build that are no members are dropped. A build that dies is resumed by the
 * next, whatever that one's members. */
bool build_run(Arena *arena, const Build *build, const Members *members, GraphReports *reports,
               Error *error);
