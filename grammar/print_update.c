/* Updates. */
#include "grammar/printer.h"

static void put_target(Printer *printer, const char *before, const GraphTarget *target)
{
    static const char *const keywords[] = {[TARGET_GRAPH] = "GRAPH ",
                                           [TARGET_DEFAULT] = "DEFAULT",
                                           [TARGET_NAMED] = "NAMED",
                                           [TARGET_ALL] = "ALL"};
    put(printer, before);
    put(printer, keywords[target->kind]);
    if (target->kind == TARGET_GRAPH) {
        put_iri(printer, target->graph);
    }
}

static void put_quads(Printer *printer, const Quads *quads)
{
    put(printer, " {");
    for (size_t i = 0; i < quads->count; i++) {
        const Quad *quad = &quads->items[i];
        put(printer, "\n  ");
        if (quad->graph.kind) {
            put(printer, "GRAPH ");
            put_term(printer, &quad->graph);
            put(printer, " { ");
        }
        put_triple(printer, &quad->triple);
        put(printer, quad->graph.kind ? " }" : "");
    }
    put(printer, "\n}");
}

static void put_modify(Printer *printer, const Operation *operation)
{
    if (operation->with.length) {
        put(printer, "WITH ");
        put_iri(printer, operation->with);
        put(printer, "\n");
    }
    if (operation->deleted.count) {
        put(printer, "DELETE");
        put_quads(printer, &operation->deleted);
        put(printer, "\n");
    }
    if (operation->inserted.count || !operation->deleted.count) {
        put(printer, "INSERT");
        put_quads(printer, &operation->inserted);
        put(printer, "\n");
    }
    for (size_t i = 0; i < operation->using.count; i++) {
        put(printer, "USING ");
        put_source(printer, &operation->using.items[i]);
        put(printer, "\n");
    }
    put(printer, "WHERE ");
    put_group(printer, operation->where);
}

static void put_operation(Printer *printer, const Operation *operation)
{
    static const char *const keywords[] = {
        [OPERATION_LOAD] = "LOAD",
        [OPERATION_CLEAR] = "CLEAR",
        [OPERATION_DROP] = "DROP",
        [OPERATION_CREATE] = "CREATE",
        [OPERATION_ADD] = "ADD",
        [OPERATION_MOVE] = "MOVE",
        [OPERATION_COPY] = "COPY",
        [OPERATION_INSERT_DATA] = "INSERT DATA",
        [OPERATION_DELETE_DATA] = "DELETE DATA",
        [OPERATION_DELETE_WHERE] = "DELETE WHERE",
        [OPERATION_MODIFY] = "",
    };
    put(printer, keywords[operation->kind]);
    put(printer, operation->is_silent ? " SILENT" : "");
    switch (operation->kind) {
    case OPERATION_LOAD:
        put(printer, " ");
        put_iri(printer, operation->source.graph);
        if (operation->target.kind == TARGET_GRAPH) {
            put_target(printer, " INTO ", &operation->target);
        }
        break;
    case OPERATION_CLEAR:
    case OPERATION_DROP:
    case OPERATION_CREATE:
        put_target(printer, " ", &operation->target);
        break;
    case OPERATION_ADD:
    case OPERATION_MOVE:
    case OPERATION_COPY:
        put_target(printer, " ", &operation->source);
        put_target(printer, " TO ", &operation->target);
        break;
    case OPERATION_INSERT_DATA:
        put_quads(printer, &operation->inserted);
        break;
    case OPERATION_DELETE_DATA:
    case OPERATION_DELETE_WHERE:
        put_quads(printer, &operation->deleted);
        break;
    case OPERATION_MODIFY:
        put_modify(printer, operation);
        break;
    }
}

void print_update(Buffer *out, const Update *update)
{
    Printer printer = {.out = out};
    Slice base = {0};
    for (size_t i = 0; i < update->operations.count; i++) {
        const Operation *operation = &update->operations.items[i];
        put(&printer, i ? " ;\n" : "");
        if (!slice_equal(operation->base, base)) {
            base = operation->base;
            put(&printer, "BASE ");
            put_iri(&printer, base);
            put(&printer, "\n");
        }
        put_operation(&printer, operation);
    }
}
