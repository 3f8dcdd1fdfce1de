#include "archive/build/bulk_load.h"

#include "base/map.h"
#include "base/memory.h"
#include "base/sorter.h"
#include "store/profiles/encoding.h"

#include <stdlib.h>

/* A blank node, in a forest whose trees are the connected components. */
typedef struct ComponentNode {
    struct ComponentNode *parent;
    size_t size;
} ComponentNode;

struct BulkLoad {
    const StoreProfile *profile;
    Loader *loader;
    Slice graph;
    size_t sort_memory;
    Buffer line;
    Arena arena;
    Map nodes;
    Sorter
        *held; /* Each line is the address of one of its nodes, its graph, a space and a triple. */
};

BulkLoad *bulk_load_new(Store *target, Task *task, Slice graph, size_t sort_memory, Error *error)
{
    Loader *loader = loader_new(target, task, error);
    if (!loader) {
        return NULL;
    }
    BulkLoad *load = memory_allocate(1, sizeof *load);
    *load = (BulkLoad){
        .profile = store_presumed_profile(target),
        .loader = loader,
        .graph = graph,
        .sort_memory = sort_memory,
        .line = buffer_new(GIB),
        .held = sorter_new(sort_memory),
    };
    return load;
}

void bulk_load_write_triple(Buffer *out, const StoreProfile *profile, const Triple *triple)
{
    Arena arena = {0};
    Triple plain = triple_to_stored(&arena, profile, triple);
    plain.subject = triple->subject.kind == TERM_BLANK ? triple->subject : plain.subject;
    plain.object = triple->object.kind == TERM_BLANK ? triple->object : plain.object;
    triple_write(out, &plain);
    arena_free(&arena);
}

static ComponentNode *root_of(ComponentNode *node)
{
    while (node->parent) {
        node = node->parent;
    }
    return node;
}

static ComponentNode *find_component(BulkLoad *load, const Term *term)
{
    ComponentNode *node = map_get(&load->nodes, term->value);
    if (!node) {
        node = ARENA_NEW(&load->arena, ComponentNode);
        node->size = 1;
        map_put(&load->arena, &load->nodes, arena_copy(&load->arena, term->value), node);
    }
    return root_of(node);
}

static ComponentNode *connect_nodes(BulkLoad *load, const Triple *triple)
{
    const Term *subject = &triple->subject;
    const Term *object = &triple->object;
    ComponentNode *a = find_component(load, subject->kind == TERM_BLANK ? subject : object);
    ComponentNode *b = find_component(load, object->kind == TERM_BLANK ? object : subject);
    ComponentNode *larger = a->size >= b->size ? a : b;
    if (a != b) {
        (larger == a ? b : a)->parent = larger;
        larger->size = a->size + b->size;
    }
    return larger;
}

static void start_line(BulkLoad *load, const ComponentNode *node)
{
    buffer_clear(&load->line);
    buffer_append(&load->line, (Slice){(const char *)&node, sizeof node});
}

static ComponentNode *split_line(Slice *line)
{
    ComponentNode *node = NULL;
    memcpy(&node, line->data, sizeof node);
    *line = slice_drop(*line, sizeof node);
    return node;
}

bool bulk_load_add(BulkLoad *load, const Triple *triple, Error *error)
{
    bool is_held = triple_has_blank_node(triple);
    Slice graph = triple->graph.kind == TERM_IRI ? triple->graph.value : load->graph;
    buffer_clear(&load->line);
    if (is_held) {
        start_line(load, connect_nodes(load, triple));
        buffer_append(&load->line, graph);
        buffer_append_char(&load->line, ' ');
    }
    bulk_load_write_triple(&load->line, load->profile, triple);
    TRY(buffer_check(&load->line, "a triple", error));
    Slice line = buffer_slice(&load->line);
    return is_held ? sorter_add(load->held, line, error)
                   : loader_add_line(load->loader, graph, line, error);
}

static bool sort_by_component(BulkLoad *load, Sorter *components, Error *error)
{
    Slice line;
    Step step;
    while ((step = sorter_next(load->held, &line, error)) == STEP_ROW) {
        start_line(load, root_of(split_line(&line)));
        buffer_append(&load->line, line);
        TRY(sorter_add(components, buffer_slice(&load->line), error));
    }
    return step == STEP_END;
}

static bool send_components(BulkLoad *load, Sorter *components, Error *error)
{
    const ComponentNode *current = NULL;
    Slice line;
    Step step;
    while ((step = sorter_next(components, &line, error)) == STEP_ROW) {
        const ComponentNode *component = split_line(&line);
        if (component != current) {
            TRY(loader_release(load->loader, error));
            loader_hold(load->loader);
            current = component;
        }
        Slice graph = slice_split(&line, ' ');
        TRY(loader_add_line(load->loader, graph, line, error));
    }
    return step == STEP_END && loader_release(load->loader, error);
}

bool bulk_load_finish(BulkLoad *load, Error *error)
{
    Sorter *components = sorter_new(load->sort_memory);
    bool ok = sort_by_component(load, components, error) &&
              send_components(load, components, error) && loader_flush(load->loader, error);
    sorter_free(components);
    return ok;
}

void bulk_load_free(BulkLoad *load)
{
    if (load) {
        loader_free(load->loader);
        sorter_free(load->held);
        buffer_free(&load->line);
        arena_free(&load->arena);
        free(load);
    }
}
