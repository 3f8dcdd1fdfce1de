#include "proxy/http/parameters.h"

#include "present/excerpt.h"
#include "present/write_options.h"
#include "proxy/http/route.h"
#include "rdf/text.h"

#include <ctype.h>

/* To pass over one of these is to read or write other data than the client meant. */
#define CHOOSING_PARAMETERS "dataset version branch time from to"

/* A write names its version with these, so a client may well try to read it back with them. */
#define REF_PARAMETERS "label date"

enum {
    SHORTEST_MISSPELT = 3,
    LONGEST_QUOTE = 100
};

static bool same_letter(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b) || (a == '_' && b == '-');
}

/* Whether they differ only by case and by one letter that is added, lost, changed or swapped with
 * the next, or by the "-uri" that the command line's options lack. Any more would take `session`
 * for `version`. */
static bool is_near(Slice given, Slice known)
{
    size_t edits = known.length >= SHORTEST_MISSPELT;
    while (given.length && known.length && same_letter(given.data[0], known.data[0])) {
        given = slice_drop(given, 1);
        known = slice_drop(known, 1);
    }
    while (given.length && known.length &&
           same_letter(given.data[given.length - 1], known.data[known.length - 1])) {
        given.length--;
        known.length--;
    }
    bool is_swap = given.length == 2 && known.length == 2 &&
                   same_letter(given.data[0], known.data[1]) &&
                   same_letter(given.data[1], known.data[0]);
    return is_swap || (given.length <= edits && known.length <= edits) ||
           (!given.length && slice_equal(known, SLICE("-uri")));
}

/* The first of `names` that `matches` the given one; empty if none does. */
static Slice find(const char *names, Slice given, bool (*matches)(Slice given, Slice known))
{
    for (Slice rest = slice_of(names); rest.length;) {
        Slice known = slice_split(&rest, ' ');
        if (matches(given, known)) {
            return known;
        }
    }
    return SLICE("");
}

static bool is_taken(const char *names, Slice name)
{
    return find(names, name, slice_equal).length > 0;
}

static bool fail_unknown(const HttpRequest *request, const char *action, const char *names,
                         Slice name, Error *error)
{
    Slice shown = excerpt_printable(request->arena, slice_take(name, LONGEST_QUOTE));
    Slice meant = find(names, name, is_near);
    if (meant.length) {
        return FAIL(error, ERROR_INPUT, "there is no parameter \"%.*s\"; did you mean \"%.*s\"?",
                    SLICE_ARGS(shown), SLICE_ARGS(meant));
    }
    return FAIL(error, ERROR_INPUT, "a %s at %s takes no parameter \"%.*s\", only these: %s",
                action, request->route->path, SLICE_ARGS(shown), names);
}

/* An empty value is most often a script's variable that was not set. */
static bool check_choice(const HttpRequest *request, const HttpField *field, Error *error)
{
    if (!find(CHOOSING_PARAMETERS, field->name, slice_equal).length) {
        return true;
    }
    const char *name = field->name.data;
    if (!field->value.length && !request->route->has_form) {
        return FAIL(error, ERROR_INPUT, "the parameter %s is empty; give a value or leave it out",
                    name);
    }
    return slice_equal(field->value, request_parameter(request, name)) ||
           FAIL(error, ERROR_INPUT, "the parameter %s is given twice, with different values", name);
}

bool parameters_check_read(const HttpRequest *request, Error *error)
{
    const char *names = request->route->read_parameters;
    for (size_t i = 0; names && i < request->parameters.count; i++) {
        const HttpField *field = &request->parameters.items[i];
        if (is_taken(names, field->name)) {
            TRY(check_choice(request, field, error));
        } else if (find(names, field->name, is_near).length ||
                   find(CHOOSING_PARAMETERS, field->name, is_near).length ||
                   find(REF_PARAMETERS, field->name, slice_equal).length) {
            return fail_unknown(request, "read", names, field->name, error);
        }
    }
    return true;
}

static const char *list_write_parameters(const HttpRequest *request)
{
    const char *names = request->route->write_parameters;
    for (const Option *option = write_options; option->name; option++) {
        if (option->is_parameter && (option->target & request->route->write_targets)) {
            names = arena_format(request->arena, "%s %s", names, option->name).data;
        }
    }
    return names;
}

bool parameters_check_write(const HttpRequest *request, Error *error)
{
    const char *names = list_write_parameters(request);
    for (size_t i = 0; i < request->parameters.count; i++) {
        const HttpField *field = &request->parameters.items[i];
        if (is_taken(names, field->name)) {
            TRY(check_choice(request, field, error));
        } else if (field->name.length || field->value.length) {
            return fail_unknown(request, "write", names, field->name, error);
        }
    }
    return true;
}

static bool store_value(const HttpRequest *request, const Option *option, Slice value, void *target,
                        Error *error)
{
    bool is_date = option->type == OPTION_TYPE_DATE;
    if (!value.length && (is_date || option->type == OPTION_TYPE_LAYOUT)) {
        return true; /* A form sends its empty fields too. */
    }
    /* These texts are archived as they are, and percent-encoding can bring any byte. */
    if (option->target == TARGET_COMMIT_OPTIONS && option->type == OPTION_TYPE_TEXT &&
        (text_valid_length(value) != value.length ||
         slice_find(value, SLICE("\0")) != SLICE_NOT_FOUND)) {
        return FAIL(error, ERROR_INPUT, "the parameter %s is not text in UTF-8", option->name);
    }
    return write_option_store(request->arena, option, value, target) ||
           FAIL(error, ERROR_INPUT, "the parameter %s must be %s", option->name,
                is_date ? "such as 2024-02-10 or 2024-02-10T09:30:00Z"
                        : "packed, snapshot or reified");
}

bool parameters_read_options(const HttpRequest *request, OptionTarget kind, void *target,
                             Error *error)
{
    for (const Option *option = write_options; option->name; option++) {
        if (option->target != kind || !option->is_parameter) {
            continue;
        }
        bool is_on = true;
        TRY(option->type != OPTION_TYPE_SWITCH ||
            request_switch(request, option->name, &is_on, error));
        Slices values = request_parameters(request, option->name);
        for (size_t i = 0; is_on && i < values.count && (i == 0 || option->is_repeatable); i++) {
            TRY(store_value(request, option, values.items[i], target, error));
        }
    }
    return true;
}
