/* Tells look-alike nodes apart: by their referrers, by their neighbours, by the shape of the knot
 * that they are in, and last by choice, which is harmless where they are interchangeable. */
#include "rdf/blank/partition.h"

/* The view from each node of a knot takes time in proportion to the knot. */
enum {
    LARGEST_KNOT_VIEWED = 512
};

#define UNSEEN UINT32_MAX

/* A knot is a connected set of tied nodes. */
typedef struct {
    BlankPartition *partition;
    uint32_t *distance; /* By node. */
    uint64_t *hashes;   /* By node, in the last view. */
    uint32_t *members;  /* In the order in which the last walk met them. */
    uint32_t size;
    uint64_t edge_count;
} Knot;

static void walk_knot(Knot *knot, uint32_t start)
{
    const BlankPartition *partition = knot->partition;
    knot->members[0] = start;
    knot->distance[start] = 0;
    knot->size = 1;
    knot->edge_count = 0;
    for (uint32_t next = 0; next < knot->size; next++) {
        uint32_t node = knot->members[next];
        for (uint32_t i = partition->first_edge[node]; i < partition->first_edge[node + 1]; i++) {
            uint32_t neighbour = blank_partition_neighbour(partition, partition->edges[i]);
            if (!blank_partition_is_tied(partition, neighbour)) {
                continue;
            }
            knot->edge_count++;
            if (knot->distance[neighbour] == UNSEEN) {
                knot->distance[neighbour] = knot->distance[node] + 1;
                knot->members[knot->size++] = neighbour;
            }
        }
    }
}

/* A hash of the knot as seen from one node. Each member is hashed from those that are nearer, and
 * from how far away the rest of its neighbours are. */
static uint64_t view_from(Knot *knot, uint32_t start)
{
    const BlankPartition *partition = knot->partition;
    uint32_t *distance = knot->distance;
    for (uint32_t i = 0; i < knot->size; i++) {
        distance[knot->members[i]] = UNSEEN;
    }
    walk_knot(knot, start);
    uint64_t view = 0;
    for (uint32_t next = 0; next < knot->size; next++) {
        uint32_t node = knot->members[next];
        uint64_t hash = partition->cluster->nodes[node].colour;
        for (uint32_t i = partition->first_edge[node]; i < partition->first_edge[node + 1]; i++) {
            uint32_t edge = partition->edges[i];
            uint32_t other = blank_partition_neighbour(partition, edge);
            if (blank_partition_is_tied(partition, other)) {
                hash += blank_hash(HASH_SHAPE, blank_partition_edge_hash(partition, edge),
                                   distance[other],
                                   distance[other] < distance[node] ? knot->hashes[other] : 0);
            }
        }
        knot->hashes[node] = hash;
        view += blank_hash(HASH_SHAPE, hash, 0, 0);
    }
    return view;
}

/* Neighbours cannot tell a ring of six from two rings of three, but the size of the knot does. That
 * settles all knots with at most one cycle; for the others it takes the view. */
static void mark_knot(Knot *knot, uint32_t start)
{
    walk_knot(knot, start);
    bool needs_views = knot->edge_count / 2 > knot->size && knot->size <= LARGEST_KNOT_VIEWED;
    uint32_t members[LARGEST_KNOT_VIEWED];
    uint32_t size = knot->size;
    if (needs_views) {
        memcpy(members, knot->members, size * sizeof *members);
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t node = needs_views ? members[i] : knot->members[i];
        blank_partition_mark(knot->partition, node, needs_views ? view_from(knot, node) : size);
    }
}

static void split_by_shape(BlankPartition *partition, Arena *scratch)
{
    uint32_t count = partition->cluster->node_count;
    Knot knot = {.partition = partition,
                 .distance = ARENA_ARRAY(scratch, uint32_t, count),
                 .members = ARENA_ARRAY(scratch, uint32_t, count),
                 .hashes = ARENA_ARRAY(scratch, uint64_t, count)};
    memset(knot.distance, 0xFF, count * sizeof *knot.distance);
    for (uint32_t node = 0; node < count; node++) {
        if (knot.distance[node] == UNSEEN && blank_partition_is_tied(partition, node)) {
            mark_knot(&knot, node);
        }
    }
    blank_partition_refine(partition, HASH_SHAPE);
}

void blank_cluster_break_ties(BlankCluster *cluster, Arena *scratch)
{
    BlankPartition partition;
    if (!blank_partition_start(&partition, cluster, scratch)) {
        return;
    }
    for (uint32_t node = 0; node < cluster->node_count; node++) {
        blank_partition_mark(&partition, node, cluster->nodes[node].referrers);
    }
    blank_partition_refine(&partition, HASH_REFERRERS);
    split_by_shape(&partition, scratch);

    /* The key is the cell's size, so one look-alike more adds a name and changes none. */
    for (uint32_t cell = 0; cell < cluster->node_count; cell++) {
        for (uint32_t size; (size = partition.end[cell] - cell) > 1;) {
            blank_partition_mark(&partition, partition.order[cell + size - 1], size);
            blank_partition_refine(&partition, HASH_CHOICE);
        }
    }
}
