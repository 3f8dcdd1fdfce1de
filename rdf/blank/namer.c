/* Only one cluster at a time is in memory, beside a few bytes for each triple and node. All else
 * goes through sorters. */
#include "rdf/blank/namer.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "base/spool.h"
#include "rdf/blank/cluster.h"
#include "rdf/syntax/ntriples.h"

#include <endian.h>
#include <nettle/sha2.h>
#include <stdlib.h>
#include <xxhash.h>

#define SORTER_MEMORY (24 * MIB)

enum {
    NAME_SIZE = (BLANK_NAME_LENGTH - 1) / 2,
    MOST_TRIPLES = INT32_MAX / 2,
};

/* The places in a quad where a blank node can stand. */
enum {
    END_SUBJECT,
    END_OBJECT,
    END_GRAPH,
    END_COUNT
};

/* What a quad's terms come to, with all blank nodes alike. */
typedef struct {
    uint64_t quad;
    uint64_t graph; /* Of the graph's IRI, or 0. */
} Hashes;

/* A held quad, with the node at each end. */
typedef struct {
    uint32_t cluster;
    uint32_t ends[END_COUNT];
    Hashes hashes;
} Statement;

typedef struct {
    uint64_t colour; /* These two are big-endian, so that they sort as numbers. */
    uint64_t digest;
    uint32_t cluster;
    uint32_t node;
} Coloured;

struct BlankNamer {
    struct sha256_ctx scope;
    TripleSink sink;
    Buffer line;
    Arena scratch;

    Spool triples; /* The hashes, then the line. */
    uint32_t triple_count;
    size_t width;   /* The ends that are kept for each: no graph's, until one is blank. */
    Sorter *labels; /* The label's length, the label, and which end of which triple has it. */
    Spool ends;     /* For each triple. */
    uint32_t node_count;
    uint32_t *groups; /* By node: first a union-find forest, then its index in its cluster. */
    Sorter *statements;

    BlankCluster cluster;
    size_t node_capacity;
    size_t link_capacity;
    size_t member_capacity;
    Sorter *colours;
    uint8_t (*names)[NAME_SIZE];
};

#define BYTES_OF(value) ((Slice){(const char *)&(value), sizeof(value)})

BlankNamer *blank_namer_new(Slice scope, TripleSink sink)
{
    BlankNamer *namer = memory_allocate(1, sizeof *namer);
    sha256_init(&namer->scope);
    sha256_update(&namer->scope, scope.length, (const uint8_t *)(scope.data ? scope.data : ""));
    namer->sink = sink;
    namer->width = END_GRAPH;
    /* One triple, whose terms their reader has limited. */
    namer->line = buffer_unbounded();
    namer->labels = sorter_new(SORTER_MEMORY);
    namer->statements = sorter_new(SORTER_MEMORY);
    namer->colours = sorter_new(SORTER_MEMORY);
    return namer;
}

/* Notes a blank node's label, and leaves the same one in its place for all. */
static bool take_label(BlankNamer *namer, Term *term, uint32_t end, Error *error)
{
    if (term->kind != TERM_BLANK) {
        return true;
    }
    uint32_t length = (uint32_t)term->value.length;
    uint32_t place = END_COUNT * namer->triple_count + end;
    buffer_clear(&namer->line);
    buffer_append(&namer->line, BYTES_OF(length));
    buffer_append(&namer->line, term->value);
    buffer_append(&namer->line, BYTES_OF(place));
    term->value = SLICE("b");
    return sorter_add(namer->labels, buffer_slice(&namer->line), error);
}

static bool take_triple(void *context, const Triple *given, Error *error)
{
    BlankNamer *namer = context;
    if (given->subject.kind != TERM_BLANK && given->object.kind != TERM_BLANK &&
        given->graph.kind != TERM_BLANK) {
        return sink_take(namer->sink, given, error);
    }
    TRY(namer->triple_count < MOST_TRIPLES ||
        FAIL(error, ERROR_LIMIT, "more than %d triples hold blank nodes", MOST_TRIPLES));
    Triple triple = *given;
    TRY(take_label(namer, &triple.subject, END_SUBJECT, error) &&
        take_label(namer, &triple.object, END_OBJECT, error) &&
        take_label(namer, &triple.graph, END_GRAPH, error));
    namer->triple_count++;
    if (triple.graph.kind == TERM_BLANK) {
        namer->width = END_COUNT;
    }

    Buffer *line = &namer->line;
    buffer_clear(line);
    ntriples_write_canonical(line, &triple);
    Hashes hashes = {.quad = XXH3_64bits(line->data, line->length)};
    if (triple.graph.kind == TERM_IRI) {
        hashes.graph = XXH3_64bits(triple.graph.value.data, triple.graph.value.length);
    }
    buffer_clear(line);
    buffer_append(line, BYTES_OF(hashes));
    ntriples_write(line, &triple);
    return spool_add(&namer->triples, buffer_slice(line), error);
}

