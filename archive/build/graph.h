/* Bringing one graph of a build to a version. Each function keeps the ledger true at every moment,
 * and may be called again after a crash. */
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
    const BuildMember *member; /* NULL if the graph was dropped. */
    const Version *earlier;    /* What an updated graph held. */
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

/* These two add what they did to the report's counts. A version may be the state of one graph.
 * With `lacks_blank_nodes`, an update leaves blank nodes to the caller: if they changed, it sets
 * that, and the ledger says that the graph's content is unknown. */
bool graph_load(const Build *build, const Dataset *dataset, const Version *version,
                GraphReport *report, Error *error);
bool graph_update(const Build *build, const Dataset *dataset, const Version *from,
                  const Version *to, bool *lacks_blank_nodes, GraphReport *report, Error *error);
