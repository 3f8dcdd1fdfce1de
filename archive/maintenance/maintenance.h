/* Changing how a dataset is stored, and removing it. No version's content changes.
 *
 * What these stop using is only retired: cached catalogs and running queries may need it for as
 * long as the setting `grace_time` says. maintenance_sweep(), or the dataset's next writer, then
 * removes it. */
#pragma once

#include "archive/write/writer.h"

/* Writes all versions again in `layout`, beside the old graphs, and then switches over at once.
 * Adopted graphs are copied, and stay as they are. */
bool maintenance_convert(Writer *writer, Layout layout, Error *error);

/* The same in any layout, and in the encoding of the store's profile. It also writes the change
 * sets and materialized graphs again, all from the exact triples. If it is interrupted, one change
 * set may lack simple changes until it is run again. */
bool maintenance_rewrite(Writer *writer, Layout layout, Error *error);

/* Lets later versions have named graphs, and makes each earlier one a default graph. Only the
 * dictionary changes. It fails for the reified layout and for adopted graphs. */
bool maintenance_allow_named_graphs(Writer *writer, bool is_union_default, Error *error);

/* The states of a version's graphs (catalog/graph_state.h) that have a materialized graph, or else
 * those that lack one and are not a single graph anyway. */
GraphStates maintenance_list_states(Arena *arena, const Dataset *dataset, const Version *version,
                                    bool are_materialized);

/* Gives each state one more graph that holds all of it; and takes those away. */
bool maintenance_materialize(Writer *writer, const GraphStates *states, Error *error);
bool maintenance_dematerialize(Writer *writer, const GraphStates *states, Error *error);

/* Unregisters the dataset, and retires every graph that we wrote for it. */
bool maintenance_drop(Writer *writer, Error *error);

/* Removes the retired graphs that are due, or all if `is_forced`. `*due` is when the rest will be,
 * or 0 if none is left. */
bool maintenance_sweep(Writer *writer, bool is_forced, Instant *due, Error *error);

/* Whether graphs were retired when the writer was opened, as after a drop that was interrupted. */
bool maintenance_found_retired(const Writer *writer);

/* Sleeps until `due`. Close the writer first, so that others can write meanwhile. */
bool maintenance_wait(Task *task, const WriterOptions *options, Instant due, Error *error);
