#include "config/config.h"

#include "base/memory.h"
#include "base/reservation.h"
#include "base/suggest.h"
#include "config/file.h"
#include "config/setting.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#define DEFAULT_FILE "diachron.json"
#define BACKEND_KEY "backend."

enum {
    MOST_REPLICAS = 63,
    UNSET_TIME = -1,
};

/* Where the store is named, and the file that the other settings come from. */
typedef struct {
    const char *backend;
    const char *local;
    const char *file;
} Choice;

static const char *read_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool choose_by_environment(Choice *choice, Error *error)
{
    choice->backend = read_variable("DIACHRON_BACKEND");
    choice->local = read_variable("DIACHRON_LOCAL");
    return !choice->backend || !choice->local ||
           FAIL(error, ERROR_USAGE, "set DIACHRON_BACKEND or DIACHRON_LOCAL, not both");
}

static bool choose_store(const ConfigFlags *flags, Choice *choice, Error *error)
{
    *choice = (Choice){flags->backend, flags->local, flags->config};
    if (flags->backend && flags->local) {
        return FAIL(error, ERROR_USAGE, "give --backend or --local, not both");
    }
    if (!flags->backend && !flags->local && !flags->config) {
        TRY(choose_by_environment(choice, error));
    }
    if (!choice->file && !(choice->file = read_variable("DIACHRON_CONFIG")) &&
        access(DEFAULT_FILE, F_OK) == 0) {
        choice->file = DEFAULT_FILE;
    }
    return true;
}

static bool add_chosen_backend(Config *config, Choice *choice, Error *error)
{
    /* --config outranks the environment only if its file names a store. */
    if (!choice->backend && !choice->local && !config->backends.count) {
        TRY(choose_by_environment(choice, error));
    }
    if (choice->backend) {
        BackendConfig *backend = config_add_backend(config);
        if (!backend_set_query(&config->arena, backend, slice_of(choice->backend), error)) {
            error_prefix(error, "the backend");
            return false;
        }
    } else if (choice->local) {
        config_add_backend(config)->local = arena_copy(&config->arena, slice_of(choice->local));
    }
    return config->backends.count ||
           FAIL(error, ERROR_USAGE,
                "no store is chosen: give --local DIR to keep the archive in a folder, "
                "--backend URL for a SPARQL endpoint, or --config FILE");
}

/* A key that starts with "backend." is one of the default backend's. */
static bool override(Config *config, const char *source, Slice key, Slice text, Error *error)
{
    bool is_of_backend = slice_starts_with(key, SLICE(BACKEND_KEY));
    void *owner = is_of_backend ? (void *)&config->backends.items[0] : config;
    const Setting *setting = is_of_backend
                                 ? setting_find(&config->arena, BACKEND_SETTINGS,
                                                slice_drop(key, strlen(BACKEND_KEY)), error)
                                 : setting_find(&config->arena, SETTINGS, key, error);
    if (!setting || !setting_replace(&config->arena, setting, owner, text, error)) {
        error_prefix(error, "%s", source);
        return false;
    }
    return true;
}

static bool override_if_given(Config *config, const char *source, const char *key, const char *text,
                              Error *error)
{
    return !text || override(config, source, slice_of(key), slice_of(text), error);
}

static bool read_variables(Config *config, const Setting *table, const char *parent, Error *error)
{
    for (const Setting *setting = table; setting->key; setting++) {
        const char *key = arena_format(&config->arena, "%s%s", parent, setting->key).data;
        char *name = (char *)arena_format(&config->arena, "DIACHRON_%s", key).data;
        for (char *c = name; *c; c++) {
            *c = (char)(*c == '.' ? '_' : toupper(*c));
        }
        /* DIACHRON_BACKEND and DIACHRON_LOCAL stand for these two, and yield to the flags. */
        bool chooses_store = !strcmp(key, BACKEND_KEY "query") || !strcmp(key, BACKEND_KEY "local");
        TRY(chooses_store || override_if_given(config, name, key, read_variable(name), error));
    }
    return true;
}

static bool read_environment(Config *config, Error *error)
{
    return override_if_given(config, "DIACHRON_TOKEN", "write_token",
                             read_variable("DIACHRON_TOKEN"), error) &&
           read_variables(config, SETTINGS, "", error) &&
           read_variables(config, BACKEND_SETTINGS, BACKEND_KEY, error);
}

