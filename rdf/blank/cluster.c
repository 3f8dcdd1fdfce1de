#include "rdf/blank/cluster.h"

#include <endian.h>
#include <xxhash.h>

/* Values of `owner`, which is otherwise the one link that leads to a node. */
#define NO_OWNER UINT32_MAX
#define SHARED (UINT32_MAX - 1)

/* The cluster as trees: a node belongs to its referrer if it has no other. */
typedef struct {
    BlankCluster *cluster;
    uint32_t *owner;
    uint32_t *waiting; /* How many of its children have not added their content yet. */
    uint32_t *order;   /* The nested nodes, children first. */
    uint32_t nested_count;
    uint64_t *graphs; /* By node, the greatest hash of a graph that refers to it. May be NULL. */
} Forest;

uint64_t blank_hash(HashPurpose purpose, uint64_t a, uint64_t b, uint64_t c)
{
    uint64_t words[] = {htole64(purpose), htole64(a), htole64(b), htole64(c)};
    return XXH3_64bits(words, sizeof words);
}

static bool is_nested(const Forest *forest, uint32_t node)
{
    return forest->owner[node] < SHARED;
}

/* A graph's IRI is in the hash of each of its quads. A blank name is not, so the graph's content
 * takes its place, and equal structures in two such graphs still differ in colour. */
static void add_graphs(Forest *forest, Arena *scratch)
{
    const BlankCluster *cluster = forest->cluster;
    uint64_t *sums = ARENA_ARRAY(scratch, uint64_t, cluster->node_count);
    forest->graphs = ARENA_ARRAY(scratch, uint64_t, cluster->node_count);
    for (size_t i = 0; i < cluster->member_count; i++) {
        const BlankMember *member = &cluster->members[i];
        if (member->graph != NOT_BLANK) {
            sums[member->node] +=
                blank_hash(HASH_MEMBER, member->hash, cluster->nodes[member->graph].colour, 0);
        } else if (member->hash > forest->graphs[member->node]) {
            forest->graphs[member->node] = member->hash;
        }
    }
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        cluster->nodes[i].colour += sums[i];
    }
}

static void find_owners(Forest *forest)
{
    const BlankCluster *cluster = forest->cluster;
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        forest->owner[i] = cluster->nodes[i].referrer_count ? SHARED : NO_OWNER;
    }
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        uint32_t *owner = &forest->owner[cluster->links[i].object];
        *owner = *owner == NO_OWNER ? i : SHARED;
    }
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        forest->waiting[cluster->links[i].subject] += is_nested(forest, cluster->links[i].object);
    }
}

/* What still waits at the end lies on a cycle, and counts as shared. */
static void order_from_leaves(Forest *forest)
{
    const BlankCluster *cluster = forest->cluster;
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        if (is_nested(forest, i) && !forest->waiting[i]) {
            forest->order[forest->nested_count++] = i;
        }
    }
    for (uint32_t i = 0; i < forest->nested_count; i++) {
        uint32_t parent = cluster->links[forest->owner[forest->order[i]]].subject;
        if (!--forest->waiting[parent] && is_nested(forest, parent)) {
            forest->order[forest->nested_count++] = parent;
        }
    }
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        forest->owner[i] = forest->waiting[i] ? SHARED : forest->owner[i];
    }
}

/* A shared node's content stays out of its referrers', so an edit there renames none of them. */
static void sum_contents(const Forest *forest)
{
    const BlankCluster *cluster = forest->cluster;
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        const BlankLink *link = &cluster->links[i];
        if (!is_nested(forest, link->object)) {
            cluster->nodes[link->subject].colour +=
                blank_hash(HASH_REFERENCE, link->predicate, 0, 0);
        }
    }
    for (uint32_t i = 0; i < forest->nested_count; i++) {
        const BlankLink *link = &cluster->links[forest->owner[forest->order[i]]];
        cluster->nodes[link->subject].colour +=
            blank_hash(HASH_CHILD, link->predicate, cluster->nodes[link->object].colour, 0);
    }
}

/* Of several referrers none is the context, so that one more does not rename the node. */
static void add_contexts(const Forest *forest)
{
    const BlankCluster *cluster = forest->cluster;
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        BlankNode *node = &cluster->nodes[i];
        if (!is_nested(forest, i)) {
            /* Without content, nothing else would tell it from such nodes in other graphs. */
            uint64_t graph = forest->graphs && !node->colour ? forest->graphs[i] : 0;
            node->colour = blank_hash(HASH_ROOT, node->colour,
                                      node->referrer_count == 1 ? node->referrers : 0, graph);
        }
    }
    for (uint32_t i = forest->nested_count; i-- > 0;) {
        const BlankLink *link = &cluster->links[forest->owner[forest->order[i]]];
        BlankNode *node = &cluster->nodes[link->object];
        node->colour = blank_hash(HASH_NESTED, node->colour, cluster->nodes[link->subject].colour,
                                  link->predicate);
    }
}

void blank_cluster_colour(BlankCluster *cluster, Arena *scratch)
{
    Forest forest = {cluster,
                     ARENA_ARRAY(scratch, uint32_t, cluster->node_count),
                     ARENA_ARRAY(scratch, uint32_t, cluster->node_count),
                     ARENA_ARRAY(scratch, uint32_t, cluster->node_count),
                     0,
                     NULL};
    if (cluster->member_count) {
        add_graphs(&forest, scratch);
    }
    find_owners(&forest);
    order_from_leaves(&forest);
    sum_contents(&forest);
    add_contexts(&forest);
}

uint64_t blank_cluster_digest(const BlankCluster *cluster)
{
    const BlankNode *nodes = cluster->nodes;
    uint64_t digest = 0;
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        digest += blank_hash(HASH_DIGEST, nodes[i].colour, nodes[i].referrers, 0);
    }
    for (uint32_t i = 0; i < cluster->link_count; i++) {
        const BlankLink *link = &cluster->links[i];
        digest += blank_hash(HASH_DIGEST, nodes[link->subject].colour, link->predicate,
                             nodes[link->object].colour);
    }
    return digest;
}
