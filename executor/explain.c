#include "executor/explain.h"

#include "base/printable.h"
#include "executor/explain_label.h"
#include "executor/other_reads.h"
#include "executor/prepared.h"

#include <inttypes.h>
#include <jansson.h>

bool explain_analyze(PreparedQuery *query, Error *error)
{
    int64_t start = clock_ticks();
    Rows *rows = query_open(query, error);
    TRY(rows);
    const Term *row = NULL;
    uint64_t count = 0;
    Step step;
    while ((step = rows_next(rows, &row, error)) == STEP_ROW) {
        count++;
    }
    rows_close(rows);
    if (query_plan(query)->is_pass_through) {
        NodeState *root = query->execution.states.items[0];
        root->rows = count;
        root->requests = 1;
        root->microseconds = clock_ticks() - start;
    }
    return step == STEP_END;
}

typedef struct {
    const Execution *execution;
    bool *is_shown; /* By number. */
    Arena arena;
} Explainer;

static void explainer_start(Explainer *explainer, const PreparedQuery *query)
{
    *explainer = (Explainer){.execution = &query->execution};
    explainer->is_shown = ARENA_ARRAY(&explainer->arena, bool, query->execution.states.count + 1);
}

static bool was_shown(Explainer *explainer, const NodeState *state)
{
    bool answer = explainer->is_shown[state->number];
    explainer->is_shown[state->number] = true;
    return answer;
}

static bool is_request(const PlanNode *node)
{
    return node->kind == PLAN_REQUEST || node->kind == PLAN_SERVICE;
}

static size_t count_requests(const Execution *execution)
{
    size_t count = 0;
    for (size_t i = 0; i < execution->states.count; i++) {
        count += is_request(execution->states.items[i]->node);
    }
    return count;
}

static Slice backend_name(const Explainer *explainer, const PlanNode *node)
{
    return explainer->execution->catalog->backends.items[node->request->backend].name;
}

/* Text */

static void write_heading(Buffer *out, Explainer *explainer, const NodeState *state)
{
    const PlanNode *node = state->node;
    Slice detail = explain_label_detail(&explainer->arena, node);
    buffer_append_text(out, explain_label_operator(node));
    if (is_request(node) || state->parents > 1) {
        buffer_format(out, " [%zu]", state->number);
    }
    if (node->kind == PLAN_REQUEST) {
        buffer_format(out, " to %.*s%s", SLICE_ARGS(backend_name(explainer, node)),
                      explainer->execution->plan->is_pass_through ? ", unchanged" : "");
    }
    buffer_format(out, "%s%.*s", detail.length ? " " : "", SLICE_ARGS(detail));
}

static void write_measures(Buffer *out, const NodeState *state)
{
    buffer_format(out, "  (%" PRIu64 " row%s, %.1f ms", state->rows, state->rows == 1 ? "" : "s",
                  (double)state->microseconds / 1000);
    if (is_request(state->node) && state->requests != 1) {
        buffer_format(out, ", sent %" PRIu64 " times", state->requests);
    }
    buffer_append_char(out, ')');
}

/* `margin` holds the lines that lead down to later siblings of the node's ancestors. */
static void write_tree(Buffer *out, Explainer *explainer, const PlanNode *node, Buffer *margin)
{
    const NodeState *state = execution_state(explainer->execution, node);
    if (was_shown(explainer, state)) {
        buffer_format(out, "%s [%zu] again\n", explain_label_operator(node), state->number);
        return;
    }
    write_heading(out, explainer, state);
    if (explainer->execution->is_analyzed) {
        write_measures(out, state);
    }
    buffer_append_char(out, '\n');
    size_t count = node->inputs.count + node->tests.count;
    size_t length = margin->length;
    for (size_t i = 0; i < count; i++) {
        bool is_last = i + 1 == count;
        buffer_format(out, "# %s%s", buffer_string(margin), is_last ? "└─ " : "├─ ");
        buffer_append_text(margin, is_last ? "   " : "│  ");
        if (i < node->inputs.count) {
            write_tree(out, explainer, node->inputs.items[i], margin);
        } else {
            const ExistsTest *test = &node->tests.items[i - node->inputs.count];
            buffer_format(out, "?%.*s if exists: ", SLICE_ARGS(test->variable));
            write_tree(out, explainer, test->plan, margin);
        }
        margin->length = length;
    }
}