static bool read_flags(Config *config, const ConfigFlags *flags, Error *error)
{
    for (size_t i = 0; i < flags->settings.count; i++) {
        Slice text = flags->settings.items[i];
        if (slice_find(text, SLICE("=")) == SLICE_NOT_FOUND) {
            return FAIL(error, ERROR_USAGE, "--set takes KEY=VALUE");
        }
        Slice key = arena_copy(&config->arena, slice_split(&text, '='));
        Slice source = arena_format(&config->arena, "--set %s", key.data);
        TRY(override(config, source.data, key, text, error));
    }
    return override_if_given(config, "--update", BACKEND_KEY "update", flags->update, error) &&
           override_if_given(config, "--listen", "listen", flags->listen, error) &&
           override_if_given(config, "--write-token", "write_token", flags->write_token, error);
}

static bool check_backend(const BackendConfig *backend, Error *error)
{
    if (!backend->query.length == !backend->local.length) {
        return FAIL(error, ERROR_USAGE, "it needs either \"query\" or \"local\"");
    }
    if (backend->token.length && backend->user.length) {
        return FAIL(error, ERROR_USAGE, "give \"token\" or \"user\", not both");
    }
    if (backend->password.length && !backend->user.length) {
        return FAIL(error, ERROR_USAGE, "it has a \"password\" but no \"user\"");
    }
    return backend->replicas.count <= MOST_REPLICAS ||
           FAIL(error, ERROR_USAGE, "it may have at most %d replicas", MOST_REPLICAS);
}

static bool complete_backends(Config *config, Error *error)
{
    Slices names = {0};
    for (size_t i = 0; i < config->backends.count; i++) {
        BackendConfig *backend = &config->backends.items[i];
        if (!backend->name.length) {
            backend->name = i ? arena_format(&config->arena, "backend%zu", i + 1) : SLICE("main");
        }
        if (!backend->dictionary.length) {
            backend->dictionary = config->dictionary;
        }
        if (slices_contain(&names, backend->name)) {
            return FAIL(error, ERROR_USAGE, "two backends are named \"%s\"", backend->name.data);
        }
        LIST_PUSH(&config->arena, &names, backend->name);
        if (!check_backend(backend, error)) {
            error_prefix(error, "backend \"%s\"", backend->name.data);
            return false;
        }
    }
    return true;
}

static void complete_defaults(Config *config)
{
    if (config->grace_time == UNSET_TIME) {
        config->grace_time = config->catalog_freshness + config->limits.query_time;
    }
    if (config->limits.merge_memory > reservation_ceiling()) {
        config->limits.merge_memory = reservation_ceiling();
    }
    if (config->temporary_directory.length) {
        setenv("TMPDIR", config->temporary_directory.data, true);
    } else {
        const char *folder = read_variable("TMPDIR");
        config->temporary_directory =
            arena_copy(&config->arena, slice_of(folder ? folder : "/tmp"));
    }
}

Config *config_load(const ConfigFlags *flags, Error *error)
{
    Config *config = memory_allocate(1, sizeof *config);
    settings_initialise(&config->arena, SETTINGS, config);
    config->grace_time = UNSET_TIME;

    Choice choice;
    if (!choose_store(flags, &choice, error) ||
        (choice.file &&
         !config_read_file(config, choice.file, !choice.backend && !choice.local, error)) ||
        !add_chosen_backend(config, &choice, error) || !read_environment(config, error) ||
        !read_flags(config, flags, error) || !complete_backends(config, error)) {
        config_free(config);
        return NULL;
    }
    complete_defaults(config);
    return config;
}

void config_free(Config *config)
{
    if (config) {
        arena_free(&config->arena);
        free(config);
    }
}

bool backend_from_address(Arena *arena, Slice name, Slice url, BackendConfig *backend, Error *error)
{
    *backend = (BackendConfig){0};
    settings_initialise(arena, BACKEND_SETTINGS, backend);
    backend->name = arena_copy(arena, name);
    return backend_set_query(arena, backend, url, error);
}

bool config_find_backend(const Config *config, Slice name, size_t *backend, Error *error)
{
    Arena arena = {0};
    Slices names = {0};
    for (size_t i = 0; i < config->backends.count; i++) {
        LIST_PUSH(&arena, &names, config->backends.items[i].name);
    }
    *backend = slices_find(&names, name);
    if (*backend == SLICE_NOT_FOUND) {
        Slice nearest = suggest_nearest(&arena, name, &names);
        error_set(error, ERROR_NOT_FOUND, "there is no backend \"%.*s\"; did you mean %.*s?",
                  SLICE_ARGS(name), SLICE_ARGS(nearest));
    }
    arena_free(&arena);
    return *backend != SLICE_NOT_FOUND;
}
