/* The nodes of a cluster in cells of one colour, which are split until neighbours tell no two nodes
 * of a cell apart. As in Hopcroft's algorithm, all splits together take O(links log nodes). */
#pragma once

#include "rdf/blank/cluster.h"

/* A node that is about to leave its cell, with the others of the same key. */
typedef struct {
    uint32_t cell;
    uint32_t node;
    uint64_t key;
} BlankMark;

/* A cell is a stretch of `order`, and is known by where it starts. */
typedef struct {
    BlankCluster *cluster;
    uint32_t *order;
    uint32_t *position; /* By node. */
    uint32_t *cell;     /* By node. */
    uint32_t *end;      /* By cell. */

    /* The links of node n are edges[first_edge[n]] up to edges[first_edge[n + 1]]; each is twice
     * the link's index, plus one where n is its object. */
    uint32_t *first_edge;
    uint32_t *edges;

    uint32_t *queue; /* A ring of the cells that may yet split others. */
    uint32_t queue_start;
    uint32_t queue_length;
    bool *is_queued;

    BlankMark *marks;
    uint32_t mark_count;
    uint32_t *mark_of; /* By node, counted from 1. */
} BlankPartition;

/* False, and of no use, if no two nodes share a colour. */
bool blank_partition_start(BlankPartition *partition, BlankCluster *cluster, Arena *arena);

static inline bool blank_partition_is_tied(const BlankPartition *partition, uint32_t node)
{
    return partition->end[partition->cell[node]] - partition->cell[node] > 1;
}

static inline uint32_t blank_partition_neighbour(const BlankPartition *partition, uint32_t edge)
{
    const BlankLink *link = &partition->cluster->links[edge / 2];
    return edge % 2 ? link->subject : link->object;
}

/* The hash of an edge's predicate and direction. */
uint64_t blank_partition_edge_hash(const BlankPartition *partition, uint32_t edge);

/* Adds `key` to the node's mark, unless it is alone in its cell. */
void blank_partition_mark(BlankPartition *partition, uint32_t node, uint64_t key);

/* Splits the cells by their marks, and then by neighbours as far as that goes. The unmarked nodes
 * of a cell keep their colour; `cause` goes into the others'. */
void blank_partition_refine(BlankPartition *partition, uint64_t cause);