TripleSink blank_namer_sink(BlankNamer *namer)
{
    return (TripleSink){take_triple, namer};
}

static bool number_nodes(BlankNamer *namer, uint32_t *ends, Error *error)
{
    Slice entry;
    Step step;
    buffer_clear(&namer->line);
    while ((step = sorter_next(namer->labels, &entry, error)) == STEP_ROW) {
        uint32_t place = 0;
        entry.length -= sizeof place;
        memcpy(&place, entry.data + entry.length, sizeof place);
        if (!slice_equal(entry, buffer_slice(&namer->line))) {
            buffer_clear(&namer->line);
            buffer_append(&namer->line, entry);
            namer->node_count++;
        }
        ends[place / END_COUNT * namer->width + place % END_COUNT] = namer->node_count - 1;
    }
    sorter_free(namer->labels);
    namer->labels = NULL;
    return step == STEP_END;
}

static uint32_t find_group(uint32_t *groups, uint32_t node)
{
    while (groups[node] != node) {
        groups[node] = groups[groups[node]];
        node = groups[node];
    }
    return node;
}

/* Every held quad has one. */
static uint32_t first_node(const uint32_t *ends)
{
    while (*ends == NOT_BLANK) {
        ends++;
    }
    return *ends;
}

static void join_groups(BlankNamer *namer, const uint32_t *ends)
{
    uint32_t *groups = namer->groups = memory_allocate(namer->node_count, sizeof *groups);
    for (uint32_t node = 0; node < namer->node_count; node++) {
        groups[node] = node;
    }
    for (uint32_t i = 0; i < namer->triple_count; i++, ends += namer->width) {
        uint32_t group = find_group(groups, first_node(ends));
        for (size_t end = END_OBJECT; end < namer->width; end++) {
            if (ends[end] != NOT_BLANK) {
                groups[find_group(groups, ends[end])] = group;
            }
        }
    }
}

/* The sorter also drops the triples that came twice. */
static bool sort_by_cluster(BlankNamer *namer, const uint32_t *ends, Error *error)
{
    SpoolCursor cursor = spool_read(&namer->triples);
    Slice record;
    Step step;
    for (; (step = spool_next(&cursor, &record, error)) == STEP_ROW; ends += namer->width) {
        Statement statement = {.cluster = find_group(namer->groups, first_node(ends)),
                               .ends[END_GRAPH] = NOT_BLANK};
        memcpy(statement.ends, ends, namer->width * sizeof *ends);
        memcpy(&statement.hashes, record.data, sizeof statement.hashes);
        if (!sorter_add(namer->statements, BYTES_OF(statement), error) ||
            !spool_add(&namer->ends, BYTES_OF(statement.ends), error)) {
            break;
        }
    }
    spool_cursor_free(&cursor);
    return step == STEP_END;
}

static bool find_clusters(BlankNamer *namer, Error *error)
{
    size_t count = namer->width * namer->triple_count;
    uint32_t *ends = memset(memory_resize(NULL, count, sizeof *ends), 0xFF, count * sizeof *ends);
    bool is_done = number_nodes(namer, ends, error);
    if (is_done) {
        join_groups(namer, ends);
        is_done = sort_by_cluster(namer, ends, error);
    }
    free(ends);
    return is_done;
}

static void *make_room(void *items, size_t count, size_t *capacity, size_t size)
{
    if (count < *capacity) {
        return items;
    }
    *capacity = count ? 2 * count : 64;
    return memory_resize(items, *capacity, size);
}

static uint32_t add_node(BlankNamer *namer, uint32_t number)
{
    BlankCluster *cluster = &namer->cluster;
    cluster->nodes =
        make_room(cluster->nodes, cluster->node_count, &namer->node_capacity, sizeof(BlankNode));
    cluster->nodes[cluster->node_count] = (BlankNode){.number = number};
    return cluster->node_count++;
}

