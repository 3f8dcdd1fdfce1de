#include "proxy/memento/memento.h"

#include "proxy/http/date.h"
#include "proxy/http/link.h"
#include "proxy/http/response.h"
#include "proxy/service/lookup.h"

#include <stdlib.h>

#define FOUND 302

static int compare_dates(const void *a, const void *b)
{
    const Version *left = *(const Version *const *)a;
    const Version *right = *(const Version *const *)b;
    if (left->date != right->date) {
        return left->date < right->date ? -1 : 1;
    }
    return (left->position > right->position) - (left->position < right->position);
}

Versions memento_list(Arena *arena, const Original *original)
{
    Versions list = {0};
    for (size_t i = 0; i < original->states.count; i++) {
        if (original->states.items[i]->has_date) {
            LIST_PUSH(arena, &list, original->states.items[i]);
        }
    }
    if (list.count) {
        qsort(list.items, list.count, sizeof *list.items, compare_dates);
    }
    return list;
}

static Slice memento_url(Arena *arena, const Original *original, const Version *version)
{
    return link_add_parameter(arena, original->url, "version", version->label);
}

void memento_write_link(Arena *arena, Buffer *out, const Original *original, Versions list,
                        size_t index, const char *relation)
{
    Slice url = memento_url(arena, original, list.items[index]);
    Slice date = http_date_format(arena, list.items[index]->date);
    buffer_format(out, "<%.*s>; rel=\"%s%s%smemento\"; datetime=\"%.*s\"", SLICE_ARGS(url),
                  index == 0 ? "first " : "", index + 1 == list.count ? "last " : "", relation,
                  SLICE_ARGS(date));
}

/* With a `version`, also the links to the first and last mementos and to its neighbours. */
static void add_links(HttpRequest *request, const Original *original, const Version *version)
{
    /* Bounded by seven URLs. */
    Buffer links = buffer_unbounded();
    buffer_format(&links, "<%.*s>; rel=\"original timegate\"", SLICE_ARGS(original->url));
    if (original->timemap.length) {
        buffer_format(&links, ", <%.*s>; rel=\"timemap\"; type=\"application/link-format\"",
                      SLICE_ARGS(original->timemap));
    }
    /* A long pattern is in each link to a fragment, and clients have little room for headers. */
    Versions list = version && original->timemap.length ? memento_list(request->arena, original)
                                                        : (Versions){0};
    for (size_t i = 0; i < list.count; i++) {
        bool is_previous = i + 1 < list.count && list.items[i + 1] == version;
        bool is_next = i > 0 && list.items[i - 1] == version;
        if (i == 0 || i + 1 == list.count || is_previous || is_next || list.items[i] == version) {
            buffer_append_text(&links, ", ");
            memento_write_link(request->arena, &links, original, list, i,
                               is_previous ? "prev "
                               : is_next   ? "next "
                                           : "");
        }
    }
    response_header(request, "Link", buffer_slice(&links));
    buffer_free(&links);
}

/* The memento that shows the resource as `version` has it; the first one if there is none so early.
 * NULL if that state has no date. */
static const Version *state_in(const Original *original, const Version *version)
{
    const Version *state = original->states.count ? original->states.items[0] : NULL;
    for (size_t i = 0; i < original->states.count; i++) {
        if (original->states.items[i]->position <= version->position) {
            state = original->states.items[i];
        }
    }
    return state && state->has_date ? state : NULL;
}

static bool redirect(HttpRequest *request, const Original *original, const Version *version)
{
    const Version *state = state_in(original, version);
    Slice url = memento_url(request->arena, original, state ? state : version);
    Slice format = request_parameter(request, "format");
    Slice merging = request_parameter(request, "merge-graphs");
    if (format.length) {
        url = link_add_parameter(request->arena, url, "format", format);
    }
    if (merging.data && original->dataset->has_named_graphs) {
        url = link_add_parameter(request->arena, url, "merge-graphs", merging);
    }
    add_links(request, original, state);
    return response_redirect(request, FOUND, url);
}

/* A memento never changes, which cannot be said of LATEST or a branch. */
static bool is_memento(const Dataset *dataset, const Version *version, Slice name)
{
    for (size_t i = 0; i < dataset->tags.count; i++) {
        if (slice_equal(name, dataset->tags.items[i].name)) {
            return version->has_date;
        }
    }
    return version->has_date &&
           (slice_equal(name, version->label) || slice_equal(name, version->iri));
}

bool memento_negotiate(HttpRequest *request, const Original *original, const Version **version,
                       Error *error)
{
    TRY(*version = lookup_version(request, original->dataset, error));
    Slice name = request_parameter(request, "version");
    bool is_chosen = lookup_count_choices(request) > 0;
    if (!is_chosen && request_header(request, "Accept-Datetime").data) {
        const Version *wanted = *version;
        *version = NULL;
        return redirect(request, original, wanted);
    }
    if (!is_chosen) {
        add_links(request, original, NULL);
    } else if (is_memento(original->dataset, *version, name)) {
        response_header(request, "Memento-Datetime",
                        http_date_format(request->arena, (*version)->date));
        add_links(request, original, *version);
    }
    return true;
}
