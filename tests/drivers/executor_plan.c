/* Plans a query against the catalog of tests/sample_catalog.h.
 *
 *   executor_plan QUERY                     prints the operators and the requests
 *   executor_plan QUERY VERSIONS ROUNDS     prints the microseconds that one planning takes */
#include "executor/explain_label.h"
#include "tests/sample_catalog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void print_node(const Catalog *catalog, const PlanNode *node, int depth)
{
    printf("# %*s%s", 2 * depth, "", explain_label_operator(node));
    if (node->kind == PLAN_REQUEST) {
        printf(" to %s", catalog->backends.items[node->request->backend].name.data);
    }
    printf("\n");
    if (node->request) {
        printf("%.*s\n", SLICE_ARGS(node->request->text));
    }
    for (size_t i = 0; i < node->inputs.count; i++) {
        print_node(catalog, node->inputs.items[i], depth + 1);
    }
    for (size_t i = 0; i < node->tests.count; i++) {
        print_node(catalog, node->tests.items[i].plan, depth + 1);
    }
}

static double time_planning(Slice text, const RewriteOptions *options, long rounds)
{
    int64_t start = clock_ticks();
    for (long round = 0; round < rounds; round++) {
        Arena arena = {0};
        rewrite_text(&arena, text, options, &(Error){0});
        arena_free(&arena);
    }
    return (double)(clock_ticks() - start) / (double)rounds;
}

int main(int argc, char **argv)
{
    if (argc != 2 && argc != 4) {
        return 2;
    }
    Sample sample;
    RewriteOptions options = sample_open(&sample, argc == 4 ? strtoul(argv[2], NULL, 10) : 3);
    /* It is left out of the queries that range over all datasets. */
    if (strstr(argv[1], "<zoos>")) {
        sample_add_named_graphs(&sample);
    }
    Arena arena = {0};
    Error error = {0};
    const Plan *plan = rewrite_text(&arena, slice_of(argv[1]), &options, &error);
    if (!plan) {
        printf("# error: %s\n", error.message);
    } else if (argc == 4) {
        printf("%.2f\n", time_planning(slice_of(argv[1]), &options, strtol(argv[3], NULL, 10)));
    } else {
        print_node(options.catalog, plan->root, 0);
    }
    arena_free(&arena);
    sample_close(&sample);
    return 0;
}