static uint32_t index_in_cluster(BlankNamer *namer, uint32_t number)
{
    const BlankCluster *cluster = &namer->cluster;
    uint32_t index = namer->groups[number];
    if (index >= cluster->node_count || cluster->nodes[index].number != number) {
        index = namer->groups[number] = add_node(namer, number);
    }
    return index;
}

static void add_link(BlankNamer *namer, BlankLink link)
{
    BlankCluster *cluster = &namer->cluster;
    cluster->links =
        make_room(cluster->links, cluster->link_count, &namer->link_capacity, sizeof link);
    cluster->links[cluster->link_count++] = link;
}

static void add_member(BlankNamer *namer, BlankMember member)
{
    BlankCluster *cluster = &namer->cluster;
    cluster->members =
        make_room(cluster->members, cluster->member_count, &namer->member_capacity, sizeof member);
    cluster->members[cluster->member_count++] = member;
}

/* A link has two ends, so a quad with three blank nodes is a node itself, linked to each. */
static void add_to_blank_graph(BlankNamer *namer, const Statement *statement)
{
    uint64_t hash = statement->hashes.quad;
    uint32_t graph = index_in_cluster(namer, statement->ends[END_GRAPH]);
    namer->cluster.nodes[graph].colour += hash;
    uint32_t source = graph;
    if (statement->ends[END_SUBJECT] != NOT_BLANK && statement->ends[END_OBJECT] != NOT_BLANK) {
        source = add_node(namer, NOT_BLANK);
        add_link(namer, (BlankLink){graph, source, hash});
    }
    for (size_t end = END_SUBJECT; end <= END_OBJECT; end++) {
        if (statement->ends[end] != NOT_BLANK) {
            uint32_t node = index_in_cluster(namer, statement->ends[end]);
            uint64_t role = blank_hash(HASH_ROLE, hash, end, 0);
            add_link(namer, (BlankLink){source, node, role});
            add_member(namer, (BlankMember){node, graph, role});
        }
    }
}

static void add_statement(BlankNamer *namer, const Statement *statement)
{
    if (statement->ends[END_GRAPH] != NOT_BLANK) {
        add_to_blank_graph(namer, statement);
        return;
    }
    BlankCluster *cluster = &namer->cluster;
    uint64_t hash = statement->hashes.quad;
    uint32_t node = index_in_cluster(namer, first_node(statement->ends));
    if (statement->ends[END_OBJECT] == NOT_BLANK) {
        cluster->nodes[node].colour += hash;
        return;
    }
    uint32_t object = index_in_cluster(namer, statement->ends[END_OBJECT]);
    if (statement->ends[END_SUBJECT] == NOT_BLANK) {
        cluster->nodes[object].referrers += hash;
        cluster->nodes[object].referrer_count++;
    } else {
        add_link(namer, (BlankLink){node, object, hash});
    }
    if (statement->hashes.graph) {
        add_member(namer, (BlankMember){object, NOT_BLANK, statement->hashes.graph});
    }
}

static bool end_cluster(BlankNamer *namer, uint32_t number, Error *error)
{
    BlankCluster *cluster = &namer->cluster;
    blank_cluster_colour(cluster, &namer->scratch);
    arena_reset(&namer->scratch);
    blank_cluster_break_ties(cluster, &namer->scratch);
    arena_reset(&namer->scratch);
    uint64_t digest = blank_cluster_digest(cluster);
    for (uint32_t i = 0; i < cluster->node_count; i++) {
        if (cluster->nodes[i].number == NOT_BLANK) {
            continue;
        }
        Coloured coloured = {htobe64(cluster->nodes[i].colour), htobe64(digest), number,
                             cluster->nodes[i].number};
        TRY(sorter_add(namer->colours, BYTES_OF(coloured), error));
    }
    cluster->node_count = cluster->link_count = 0;
    cluster->member_count = 0;
    return true;
}

static void free_clusters(BlankNamer *namer)
{
    sorter_free(namer->statements);
    free(namer->groups);
    free(namer->cluster.nodes);
    free(namer->cluster.links);
    free(namer->cluster.members);
    namer->statements = NULL;
    namer->groups = NULL;
    namer->cluster = (BlankCluster){0};
}

static bool colour_clusters(BlankNamer *namer, Error *error)
{
    uint32_t current = 0;
    Slice record;
    Step step;
    while ((step = sorter_next(namer->statements, &record, error)) == STEP_ROW) {
        Statement statement;
        memcpy(&statement, record.data, sizeof statement);
        TRY(statement.cluster == current || !namer->cluster.node_count ||
            end_cluster(namer, current, error));
        current = statement.cluster;
        add_statement(namer, &statement);
    }
    TRY(step == STEP_END && end_cluster(namer, current, error));
    free_clusters(namer);
    return true;
}

