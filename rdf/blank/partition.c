#include "rdf/blank/partition.h"

#include <stdlib.h>

static int compare_numbers(uint64_t a, uint64_t b)
{
    return (a > b) - (a < b);
}

static int compare_colours(const void *a, const void *b, void *context)
{
    const BlankNode *nodes = context;
    return compare_numbers(nodes[*(const uint32_t *)a].colour, nodes[*(const uint32_t *)b].colour);
}

static int compare_marks(const void *a, const void *b)
{
    const BlankMark *first = a;
    const BlankMark *second = b;
    return first->cell == second->cell ? compare_numbers(first->key, second->key)
                                       : compare_numbers(first->cell, second->cell);
}

static void enqueue(BlankPartition *partition, uint32_t cell)
{
    if (!partition->is_queued[cell]) {
        partition->is_queued[cell] = true;
        partition->queue[(partition->queue_start + partition->queue_length++) %
                         partition->cluster->node_count] = cell;
    }
}

static void index_edges(BlankPartition *partition, Arena *arena)
{
    const BlankCluster *cluster = partition->cluster;
    uint32_t *first = partition->first_edge = ARENA_ARRAY(arena, uint32_t, cluster->node_count + 1);
    partition->edges = ARENA_ARRAY(arena, uint32_t, 2 * (size_t)cluster->link_count);
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        first[cluster->links[i].subject]++;
        first[cluster->links[i].object]++;
    }
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        first[i + 1] += first[i];
    }
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        partition->edges[--first[cluster->links[i].subject]] = 2 * i;
        partition->edges[--first[cluster->links[i].object]] = 2 * i + 1;
    }
}

static void make_cells(BlankPartition *partition, Arena *arena)
{
    const BlankNode *nodes = partition->cluster->nodes;
    uint32_t count = partition->cluster->node_count;
    partition->position = ARENA_ARRAY(arena, uint32_t, count);
    partition->cell = ARENA_ARRAY(arena, uint32_t, count);
    partition->end = ARENA_ARRAY(arena, uint32_t, count);
    partition->queue = ARENA_ARRAY(arena, uint32_t, count);
    partition->is_queued = ARENA_ARRAY(arena, bool, count);
    for (uint32_t i = 0, cell = 0; i < count; i++) {
        uint32_t node = partition->order[i];
        cell = nodes[node].colour == nodes[partition->order[cell]].colour ? cell : i;
        partition->position[node] = i;
        partition->cell[node] = cell;
        partition->end[cell] = i + 1;
        enqueue(partition, cell);
    }
}

bool blank_partition_start(BlankPartition *partition, BlankCluster *cluster, Arena *arena)
{
    uint32_t count = cluster->node_count;
    uint32_t *order = ARENA_ARRAY(arena, uint32_t, count);
    for (uint32_t i = 0; i < count; i++) {
        order[i] = i;
    }
    qsort_r(order, count, sizeof *order, compare_colours, cluster->nodes);
    size_t ties = 0;
    for (uint32_t i = 1; i < count; i++) {
        ties += cluster->nodes[order[i]].colour == cluster->nodes[order[i - 1]].colour;
    }
    if (!ties) {
        return false;
    }
    *partition = (BlankPartition){
        .cluster = cluster,
        .order = order,
        .marks = ARENA_ARRAY(arena, BlankMark, 2 * ties < count ? 2 * ties : count),
        .mark_of = ARENA_ARRAY(arena, uint32_t, count)};
    make_cells(partition, arena);
    index_edges(partition, arena);
    return true;
}

uint64_t blank_partition_edge_hash(const BlankPartition *partition, uint32_t edge)
{
    return blank_hash(edge % 2 ? HASH_INCOMING : HASH_OUTGOING,
                      partition->cluster->links[edge / 2].predicate, 0, 0);
}

void blank_partition_mark(BlankPartition *partition, uint32_t node, uint64_t key)
{
    if (!blank_partition_is_tied(partition, node)) {
        return;
    }
    if (!partition->mark_of[node]) {
        partition->marks[partition->mark_count++] = (BlankMark){partition->cell[node], node, 0};
        partition->mark_of[node] = partition->mark_count;
    }
    partition->marks[partition->mark_of[node] - 1].key += key;
}

static void move_to(BlankPartition *partition, uint32_t node, uint32_t position)
{
    uint32_t displaced = partition->order[position];
    partition->order[partition->position[node]] = displaced;
    partition->position[displaced] = partition->position[node];
    partition->order[position] = node;
    partition->position[node] = position;
}

/* What the largest piece would split, the whole and the other pieces split as well. */
static void enqueue_pieces(BlankPartition *partition, uint32_t start, uint32_t end)
{
    uint32_t largest = start;
    for (uint32_t piece = start; !partition->is_queued[start] && piece < end;
         piece = partition->end[piece]) {
        largest =
            partition->end[piece] - piece > partition->end[largest] - largest ? piece : largest;
    }
    for (uint32_t piece = start; piece < end; piece = partition->end[piece]) {
        if (piece != largest) {
            enqueue(partition, piece);
        }
    }
}

static void split_cell(BlankPartition *partition, const BlankMark *marks, uint32_t count,
                       uint64_t cause)
{
    uint32_t start = marks->cell;
    uint32_t end = partition->end[start];
    uint32_t first_marked = end - count;
    if (first_marked == start && marks[0].key == marks[count - 1].key) {
        return;
    }
    partition->end[start] = first_marked;
    for (uint32_t i = 0, piece = first_marked; i < count; i++) {
        BlankNode *node = &partition->cluster->nodes[marks[i].node];
        piece = i && marks[i].key != marks[i - 1].key ? first_marked + i : piece;
        move_to(partition, marks[i].node, first_marked + i);
        partition->cell[marks[i].node] = piece;
        partition->end[piece] = first_marked + i + 1;
        node->colour = blank_hash(HASH_SPLIT, node->colour, cause, marks[i].key);
    }
    enqueue_pieces(partition, start, end);
}

static void split_marked(BlankPartition *partition, uint64_t cause)
{
    BlankMark *marks = partition->marks;
    qsort(marks, partition->mark_count, sizeof *marks, compare_marks);
    for (uint32_t first = 0, i = 0; i < partition->mark_count; i++) {
        partition->mark_of[marks[i].node] = 0;
        if (i + 1 == partition->mark_count || marks[i + 1].cell != marks[i].cell) {
            split_cell(partition, marks + first, i + 1 - first, cause);
            first = i + 1;
        }
    }
    partition->mark_count = 0;
}

void blank_partition_refine(BlankPartition *partition, uint64_t cause)
{
    split_marked(partition, cause);
    while (partition->queue_length) {
        uint32_t cell = partition->queue[partition->queue_start];
        partition->queue_start = (partition->queue_start + 1) % partition->cluster->node_count;
        partition->queue_length--;
        partition->is_queued[cell] = false;
        for (uint32_t at = cell; at < partition->end[cell]; at++) {
            uint32_t node = partition->order[at];
            for (uint32_t i = partition->first_edge[node]; i < partition->first_edge[node + 1];
                 i++) {
                uint32_t edge = partition->edges[i];
                blank_partition_mark(partition, blank_partition_neighbour(partition, edge),
                                     blank_partition_edge_hash(partition, edge));
            }
        }
        split_marked(partition, partition->cluster->nodes[partition->order[cell]].colour);
    }
}
