/* What an operator types. The lines are read as a command line, as values of the settings, as IRIs,
 * as times, and together as a table of versions. No command is run. */
#include "archive/commit/import.h"
#include "base/log.h"
#include "cli/options.h"
#include "config/address.h"
#include "config/setting.h"
#include "rdf/iri.h"
#include "tests/fuzz/fuzz.h"

static void check_command_line(Arena *arena, Slice lines)
{
    LIST(char *) words = {0};
    while (lines.length) {
        LIST_PUSH(arena, &words, (char *)arena_copy(arena, slice_split(&lines, '\n')).data);
    }
    Invocation invocation = {.arena = arena};
    Error error = {0};
    if (!words.count || !options_parse(&invocation, (int)words.count, words.items, &error)) {
        REQUIRE(!words.count || error.kind == ERROR_USAGE);
    } else if (invocation.command && !invocation_has(&invocation, "help")) {
        REQUIRE(invocation.arguments.count >= invocation.command->minimum_arguments);
        REQUIRE(invocation.arguments.count <= invocation.command->maximum_arguments);
    }
}

static void check_settings(Arena *arena, const Setting *table, void *owner, Slice text)
{
    for (const Setting *setting = table; setting->key; setting++) {
        Error error = {0};
        bool is_set = setting_replace(arena, setting, owner, text, &error);
        REQUIRE(error.kind == (is_set ? ERROR_NONE : ERROR_USAGE));
    }
}

static void check_address(Arena *arena, Slice text)
{
    Address address;
    if (address_parse(arena, text, &address)) {
        REQUIRE(address_equal(text, text));
        bool has_credentials = address.user.length || address.password.length;
        REQUIRE(!has_credentials || !config_allows(&(Slices){&text, 1, 0}, text));
    }
}

static void check_iri(Arena *arena, Slice base, Slice reference)
{
    Slice repaired = iri_repair(arena, base);
    REQUIRE(iri_is_valid(repaired));
    REQUIRE(iri_is_valid(base) == slice_equal(base, repaired));
    REQUIRE(iri_is_absolute(iri_resolve(arena, repaired, reference)));
    iri_resolve(arena, base, reference);
}

static void check_time(Arena *arena, Slice text)
{
    Instant first = 0;
    Instant last = 0;
    if (instant_parse(text, &first, &last)) {
        Instant again = 0;
        REQUIRE(first <= last);
        REQUIRE(instant_parse(instant_format(arena, first), &again, &last) && again == first);
    }
}

/* The files that the table names are looked up, and never opened. */
static void check_versions(Arena *arena, Slice table)
{
    int file = fuzz_file(table);
    ImportFiles files = {0};
    Error error = {0};
    const char *path = arena_format(arena, "/proc/self/fd/%d", file).data;
    REQUIRE(import_list_table(arena, path, SLICE(""), &files, &error) ? files.count > 0
                                                                      : error.kind != ERROR_NONE);
    close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    log_set_level(LOG_LEVEL_ERROR);
    Arena arena = {0};
    Slice rest = fuzz_input(data, size);
    check_command_line(&arena, rest);
    check_versions(&arena, rest);

    Slice line = slice_split(&rest, '\n');
    check_settings(&arena, SETTINGS, &(Config){0}, line);
    check_settings(&arena, BACKEND_SETTINGS, &(BackendConfig){0}, line);
    check_address(&arena, line);
    check_iri(&arena, line, rest);
    check_time(&arena, line);
    arena_free(&arena);
    return 0;
}
