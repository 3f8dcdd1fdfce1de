/* Tells nodes of one colour apart: by their referrers, by their neighbours, by the shape of their
 * component, and last by choice, which is harmless where they are interchangeable. */
#include "rdf/blank/partition.h"

/* The view from each node of a component takes time in proportion to the component. */
enum {
    LARGEST_COMPONENT_VIEWED = 512
};

#define UNSEEN UINT32_MAX

/* A connected component of the tied nodes. */
typedef struct {
    BlankPartition *partition;
    uint32_t *distance; /* By node. */
    uint64_t *hashes;   /* By node, in the last view. */
    uint32_t *members;  /* In the order in which the last walk met them. */
    uint32_t size;
    uint64_t edge_count;
} TiedComponent;

static void walk_component(TiedComponent *component, uint32_t start)
{
    const BlankPartition *partition = component->partition;
    component->members[0] = start;
    component->distance[start] = 0;
    component->size = 1;
    component->edge_count = 0;
    for (uint32_t next = 0; next < component->size; next++) {
        uint32_t node = component->members[next];
        for (uint32_t i = partition->first_edge[node]; i < partition->first_edge[node + 1]; i++) {
            uint32_t neighbour = blank_partition_neighbour(partition, partition->edges[i]);
            if (!blank_partition_is_tied(partition, neighbour)) {
                continue;
            }
            component->edge_count++;
            if (component->distance[neighbour] == UNSEEN) {
                component->distance[neighbour] = component->distance[node] + 1;
                component->members[component->size++] = neighbour;
            }
        }
    }
}

/* A hash of the component as seen from one node. Each member is hashed from those that are nearer,
 * and from how far away the rest of its neighbours are. */
static uint64_t view_from(TiedComponent *component, uint32_t start)
{
    const BlankPartition *partition = component->partition;
    uint32_t *distance = component->distance;
    for (uint32_t i = 0; i < component->size; i++) {
        distance[component->members[i]] = UNSEEN;
    }
    walk_component(component, start);
    uint64_t view = 0;
    for (uint32_t next = 0; next < component->size; next++) {
        uint32_t node = component->members[next];
        uint64_t hash = partition->cluster->nodes[node].colour;
        for (uint32_t i = partition->first_edge[node]; i < partition->first_edge[node + 1]; i++) {
            uint32_t edge = partition->edges[i];
            uint32_t other = blank_partition_neighbour(partition, edge);
            if (blank_partition_is_tied(partition, other)) {
                hash += blank_hash(HASH_SHAPE, blank_partition_edge_hash(partition, edge),
                                   distance[other],
                                   distance[other] < distance[node] ? component->hashes[other] : 0);
            }
        }
        component->hashes[node] = hash;
        view += blank_hash(HASH_SHAPE, hash, 0, 0);
    }
    return view;
}

/* Neighbours cannot tell a ring of six from two rings of three, but the size of the component does.
 * That settles all components with at most one cycle; for the others it takes the view. */
static void mark_component(TiedComponent *component, uint32_t start)
{
    walk_component(component, start);
    bool needs_views =
        component->edge_count / 2 > component->size && component->size <= LARGEST_COMPONENT_VIEWED;
    uint32_t members[LARGEST_COMPONENT_VIEWED];
    uint32_t size = component->size;
    if (needs_views) {
        memcpy(members, component->members, size * sizeof *members);
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t node = needs_views ? members[i] : component->members[i];
        blank_partition_mark(component->partition, node,
                             needs_views ? view_from(component, node) : size);
    }
}

static void split_by_shape(BlankPartition *partition, Arena *scratch)
{
    uint32_t count = partition->cluster->node_count;
    TiedComponent component = {.partition = partition,
                               .distance = ARENA_ARRAY(scratch, uint32_t, count),
                               .members = ARENA_ARRAY(scratch, uint32_t, count),
                               .hashes = ARENA_ARRAY(scratch, uint64_t, count)};
    memset(component.distance, 0xFF, count * sizeof *component.distance);
    for (uint32_t node = 0; node < count; node++) {
        if (component.distance[node] == UNSEEN && blank_partition_is_tied(partition, node)) {
            mark_component(&component, node);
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

    /* The key is the cell's size, so one more tied node adds a name and changes none. */
    for (uint32_t cell = 0; cell < cluster->node_count; cell++) {
        for (uint32_t size; (size = partition.end[cell] - cell) > 1;) {
            blank_partition_mark(&partition, partition.order[cell + size - 1], size);
            blank_partition_refine(&partition, HASH_CHOICE);
        }
    }
}
