/* A cluster: blank nodes that triples connect, reduced to numbers. Colouring it gives each node a
 * hash that no other node of the cluster has, and that does not depend on how they are numbered.
 * docs/blank-nodes.md defines every step, and all of them are part of the storage format. */
#pragma once

#include "base/arena.h"

/* The first word of each hash, which keeps those for different purposes apart. */
typedef enum {
    HASH_CHILD = 1,
    HASH_REFERENCE,
    HASH_ROOT,
    HASH_NESTED,
    HASH_OUTGOING,
    HASH_INCOMING,
    HASH_SPLIT,
    HASH_REFERRERS,
    HASH_SHAPE,
    HASH_CHOICE,
    HASH_DIGEST,
    HASH_MEMBER,
    HASH_ROLE,
} HashPurpose;

/* XXH3-64 of four little-endian words. */
uint64_t blank_hash(HashPurpose purpose, uint64_t a, uint64_t b, uint64_t c);

/* A triple between two blank nodes. */
typedef struct {
    uint32_t subject;
    uint32_t object;
    uint64_t predicate;
} BlankLink;

typedef struct {
    /* Before colouring, the sum of the hashes of its triples whose object is not blank. */
    uint64_t colour;
    uint64_t referrers; /* The same for those of which it is the object. */
    uint32_t number;    /* In the whole graph; NOT_BLANK if it stands for a quad. */
    uint32_t referrer_count;
} BlankNode;

/* A number that no blank node has. */
#define NOT_BLANK UINT32_MAX

/* That a node stands in a quad of a named graph. */
typedef struct {
    uint32_t node;
    uint32_t graph; /* The node that names the graph, or NOT_BLANK for an IRI. */
    uint64_t hash;  /* Of the quad, or else of that IRI. */
} BlankMember;

typedef struct {
    BlankNode *nodes;
    uint32_t node_count;
    BlankLink *links;
    uint32_t link_count;
    BlankMember *members;
    size_t member_count;
} BlankCluster;

/* Colours by content and context; nodes that agree in both get one colour. */
void blank_cluster_colour(BlankCluster *cluster, Arena *scratch);

/* Gives nodes that share a colour different ones. A node that is alone with its colour keeps it. */
void blank_cluster_break_ties(BlankCluster *cluster, Arena *scratch);

/* A hash of the whole coloured cluster. */
uint64_t blank_cluster_digest(const BlankCluster *cluster);
