#include "cli/shared/resource_output.h"

#include "present/blank_node_text.h"
#include "rdf/blank/namer.h"
#include "rdf/syntax/ntriples.h"

bool argument_iri(const History *history, Slice argument, Slice *iri, Error *error)
{
    if (blank_name_in(argument).length) {
        *iri = argument;
        return true;
    }
    /* An export writes what may not stand in an IRI as an escape. */
    Term term;
    if (slice_starts_with(argument, SLICE("<")) &&
        ntriples_parse_term(history->arena, argument, &term, &(Error){0})) {
        *iri = term.value;
        return true;
    }
    Labels labels = labels_new(history);
    *iri = labels_read_name(&labels, argument);
    return iri->length ||
           FAIL(error, ERROR_USAGE,
                "\"%.*s\" is neither a whole IRI nor a name with a configured prefix",
                SLICE_ARGS(argument));
}

bool option_narrow(const Invocation *invocation, const char *option, const History *history,
                   History *narrowed, Error *error)
{
    Slice name = invocation_value(invocation, option);
    *narrowed = *history;
    /* A whole IRI whose scheme is also a prefix is taken as it stands. */
    if (history_narrow(narrowed, name, &(Error){0})) {
        return true;
    }
    return argument_iri(history, name, &name, error) && history_narrow(narrowed, name, error);
}

Map resource_split(Arena *arena, const Triples *quads)
{
    Map graphs = {0};
    for (size_t i = 0; i < quads->count; i++) {
        Graph *graph = map_get(&graphs, quads->items[i].graph.value);
        if (!graph) {
            graph = ARENA_NEW(arena, Graph);
            graph->arena = arena;
            map_put(arena, &graphs, quads->items[i].graph.value, graph);
        }
        graph_add(graph, &quads->items[i]);
    }
    return graphs;
}

Slice resource_line(const Labels *labels, const Graph *graph, const Triple *triple, Slice resource,
                    Triples *covered)
{
    bool is_own = slice_equal(triple->subject.value, resource) ||
                  slice_equal(triple->subject.value, blank_name_in(resource));
    Slice subject = is_own ? (Slice){0} : labels_term(labels, &triple->subject);
    Slice noun = labels_noun(labels, triple->predicate.value);
    Slice value = blank_node_value(labels, graph, &triple->object, covered);
    return arena_format(labels->arena, "%.*s%s%.*s: %.*s", SLICE_ARGS(subject), is_own ? "" : " ",
                        SLICE_ARGS(noun), SLICE_ARGS(value));
}

static void print_line(Style style, const char *lead, Slice text)
{
    output_styled(style, "%s%.*s", lead, SLICE_ARGS(text));
    output_format("\n");
}

static void print_heading(Arena *arena, const Version *version)
{
    Slice parts[] = {version_brief_date(arena, version), version->author,
                     version_subject_line(version)};
    Slice heading = version->label;
    for (size_t i = 0; i < 3; i++) {
        if (parts[i].length) {
            heading = arena_format(arena, "%.*s  %.*s", SLICE_ARGS(heading), SLICE_ARGS(parts[i]));
        }
    }
    print_line(STYLE_BOLD, "", heading);
}

/* Prints the statements of `state` that are, or that hold, one of `chosen`. */
static void print_statements(const Labels *labels, Slice resource, const Triples *state,
                             const Triples *chosen, Style style, const char *lead)
{
    Map graphs = resource_split(labels->arena, state);
    Graph wanted = {.arena = labels->arena};
    graph_add_all(&wanted, chosen);
    Graph shown = {.arena = labels->arena};
    for (int is_blank = 0; is_blank < 2; is_blank++) {
        for (size_t i = 0; i < state->count; i++) {
            const Triple *triple = &state->items[i];
            if ((triple->subject.kind == TERM_BLANK) != is_blank ||
                graph_contains(&shown, triple)) {
                continue;
            }
            Triples covered = {0};
            Slice line = resource_line(labels, map_get(&graphs, triple->graph.value), triple,
                                       resource, &covered);
            if (triple->graph.kind != TERM_NONE) {
                Slice name = labels_graph(labels, &triple->graph);
                line = arena_format(labels->arena, "%.*s  in graph %.*s", SLICE_ARGS(line),
                                    SLICE_ARGS(name));
            }
            bool is_chosen = graph_contains(&wanted, triple);
            for (size_t j = 0; j < covered.count; j++) {
                is_chosen |= graph_contains(&wanted, &covered.items[j]);
            }
            graph_add_all(&shown, &covered);
            if (is_chosen) {
                print_line(style, lead, line);
            }
        }
    }
}

bool resource_print_timeline(const Invocation *invocation, const History *history,
                             const Timeline *timeline, bool shows_states, Error *error)
{
    if (invocation_has(invocation, "json")) {
        json_t *json = timeline_json(history, timeline, error);
        TRY(json);
        output_json(json);
        return true;
    }
    Labels labels;
    TRY(timeline_labels(history, timeline, &labels, error));
    for (size_t i = 0; i < timeline->events.count; i++) {
        const Event *event = &timeline->events.items[i];
        output_write(i ? SLICE("\n") : SLICE(""));
        print_heading(history->arena, event->version);
        if (shows_states) {
            print_statements(&labels, timeline->iri, &event->state, &event->state, STYLE_PLAIN,
                             "  ");
            output_write(event->state.count ? SLICE("") : SLICE("  (nothing)\n"));
            continue;
        }
        if (i) {
            print_statements(&labels, timeline->iri, &event[-1].state, &event->delta.removed,
                             STYLE_RED, "  - ");
        }
        print_statements(&labels, timeline->iri, &event->state, &event->delta.added, STYLE_GREEN,
                         "  + ");
    }
    return true;
}