static void write_plan(Buffer *out, const PreparedQuery *query)
{
    const Execution *execution = &query->execution;
    Explainer explainer;
    explainer_start(&explainer, query);
    Buffer margin = buffer_unbounded(); /* A few bytes for each level of the plan. */
    Slice other_reads = other_reads_list(&explainer.arena, execution->plan);
    if (query->version && other_reads.length) {
        buffer_format(out, "# not only the past of the chosen version; it reads: %s\n",
                      other_reads.data);
    }
    buffer_append_text(out, "# ");
    write_tree(out, &explainer, execution->plan->root, &margin);
    buffer_free(&margin);
    for (size_t i = 0; i < execution->states.count; i++) {
        const NodeState *state = execution->states.items[i];
        if (!is_request(state->node)) {
            continue;
        }
        if (execution->states.count > 1) {
            buffer_append_text(out, "\n# ");
            write_heading(out, &explainer, state);
            buffer_append_char(out, '\n');
        }
        buffer_append(out, slice_trim(state->node->request->text));
        buffer_append_char(out, '\n');
    }
    arena_free(&explainer.arena);
}

/* A string or an IRI means the same with its escapes, so a request still runs as printed. */
void explain_write_text(Buffer *out, const PreparedQuery *query)
{
    Buffer plan = buffer_new(out->maximum);
    write_plan(&plan, query);
    printable_append(out, buffer_slice(&plan), PRINTABLE_TEXT);
    out->overflowed |= plan.overflowed;
    buffer_free(&plan);
}

/* JSON */

static json_t *json_of(Slice text)
{
    return json_stringn(text.length ? text.data : "", text.length);
}

static void add_particulars(json_t *object, Explainer *explainer, const NodeState *state)
{
    const PlanNode *node = state->node;
    Slice detail = explain_label_detail(&explainer->arena, node);
    json_t *variables = json_array();
    for (size_t i = 0; i < node->variables.count; i++) {
        json_array_append_new(variables, json_of(node->variables.items[i]));
    }
    json_object_set_new(object, "variables", variables);
    if (detail.length) {
        json_object_set_new(object, "detail", json_of(detail));
    }
    if (node->kind == PLAN_REQUEST) {
        json_object_set_new(object, "backend", json_of(backend_name(explainer, node)));
    }
    if (is_request(node)) {
        json_object_set_new(object, "sparql", json_of(node->request->text));
    }
    if (explainer->execution->is_analyzed) {
        json_object_set_new(object, "rows", json_integer((json_int_t)state->rows));
        json_object_set_new(object, "milliseconds", json_real((double)state->microseconds / 1000));
    }
    if (explainer->execution->is_analyzed && is_request(node)) {
        json_object_set_new(object, "sent", json_integer((json_int_t)state->requests));
    }
}

static json_t *json_of_node(Explainer *explainer, const PlanNode *node)
{
    const NodeState *state = execution_state(explainer->execution, node);
    bool is_reused = was_shown(explainer, state);
    json_t *object = json_pack("{s:I, s:s}", "id", (json_int_t)state->number, "operator",
                               is_reused ? "reuse" : explain_label_operator(node));
    if (is_reused) {
        return object;
    }
    add_particulars(object, explainer, state);
    json_t *inputs = json_array();
    for (size_t i = 0; i < node->inputs.count; i++) {
        json_array_append_new(inputs, json_of_node(explainer, node->inputs.items[i]));
    }
    for (size_t i = 0; i < node->tests.count; i++) {
        json_t *test = json_of_node(explainer, node->tests.items[i].plan);
        json_object_set_new(test, "exists", json_of(node->tests.items[i].variable));
        json_array_append_new(inputs, test);
    }
    json_object_set_new(object, "inputs", inputs);
    return object;
}

static int append_json(const char *bytes, size_t length, void *out)
{
    buffer_append(out, (Slice){bytes, length});
    return 0;
}

void explain_write_json(Buffer *out, const PreparedQuery *query)
{
    static const char *const forms[] = {
        [SHAPE_SOLUTIONS] = "solutions", [SHAPE_BOOLEAN] = "boolean", [SHAPE_GRAPH] = "graph"};
    const Plan *plan = query_plan(query);
    Explainer explainer;
    explainer_start(&explainer, query);
    json_t *document =
        json_pack("{s:s, s:b, s:I, s:o}", "form", forms[plan->shape], "pass_through",
                  plan->is_pass_through, "requests", (json_int_t)count_requests(&query->execution),
                  "plan", json_of_node(&explainer, plan->root));
    json_t *reads = json_array();
    for (Slice rest = other_reads_list(&explainer.arena, plan); rest.length;) {
        json_array_append_new(reads, json_of(slice_trim(slice_split(&rest, ','))));
    }
    json_object_set_new(document, "reads", reads);
    json_dump_callback(document, append_json, out, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
    buffer_append_char(out, '\n');
    json_decref(document);
    arena_free(&explainer.arena);
}
