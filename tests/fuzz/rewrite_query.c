/* Parse, print, parse and rewrite. Printing must be a fixed point, and every request that comes out
 * of the rewriter must be SPARQL that parses. The text is also read as a file of definitions. */
#include "grammar/definitions.h"
#include "grammar/prescan.h"
#include "grammar/print.h"
#include "tests/fuzz/fuzz.h"
#include "tests/sample_catalog.h"

/* Brackets that the printer adds may nest a text more deeply than it was written. */
static const ParseOptions SHALLOW = {.nesting = 12};
static const ParseOptions DEEP = {.nesting = 2000};

static bool reprint(Arena *arena, bool is_update, Slice text, const ParseOptions *options,
                    Slice *printed)
{
    Error error = {0};
    const Update *update = is_update ? parse_update(arena, text, options, &error) : NULL;
    const Query *query = is_update ? NULL : parse_query(arena, text, options, &error);
    REQUIRE((update || query) != (error.kind != ERROR_NONE));
    Buffer out = buffer_new(GIB);
    if (update) {
        print_update(&out, update);
    } else if (query) {
        print_query(&out, query);
    }
    *printed = buffer_finish(&out, arena);
    return update || query;
}

static void check_fixed_point(Arena *arena, bool is_update, Slice text)
{
    Slice first = {0};
    Slice second = {0};
    if (reprint(arena, is_update, text, &SHALLOW, &first)) {
        REQUIRE(reprint(arena, is_update, first, &DEEP, &second));
        REQUIRE(slice_equal(first, second));
    }
}

static void check_definitions(Arena *arena, Slice text)
{
    Error error = {0};
    const Definitions *definitions = parse_definitions(arena, text, NULL, &error);
    REQUIRE((definitions != NULL) != (error.kind != ERROR_NONE));
}

static void check_node(Arena *arena, Map *seen, const PlanNode *const *place)
{
    const PlanNode *node = *place;
    if (!map_put(arena, seen, (Slice){(const char *)place, sizeof *place}, NULL)) {
        return;
    }
    REQUIRE(slices_contain_all(&node->variables, &node->always_bound));
    if (node->kind == PLAN_REQUEST) {
        REQUIRE(parse_query(arena, node->request->text, &DEEP, &(Error){0}));
    }
    for (size_t i = 0; i < node->inputs.count; i++) {
        check_node(arena, seen, (const PlanNode *const *)&node->inputs.items[i]);
    }
    for (size_t i = 0; i < node->tests.count; i++) {
        check_node(arena, seen, (const PlanNode *const *)&node->tests.items[i].plan);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static Sample sample;
    static RewriteOptions options;
    if (!options.catalog) {
        options = sample_open(&sample, 3);
        options.parse.nesting = SHALLOW.nesting;
    }
    Slice text = fuzz_input(data, size);
    Arena arena = {0};
    prescan_text(text);
    check_fixed_point(&arena, false, text);
    check_fixed_point(&arena, true, text);
    check_definitions(&arena, text);

    Error error = {0};
    options.push_down = (PushDown)(size % 3);
    const Plan *plan = rewrite_text(&arena, text, &options, &error);
    REQUIRE((plan != NULL) != (error.kind != ERROR_NONE));
    if (plan && !plan->is_pass_through) {
        check_node(&arena, &(Map){0}, (const PlanNode *const *)&plan->root);
    }
    arena_free(&arena);
    return 0;
}
