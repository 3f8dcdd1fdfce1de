#include "archive/build/bulk_load.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/sorter.h"
#include "store/profiles/encoding.h"

#include <stdlib.h>

/* A blank node, in a forest whose trees are the connected pieces. */
typedef struct Node {
    struct Node *parent;
    size_t size;
} Node;

struct Shipment {
    const StoreProfile *profile;
    Loader *loader;
    Slice graph;
    size_t sort_memory;
    Buffer line;
    Arena arena;
    Map nodes;
    Sorter *held; /* Each line starts with the address of one of its nodes. */
};

Shipment *shipment_new(Store *target, Task *task, Slice graph, size_t sort_memory, Error *error)
{
    Loader *loader = loader_new(target, task, error);
    if (!loader) {
        return NULL;
    }
    Shipment *shipment = memory_allocate(1, sizeof *shipment);
    *shipment = (Shipment){
        .profile = store_presumed_profile(target),
        .loader = loader,
        .graph = graph,
        .sort_memory = sort_memory,
        .line = buffer_new(GIB),
        .held = sorter_new(sort_memory),
    };
    return shipment;
}

void shipment_spell(Buffer *out, const StoreProfile *profile, const Triple *triple)
{
    Arena arena = {0};
    Triple plain = triple_to_stored(&arena, profile, triple);
    plain.subject = triple->subject.kind == TERM_BLANK ? triple->subject : plain.subject;
    plain.object = triple->object.kind == TERM_BLANK ? triple->object : plain.object;
    triple_write(out, &plain);
    arena_free(&arena);
}

static Node *root_of(Node *node)
{
    while (node->parent) {
        node = node->parent;
    }
    return node;
}

static Node *find_piece(Shipment *shipment, const Term *term)
{
    Node *node = map_get(&shipment->nodes, term->value);
    if (!node) {
        node = ARENA_NEW(&shipment->arena, Node);
        node->size = 1;
        map_put(&shipment->arena, &shipment->nodes, arena_copy(&shipment->arena, term->value),
                node);
    }
    return root_of(node);
}

static Node *connect_nodes(Shipment *shipment, const Triple *triple)
{
    const Term *subject = &triple->subject;
    const Term *object = &triple->object;
    Node *a = find_piece(shipment, subject->kind == TERM_BLANK ? subject : object);
    Node *b = find_piece(shipment, object->kind == TERM_BLANK ? object : subject);
    Node *larger = a->size >= b->size ? a : b;
    if (a != b) {
        (larger == a ? b : a)->parent = larger;
        larger->size = a->size + b->size;
    }
    return larger;
}

static void start_line(Shipment *shipment, const Node *node)
{
    buffer_clear(&shipment->line);
    buffer_append(&shipment->line, (Slice){(const char *)&node, sizeof node});
}

static Node *split_line(Slice *line)
{
    Node *node = NULL;
    memcpy(&node, line->data, sizeof node);
    *line = slice_drop(*line, sizeof node);
    return node;
}

bool shipment_add(Shipment *shipment, const Triple *triple, Error *error)
{
    bool is_held = triple_has_blank_node(triple);
    buffer_clear(&shipment->line);
    if (is_held) {
        start_line(shipment, connect_nodes(shipment, triple));
    }
    shipment_spell(&shipment->line, shipment->profile, triple);
    TRY(buffer_check(&shipment->line, "a triple", error));
    Slice line = buffer_slice(&shipment->line);
    return is_held ? sorter_add(shipment->held, line, error)
                   : loader_add_line(shipment->loader, shipment->graph, line, error);
}

static bool sort_by_piece(Shipment *shipment, Sorter *pieces, Error *error)
{
    Slice line;
    Step step;
    while ((step = sorter_next(shipment->held, &line, error)) == STEP_ROW) {
        start_line(shipment, root_of(split_line(&line)));
        buffer_append(&shipment->line, line);
        TRY(sorter_add(pieces, buffer_slice(&shipment->line), error));
    }
    return step == STEP_END;
}

static bool send_pieces(Shipment *shipment, Sorter *pieces, Error *error)
{
    const Node *current = NULL;
    Slice line;
    Step step;
    while ((step = sorter_next(pieces, &line, error)) == STEP_ROW) {
        const Node *piece = split_line(&line);
        if (piece != current) {
            TRY(loader_release(shipment->loader, error));
            loader_hold(shipment->loader);
            current = piece;
        }
        TRY(loader_add_line(shipment->loader, shipment->graph, line, error));
    }
    return step == STEP_END && loader_release(shipment->loader, error);
}

bool shipment_finish(Shipment *shipment, Error *error)
{
    Sorter *pieces = sorter_new(shipment->sort_memory);
    bool ok = sort_by_piece(shipment, pieces, error) && send_pieces(shipment, pieces, error) &&
              loader_flush(shipment->loader, error);
    sorter_free(pieces);
    return ok;
}

void shipment_free(Shipment *shipment)
{
    if (shipment) {
        loader_free(shipment->loader);
        sorter_free(shipment->held);
        buffer_free(&shipment->line);
        arena_free(&shipment->arena);
        free(shipment);
    }
}
