#include "config/file.h"

#include "config/address.h"
#include "config/setting.h"
#include "rdf/iri.h"

#include <jansson.h>
#include <stdlib.h>

typedef struct {
    Config *config;
    Arena *arena;
    Slice folder; /* Of the file, with its last slash. */
    bool wants_backends;
} Reader;

static bool read_object(Reader *reader, const Setting *table, void *owner, const char *parent,
                        json_t *object, Error *error);

BackendConfig *config_add_backend(Config *config)
{
    LIST_PUSH(&config->arena, &config->backends, (BackendConfig){0});
    BackendConfig *backend = &config->backends.items[config->backends.count - 1];
    settings_initialise(&config->arena, BACKEND_SETTINGS, backend);
    return backend;
}

bool backend_set_query(Arena *arena, BackendConfig *backend, Slice url, Error *error)
{
    Address address;
    if (!address_parse(arena, url, &address)) {
        return address_check(url, error);
    }
    backend->query = address.public;
    if (address.user.length || address.password.length) {
        backend->user = address.user;
        backend->password = address.password;
    }
    return true;
}

/* NAME, or NAME:-FALLBACK. */
static bool append_variable(Reader *reader, Buffer *out, Slice reference, Error *error)
{
    size_t mark = slice_find(reference, SLICE(":-"));
    Slice name = arena_copy(reader->arena, slice_take(reference, mark));
    const char *value = getenv(name.data);
    if (mark != SLICE_NOT_FOUND && !(value && *value)) {
        buffer_append(out, slice_drop(reference, mark + 2));
        return true;
    }
    buffer_append_text(out, value);
    return value || FAIL(error, ERROR_USAGE,
                         "the variable %s is not set; write ${%s:-} if it may be missing",
                         name.data, name.data);
}

static bool append_expanded(Reader *reader, Buffer *out, Slice text, Error *error)
{
    while (text.length) {
        if (slice_starts_with(text, SLICE("$${"))) {
            buffer_append_text(out, "${");
            text = slice_drop(text, 3);
        } else if (slice_starts_with(text, SLICE("${"))) {
            if (slice_find(text, SLICE("}")) == SLICE_NOT_FOUND) {
                return FAIL(error, ERROR_USAGE, "a \"${\" lacks its \"}\"");
            }
            TRY(append_variable(reader, out, slice_drop(slice_split(&text, '}'), 2), error));
        } else {
            buffer_append_char(out, text.data[0]);
            text = slice_drop(text, 1);
        }
    }
    return buffer_check(out, "the value", error);
}

/* A string with its variables filled in, or a number or boolean as it would be typed. */
static bool read_text(Reader *reader, json_t *value, Slice *text, Error *error)
{
    if (json_is_number(value)) {
        *text = arena_format(reader->arena, "%.17g", json_number_value(value));
        return true;
    }
    if (json_is_boolean(value)) {
        *text = json_is_true(value) ? SLICE("true") : SLICE("false");
        return true;
    }
    if (!json_is_string(value)) {
        return FAIL(error, ERROR_USAGE, "it takes one value, not a list or an object");
    }
    Buffer expanded = buffer_new(MIB);
    bool ok = append_expanded(reader, &expanded, slice_of(json_string_value(value)), error);
    *text = buffer_finish(&expanded, reader->arena);
    return ok;
}

static bool read_scalar(Reader *reader, const Setting *setting, void *owner, json_t *value,
                        Error *error)
{
    Slice text;
    TRY(read_text(reader, value, &text, error));
    if (strcmp(setting->key, "query") == 0) {
        return backend_set_query(reader->arena, owner, text, error);
    }
    if (setting->type == SETTING_PATH && text.length && text.data[0] != '/' &&
        !slice_equal(text, SLICE("-"))) {
        text = arena_format(reader->arena, "%.*s%s", SLICE_ARGS(reader->folder), text.data);
    }
    return setting_assign(reader->arena, setting, owner, text, error);
}

static bool read_list(Reader *reader, const Setting *setting, void *owner, json_t *list,
                      Error *error)
{
    if (!json_is_array(list)) {
        return FAIL(error, ERROR_USAGE, "it takes a list, in [ ]");
    }
    for (size_t i = 0; i < json_array_size(list); i++) {
        TRY(read_scalar(reader, setting, owner, json_array_get(list, i), error));
    }
    return true;
}

