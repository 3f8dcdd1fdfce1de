#include "proxy/http/authorization.h"

#include "grammar/parse.h"
#include "grammar/prescan.h"
#include "grammar/print.h"
#include "grammar/walk.h"

#include <nettle/memops.h>
#include <nettle/sha2.h>

/* Comparing hashes takes a time that tells nothing of the token, not even its length. */
static bool is_same_secret(Slice a, Slice b)
{
    Slice secrets[] = {a, b};
    uint8_t digests[2][SHA256_DIGEST_SIZE];
    for (size_t i = 0; i < 2; i++) {
        struct sha256_ctx hash;
        sha256_init(&hash);
        sha256_update(&hash, secrets[i].length, (const uint8_t *)secrets[i].data);
        sha256_digest(&hash, SHA256_DIGEST_SIZE, digests[i]);
    }
    return memeql_sec(digests[0], digests[1], SHA256_DIGEST_SIZE);
}

bool authorize_write(const HttpRequest *request, Error *error)
{
    Slice token = request->config->write_token;
    if (!token.length) {
        return FAIL(error, ERROR_FORBIDDEN,
                    "this proxy is read-only; --write-token or DIACHRON_TOKEN turns writes on");
    }
    Slice given = request_header(request, "Authorization");
    if (!slice_equal_ignoring_case(slice_split(&given, ' '), SLICE("Bearer")) || !given.length) {
        return FAIL(error, ERROR_UNAUTHORIZED,
                    "a write needs the header \"Authorization: Bearer\" with the write token");
    }
    return is_same_secret(slice_trim(given), token) ||
           FAIL(error, ERROR_UNAUTHORIZED, "the write token is wrong");
}

typedef struct {
    const Slices *allowed;
    const Pattern *refused;
} ServiceCheck;

static bool check_service(void *context, Pattern *pattern)
{
    ServiceCheck *check = context;
    if (pattern->kind == PATTERN_SERVICE &&
        (pattern->name.kind != TERM_IRI || !config_allows(check->allowed, pattern->name.value))) {
        check->refused = pattern;
    }
    return !check->refused;
}

/* The address is not repeated, as it may hold a password. */
static bool check_operation(const Config *config, const Operation *operation, Error *error)
{
    if (operation->kind == OPERATION_LOAD &&
        !config_allows(&config->allowed_loads, operation->source.graph)) {
        return FAIL_AT(error, ERROR_FORBIDDEN, operation->span,
                       "LOAD may reach only the addresses in the setting allowed_loads");
    }
    ServiceCheck check = {.allowed = &config->allowed_services};
    if (operation->where) {
        walk_pattern(&(Walker){.pattern = check_service, .context = &check}, operation->where);
    }
    return !check.refused ||
           FAIL_AT(error, ERROR_FORBIDDEN, check.refused->span,
                   "SERVICE may reach only the addresses in the setting allowed_services");
}

bool authorize_update(HttpRequest *request, Slice *text, Error *error)
{
    Prescan prescan = prescan_text(*text);
    if (!prescan.has_load && !prescan.has_service) {
        return true;
    }
    ParseOptions options = {.nesting = request->config->limits.nesting};
    const Update *update = parse_update(request->arena, *text, &options, error);
    TRY(update);
    for (size_t i = 0; i < update->operations.count; i++) {
        TRY(check_operation(request->config, &update->operations.items[i], error));
    }
    /* The store gets what was checked, so it cannot read the text in a way that we did not. */
    Buffer printed = buffer_new(GIB);
    print_update(&printed, update);
    bool is_whole = buffer_check(&printed, "the update", error);
    *text = buffer_finish(&printed, request->arena);
    return is_whole;
}