/* Nodes of one colour in different clusters are told apart by the clusters' digests, except for the
 * first, and then by a count. So no two names are made of the same three numbers. */
static bool make_names(BlankNamer *namer, Error *error)
{
    namer->names = memory_allocate(namer->node_count, NAME_SIZE);
    Coloured previous = {0};
    uint64_t first_digest = 0;
    uint64_t rank = 0;
    Slice record;
    Step step;
    for (bool is_first = true; (step = sorter_next(namer->colours, &record, error)) == STEP_ROW;
         is_first = false) {
        Coloured node;
        memcpy(&node, record.data, sizeof node);
        bool is_new_colour = is_first || node.colour != previous.colour;
        first_digest = is_new_colour ? node.digest : first_digest;
        rank = is_new_colour || node.digest != previous.digest ? 0 : rank + 1;
        previous = node;

        /* Any but the first digest is above another, so it is not zero. */
        uint64_t words[] = {node.colour, node.digest == first_digest ? 0 : node.digest,
                            htobe64(rank)};
        struct sha256_ctx hash = namer->scope;
        sha256_update(&hash, sizeof words, (const uint8_t *)words);
        sha256_digest(&hash, NAME_SIZE, namer->names[node.node]);
    }
    sorter_free(namer->colours);
    namer->colours = NULL;
    return step == STEP_END;
}

static bool pass_on(BlankNamer *namer, Slice record, Slice ends_record, Error *error)
{
    Triple triple = {0};
    uint32_t ends[END_COUNT];
    memcpy(ends, ends_record.data, sizeof ends);
    arena_reset(&namer->scratch);
    TRY(ntriples_parse(&namer->scratch, slice_drop(record, sizeof(Hashes)), &triple, error));
    Term *terms[] = {&triple.subject, &triple.object, &triple.graph};
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        if (ends[i] != NOT_BLANK) {
            buffer_clear(&namer->line);
            buffer_append_char(&namer->line, 'b');
            buffer_append_hex(&namer->line, namer->names[ends[i]], NAME_SIZE);
            terms[i]->value = arena_copy(&namer->scratch, buffer_slice(&namer->line));
        }
    }
    return sink_take(namer->sink, &triple, error);
}

static bool pass_all_on(BlankNamer *namer, Error *error)
{
    SpoolCursor triples = spool_read(&namer->triples);
    SpoolCursor ends = spool_read(&namer->ends);
    bool is_passed = true;
    for (uint32_t i = 0; is_passed && i < namer->triple_count; i++) {
        Slice record;
        Slice ends_record;
        is_passed = spool_next(&triples, &record, error) == STEP_ROW &&
                    spool_next(&ends, &ends_record, error) == STEP_ROW &&
                    pass_on(namer, record, ends_record, error);
    }
    spool_cursor_free(&triples);
    spool_cursor_free(&ends);
    return is_passed;
}

bool blank_namer_finish(BlankNamer *namer, Error *error)
{
    return !namer->triple_count || (find_clusters(namer, error) && colour_clusters(namer, error) &&
                                    make_names(namer, error) && pass_all_on(namer, error));
}

void blank_namer_free(BlankNamer *namer)
{
    if (!namer) {
        return;
    }
    free_clusters(namer);
    sorter_free(namer->labels);
    sorter_free(namer->colours);
    spool_free(&namer->triples);
    spool_free(&namer->ends);
    buffer_free(&namer->line);
    arena_free(&namer->scratch);
    free(namer->names);
    free(namer);
}

Slice blank_name_in(Slice text)
{
    if (text.length <= BLANK_NAME_LENGTH) {
        return SLICE("");
    }
    Slice lead = slice_take(text, text.length - BLANK_NAME_LENGTH);
    Slice name = slice_drop(text, lead.length);
    bool is_name = name.data[0] == 'b' &&
                   (slice_equal(lead, SLICE("_:")) || slice_ends_with(lead, SLICE(SKOLEM_PATH)));
    for (size_t i = 1; is_name && i < name.length; i++) {
        char digit = name.data[i];
        is_name = (digit >= '0' && digit <= '9') || (digit >= 'a' && digit <= 'f');
    }
    return is_name ? name : SLICE("");
}
