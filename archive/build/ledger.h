/* What builds have loaded. Two graphs, under `iri_prefix`, say so:
 *
 *     ns:build   in the store that was built, which is what the next build goes by:
 *                GRAPH dq:holds VERSION ; dq:digest "HEX" ; dq:loading VERSION .
 *     ns:builds  in the archive's default store, for suggesting where to build:
 *                <ADDRESS> dq:holds VERSION .
 *
 * With dq:loading, the graph is somewhere between the two versions; without dq:holds as well, its
 * content is unknown. For a dataset with named graphs, the first names states, not versions. */
#pragma once

#include "archive/build/manifest.h"
#include "archive/read/own_graphs.h"
#include "store/receipt.h"

typedef struct {
    Slice graph;
    Slice version; /* These three may be empty. */
    Slice digest;
    Slice loading;
} Holding;

typedef LIST(Holding) Holdings;

/* As `loading`: the graph is on its way out. */
#define LOADING_NOTHING "urn:diachron:ns:nothing"

Map holdings_by_graph(Arena *arena, const Holdings *holdings);

bool ledger_read(Arena *arena, const Config *config, Store *target, Task *task, Holdings *holdings,
                 Error *error);

/* Appends one update operation that replaces what is said about the holding's graph. */
void ledger_write(Buffer *update, const Config *config, const Holding *holding);

/* Fails unless the target's ledger says just that of each graph. */
bool ledger_confirm(const Config *config, Store *target, Task *task, const Holding *expected,
                    size_t count, Error *error);

/* A receipt for an update to a graph that is being loaded. It goes with the next ledger_write(). */
Receipt ledger_receipt(Arena *arena, const Config *config, Slice graph);

bool ledger_note_build(Runtime *runtime, Task *task, Slice address, const BuildMembers *members,
                       Error *error);

typedef struct {
    Slice address;    /* Empty if no recorded build has any of the datasets. */
    size_t matches;   /* The members that it holds already. */
    uint64_t triples; /* About how many would have to be sent there. */
} Suggestion;

bool ledger_suggest(Arena *arena, Runtime *runtime, Task *task, const Catalog *catalog,
                    const BuildMembers *members, Suggestion *closest, Error *error);
