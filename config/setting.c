#include "config/setting.h"

#include "base/suggest.h"
#include "config/address.h"
#include "rdf/iri.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const char *name;
    double factor;
} Unit;

static const Unit NO_UNITS[] = {{"", 1}, {0}};
static const Unit SIZE_UNITS[] = {{"", 1},         {"B", 1},        {"kB", 1e3},
                                  {"KiB", 0x1p10}, {"MB", 1e6},     {"MiB", 0x1p20},
                                  {"GB", 1e9},     {"GiB", 0x1p30}, {0}};
static const Unit TIME_UNITS[] = {{"", 1e3}, {"ms", 1}, {"s", 1e3}, {"min", 6e4}, {"h", 36e5}, {0}};

/* Small enough that a time in microseconds, added to the clock, still fits 64 bits. */
static const double LARGEST_QUANTITY = 1e15;

const Setting *setting_find(Arena *arena, const Setting *table, Slice key, Error *error)
{
    Slices keys = {0};
    for (const Setting *setting = table; setting->key; setting++) {
        if (slice_equal(key, slice_of(setting->key))) {
            return setting;
        }
        LIST_PUSH(arena, &keys, slice_of(setting->key));
    }
    Slice nearest = suggest_nearest(arena, key, &keys);
    error_set(error, ERROR_USAGE, "unknown setting \"%.*s\"; did you mean %.*s?", SLICE_ARGS(key),
              SLICE_ARGS(nearest));
    return NULL;
}

/* A number that is not negative, then one of `units`. `text` ends in a NUL. */
static bool read_quantity(Slice text, const Unit *units, double *quantity)
{
    if (!text.length || text.data[0] < '0' || text.data[0] > '9') {
        return false;
    }
    char *end = NULL;
    double number = strtod(text.data, &end);
    Slice name = slice_trim(slice_drop(text, (size_t)(end - text.data)));
    for (const Unit *unit = units; unit->name; unit++) {
        if (slice_equal_ignoring_case(name, slice_of(unit->name))) {
            *quantity = round(number * unit->factor);
            return *quantity <= LARGEST_QUANTITY && (units != NO_UNITS || *quantity == number);
        }
    }
    return false;
}

static bool assign_quantity(const Setting *setting, void *field, Slice text, Error *error)
{
    static const struct {
        const Unit *units;
        const char *description;
    } kinds[] = {
        [SETTING_COUNT] = {NO_UNITS, "a whole number"},
        [SETTING_SIZE] = {SIZE_UNITS, "a size, such as 4096 or \"4 MiB\""},
        [SETTING_TIME] = {TIME_UNITS, "a time, such as 30 (seconds) or \"500 ms\""},
    };
    double quantity = 0;
    if (!read_quantity(text, kinds[setting->type].units, &quantity)) {
        return FAIL(error, ERROR_USAGE, "\"%s\" is not %s", text.data,
                    kinds[setting->type].description);
    }
    if (quantity == 0 && !setting->may_be_zero) {
        return FAIL(error, ERROR_USAGE, "it must be more than zero");
    }
    if (setting->most && quantity > (double)setting->most) {
        return FAIL(error, ERROR_USAGE, "it must be at most %" PRIu64, setting->most);
    }
    *(uint64_t *)field = (uint64_t)quantity;
    return true;
}

/* Hyphens and underscores are the same. */
static bool is_same_word(Slice a, Slice b)
{
    for (size_t i = 0; i < a.length && a.length == b.length; i++) {
        if (a.data[i] != b.data[i] && !(a.data[i] == '-' && b.data[i] == '_')) {
            return false;
        }
    }
    return a.length == b.length;
}

static bool read_choice(const char *choices, Slice text, int *choice, Error *error)
{
    Slice rest = slice_of(choices);
    for (int i = 0; rest.length; i++) {
        if (is_same_word(slice_split(&rest, '|'), text)) {
            *choice = i;
            return true;
        }
    }
    return FAIL(error, ERROR_USAGE, "\"%s\" is not one of %s", text.data, choices);
}

static bool assign_flag(bool *field, Slice text, Error *error)
{
    int choice = 0;
    if (!read_choice("false|true|0|1|no|yes|off|on", text, &choice, error)) {
        return FAIL(error, ERROR_USAGE, "\"%s\" is not true or false", text.data);
    }
    *field = choice % 2;
    return true;
}

static bool check_text(SettingType type, Slice text, Error *error)
{
    for (size_t i = 0; i < text.length; i++) {
        if ((unsigned char)text.data[i] < ' ') {
            return FAIL(error, ERROR_USAGE, "it holds a line break or another control character");
        }
    }
    if (type == SETTING_IRI && !iri_is_valid(text)) {
        return FAIL(error, ERROR_USAGE, "\"%s\" is not an absolute IRI", text.data);
    }
    bool is_address = type == SETTING_URLS || (type == SETTING_URL && text.length);
    return !is_address || address_check(text, error);
}

bool setting_is_list(const Setting *setting)
{
    return setting->type == SETTING_TEXTS || setting->type == SETTING_URLS;
}

bool setting_assign(Arena *arena, const Setting *setting, void *owner, Slice text, Error *error)
{
    void *field = (char *)owner + setting->offset;
    text = arena_copy(arena, text);
    TRY(check_text(setting->type, text, error));
    switch (setting->type) {
    case SETTING_FLAG:
        return assign_flag(field, text, error);
    case SETTING_COUNT:
    case SETTING_SIZE:
    case SETTING_TIME:
        return assign_quantity(setting, field, text, error);
    case SETTING_CHOICE:
        return read_choice(setting->choices, text, field, error);
    case SETTING_TEXTS:
    case SETTING_URLS:
        slices_add(arena, field, text);
        return true;
    case SETTING_PREFIXES:
    case SETTING_BACKENDS:
        return FAIL(error, ERROR_USAGE, "it can only be set in the settings file");
    case SETTING_TEXT:
    case SETTING_IRI:
    case SETTING_URL:
    case SETTING_PATH:
        break;
    }
    *(Slice *)field = text;
    return true;
}

bool setting_replace(Arena *arena, const Setting *setting, void *owner, Slice text, Error *error)
{
    if (!setting_is_list(setting)) {
        return setting_assign(arena, setting, owner, text, error);
    }
    *(Slices *)((char *)owner + setting->offset) = (Slices){0};
    while (text.length) {
        Slice word = slice_split(&text, ' ');
        TRY(!word.length || setting_assign(arena, setting, owner, word, error));
    }
    return true;
}

void settings_initialise(Arena *arena, const Setting *table, void *owner)
{
    for (const Setting *setting = table; setting->key; setting++) {
        Error error = {0};
        if (setting->initial) {
            setting_assign(arena, setting, owner, slice_of(setting->initial), &error);
            assert(!error.kind); /* The tables are ours. */
        } else if (setting->type <= SETTING_PATH) {
            *(Slice *)((char *)owner + setting->offset) = SLICE("");
        }
    }
}
