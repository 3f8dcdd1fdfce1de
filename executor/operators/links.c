#include "executor/operators/links.h"

#include "executor/tables/blank_check.h"

enum {
    START_SECTION = 1,
    FEW_LINKS = 2 * FEW_ROWS,
    FEW_STARTS = 8,   /* From so few, a crawl beats reading even a few links whole. */
    MOST_ROUNDS = 64, /* A long chain is fetched faster whole than a link at a time. */
};

static bool is_followed(const LinkSource *source, const Term *term)
{
    return source->follows_only_blanks ? term->kind == TERM_BLANK : term->kind != TERM_NONE;
}

/* Fetching by bindings */

typedef struct {
    PathLinks *links;
    RowSet asked; /* Numbers the terms, so that those of one round are a range. */
    Table round;
    Table next_round;
    size_t unrequested; /* Rows that show that the bindings were ignored. */
} Crawl;

static bool ask_next_round(Crawl *crawl, const Term *term, Error *error)
{
    bool is_new = false;
    TRY(row_set_add(&crawl->asked, (RowKey){term, 1, 0}, &is_new, NULL, error));
    return !is_new || table_add(&crawl->next_round, term, error);
}

static bool read_round(Crawl *crawl, Operator *input, Error *error)
{
    const LinkSource *source = &crawl->links->source;
    size_t end = crawl->asked.count;
    while (crawl->unrequested <= FEW_LINKS) {
        const Term *row = NULL;
        TRY(operator_next(input, &row, error));
        if (!row) {
            break;
        }
        size_t number = row_set_find(&crawl->asked, (RowKey){&row[source->from], 1, 0});
        if (number >= end || number < end - crawl->round.count) {
            crawl->unrequested++;
            continue;
        }
        TRY(table_add(&crawl->links->side.table, row, error));
        TRY(!is_followed(source, &row[source->to]) ||
            ask_next_round(crawl, &row[source->to], error));
    }
    return true;
}

/* Leaves the side whole if bindings served to the end. */
static bool run_crawl(Crawl *crawl, Execution *execution, Error *error)
{
    const LinkSource *source = &crawl->links->source;
    Slices variable = {&source->node->variables.items[source->from], 1, 1};
    for (size_t row = 0; row < source->starts->count; row++) {
        Term start = table_term(source->starts, row, 0);
        TRY(ask_next_round(crawl, &start, error));
    }
    for (size_t rounds = 0; crawl->next_round.count; rounds++) {
        table_free(&crawl->round);
        crawl->round = crawl->next_round;
        crawl->next_round = table_new(&execution->environment, 1);
        Bindings bindings = bindings_of(&crawl->round, &variable);
        if (rounds == MOST_ROUNDS || crawl->round.count > MOST_BINDING_ROWS ||
            !bindings_helps(bindings, execution_state(execution, source->node))) {
            return true;
        }
        Operator *input =
            operator_open(execution, source->node, (RowDemand){.bindings = bindings}, error);
        bool is_ok = input && read_round(crawl, input, error);
        operator_close(input);
        if (!is_ok || crawl->unrequested > FEW_LINKS) {
            return is_ok;
        }
    }
    crawl->links->side.is_whole = true;
    return true;
}

static bool fetch_by_bindings(PathLinks *links, Execution *execution, Error *error)
{
    Environment *environment = &execution->environment;
    Crawl crawl = {links, row_set_new(environment), table_new(environment, 1),
                   table_new(environment, 1), 0};
    side_close(&links->side);
    links->side.table = table_new(environment, links->source.node->variables.count);
    bool is_ok = run_crawl(&crawl, execution, error);
    row_set_free(&crawl.asked);
    table_free(&crawl.round);
    table_free(&crawl.next_round);
    return is_ok;
}

/* Fetching everything */

/* Reads the rest of the side, but drops the rows that no walk from the starts can use. */
static bool gather_reachable(PathLinks *links, RowSet *starts, Error *error)
{
    const LinkSource *source = &links->source;
    for (;;) {
        const Term *row = NULL;
        TRY(operator_next(links->side.input, &row, error));
        if (!row) {
            return true;
        }
        const Term *from = &row[source->from];
        if (is_followed(source, from) ||
            row_set_find(starts, (RowKey){from, 1, START_SECTION}) != NO_ROW) {
            TRY(table_add(&links->side.table, row, error));
        }
    }
}

static bool fetch(PathLinks *links, Operator *owner, RowSet *starts, Error *error)
{
    const LinkSource *source = &links->source;
    JoinSide *side = &links->side;
    RowDemand everything =
        operator_demand(owner, bindings_keep(owner->demand.bindings, &owner->node->keys));
    const NodeState *state = execution_state(owner->execution, source->node);
    bool can_crawl = source->starts && !everything.exists && state->bindable;
    bool crawls_first = can_crawl && source->starts->count <= FEW_STARTS && !state->shared &&
                        execution_reads_only_commits(owner->execution);
    if (!source->follows_only_blanks && !crawls_first) {
        TRY(side_open(side, owner, source->node, everything, error) &&
            side_gather_bindings(side, FEW_LINKS, error));
    }
    if (!side->is_whole && can_crawl) {
        TRY(fetch_by_bindings(links, owner->execution, error));
    }
    if (side->is_whole) {
        return true;
    }
    TRY(side->input || side_open(side, owner, source->node, everything, error));
    TRY(gather_reachable(links, starts, error));
    side_stop(side);
    return true;
}