static bool is_prefix_name(const char *name)
{
    for (const char *c = name; *c; c++) {
        bool is_letter = (*c & 0x80) || ((*c | 0x20) >= 'a' && (*c | 0x20) <= 'z');
        bool is_inner = (*c >= '0' && *c <= '9') || *c == '_' || *c == '-' || (*c == '.' && c[1]);
        if (!is_letter && !(c > name && is_inner)) {
            return false;
        }
    }
    return true;
}

static bool read_prefixes(Reader *reader, json_t *object, Error *error)
{
    if (!json_is_object(object)) {
        return FAIL(error, ERROR_USAGE, "it takes an object, as {\"ex\": \"http://example.org/\"}");
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(object, name, value)
    {
        Prefix prefix = {.name = arena_copy(reader->arena, slice_of(name))};
        TRY(read_text(reader, value, &prefix.iri, error));
        if (!is_prefix_name(name)) {
            return FAIL(error, ERROR_USAGE, "\"%s\" is not the name of a prefix, such as \"ex\"",
                        name);
        }
        if (!iri_is_valid(prefix.iri)) {
            return FAIL(error, ERROR_USAGE, "\"%s\" is not an absolute IRI", prefix.iri.data);
        }
        LIST_PUSH(reader->arena, &reader->config->prefixes, prefix);
    }
    return true;
}

static bool read_backends(Reader *reader, json_t *list, Error *error)
{
    if (!json_is_array(list)) {
        return FAIL(error, ERROR_USAGE, "it takes a list, in [ ]");
    }
    for (size_t i = 0; reader->wants_backends && i < json_array_size(list); i++) {
        BackendConfig *backend = config_add_backend(reader->config);
        if (!read_object(reader, BACKEND_SETTINGS, backend, "", json_array_get(list, i), error)) {
            error_prefix(error, "number %zu", i + 1);
            return false;
        }
    }
    return true;
}

static bool read_value(Reader *reader, const Setting *setting, void *owner, json_t *value,
                       Error *error)
{
    if (json_is_null(value)) {
        return true;
    }
    if (setting->type == SETTING_BACKENDS) {
        return read_backends(reader, value, error);
    }
    if (setting->type == SETTING_PREFIXES) {
        return read_prefixes(reader, value, error);
    }
    return setting_is_list(setting) ? read_list(reader, setting, owner, value, error)
                                    : read_scalar(reader, setting, owner, value, error);
}

static bool read_object(Reader *reader, const Setting *table, void *owner, const char *parent,
                        json_t *object, Error *error)
{
    if (!json_is_object(object)) {
        return FAIL(error, ERROR_USAGE, "%s must be an object, in { }",
                    *parent ? "\"limits\"" : "it");
    }
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach(object, name, value)
    {
        Slice key = arena_format(reader->arena, "%s%s", parent, name);
        if (table == SETTINGS && slice_equal(key, SLICE("limits"))) {
            TRY(read_object(reader, table, owner, "limits.", value, error));
            continue;
        }
        const Setting *setting = setting_find(reader->arena, table, key, error);
        TRY(setting);
        if (!read_value(reader, setting, owner, value, error)) {
            error_prefix(error, "\"%s\"", key.data);
            return false;
        }
    }
    return true;
}

bool config_read_file(Config *config, const char *path, bool wants_backends, Error *error)
{
    json_error_t fault;
    json_t *root = json_load_file(path, JSON_REJECT_DUPLICATES, &fault);
    if (!root && json_error_code(&fault) == json_error_cannot_open_file) {
        return FAIL(error, ERROR_USAGE, "settings file: %s", fault.text);
    }
    if (!root) {
        /* The text that jansson quotes may be a password. */
        Slice reason = slice_of(fault.text);
        reason = slice_take(reason, slice_find(reason, SLICE(" near '")));
        return FAIL(error, ERROR_USAGE, "%s, line %d, column %d: %.*s", path, fault.line,
                    fault.column, SLICE_ARGS(reason));
    }
    const char *slash = strrchr(path, '/');
    Slice folder = {path, slash ? (size_t)(slash + 1 - path) : 0};
    Reader reader = {config, &config->arena, folder, wants_backends};
    bool ok = read_object(&reader, SETTINGS, config, "", root, error);
    json_decref(root);
    if (!ok) {
        error_prefix(error, "%s", path);
    }
    return ok;
}