/* Indexing */

typedef struct {
    PathLinks *links;
    Operator *owner;
    RowSet numbers; /* Of the vertices. */
    BlankCheck blank_check;
    Term *key; /* A term, then the owner's keys. */
} Indexer;

static bool find_vertex(Indexer *indexer, size_t row, size_t column, size_t *vertex, Error *error)
{
    PathLinks *links = indexer->links;
    table_read(&links->side.table, row, links->side.row);
    indexer->key[0] = links->side.row[column];
    columns_pick(links->key_columns, links->side.row, indexer->key + 1);
    RowKey key = {indexer->key, links->key_columns.count + 1, 0};
    bool is_new = false;
    TRY(blank_check_add(&indexer->blank_check, &indexer->numbers, key, &is_new, vertex, error));
    if (is_new) {
        LIST_PUSH(&indexer->owner->arena, &links->vertices,
                  (Vertex){(uint32_t)row, (uint32_t)column, 0, 0});
    }
    return true;
}

static bool index_rows(Indexer *indexer, RowSet *starts, Error *error)
{
    PathLinks *links = indexer->links;
    Operator *owner = indexer->owner;
    for (size_t row = links->side.table.count; row--;) {
        TRY(execution_step(owner->execution, error) && operator_hold(owner, 0, error));
        size_t start = 0;
        size_t end = 0;
        TRY(find_vertex(indexer, row, links->source.to, &end, error) &&
            find_vertex(indexer, row, links->source.from, &start, error));
        Vertex *vertex = &links->vertices.items[start];
        RowKey term = {indexer->key, 1, START_SECTION};
        TRY(blank_check_compare(&indexer->blank_check, term, error));
        if (!vertex->first && (!links->source.starts || row_set_find(starts, term) != NO_ROW)) {
            LIST_PUSH(&owner->arena, &links->starts, (uint32_t)start);
        }
        links->links[row] = (PathLink){(uint32_t)end, vertex->first};
        vertex->first = (uint32_t)row + 1;
    }
    links->reached = ARENA_ARRAY(&owner->arena, uint32_t, links->vertices.count + 1);
    return true;
}

static bool load(Indexer *indexer, RowSet *starts, Error *error)
{
    Operator *owner = indexer->owner;
    PathLinks *links = indexer->links;
    for (size_t i = 0; links->source.starts && i < links->source.starts->count; i++) {
        Term start = table_term(links->source.starts, i, 0);
        RowKey key = {&start, 1, START_SECTION};
        bool is_new = false;
        TRY(row_set_add(starts, key, &is_new, NULL, error) &&
            blank_check_note(&indexer->blank_check, key, error));
    }
    TRY(fetch(links, owner, starts, error));
    links->side.row = ARENA_ARRAY(&owner->arena, Term, links->side.table.width);
    links->links = ARENA_ARRAY(&owner->arena, PathLink, links->side.table.count + 1);
    return index_rows(indexer, starts, error) && operator_hold(owner, 0, error);
}

bool links_load(PathLinks *links, Operator *owner, LinkSource source, Error *error)
{
    Environment *environment = &owner->execution->environment;
    links->source = source;
    links->key_columns = columns_find(&owner->arena, &owner->node->keys, &source.node->variables);
    Indexer indexer = {links,
                       owner,
                       row_set_new(environment),
                       {.environment = environment},
                       ARENA_ARRAY(&owner->arena, Term, links->key_columns.count + 1)};
    RowSet starts = row_set_new(environment);
    bool is_ok = load(&indexer, &starts, error);
    row_set_free(&starts);
    row_set_free(&indexer.numbers);
    blank_check_free(&indexer.blank_check);
    return is_ok;
}

/* Walking */

Term links_term(const PathLinks *links, uint32_t vertex)
{
    const Vertex *place = &links->vertices.items[vertex];
    return table_term(&links->side.table, place->row, place->column);
}

void links_restart(PathLinks *links)
{
    links->walk++;
    links->reached_count = 0;
}

void links_reach(PathLinks *links, uint32_t vertex)
{
    if (links->vertices.items[vertex].mark != links->walk) {
        links->vertices.items[vertex].mark = links->walk;
        links->reached[links->reached_count++] = vertex;
    }
}

void links_follow(PathLinks *links, uint32_t vertex)
{
    for (uint32_t place = links->vertices.items[vertex].first; place;
         place = links->links[place - 1].next) {
        uint32_t end = links->links[place - 1].end;
        if (!links->source.follows_only_blanks || links_term(links, end).kind == TERM_BLANK) {
            links_reach(links, end);
        }
    }
}

void links_close(PathLinks *links)
{
    side_close(&links->side);
}
