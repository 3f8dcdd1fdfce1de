/* Every setting, one to a line. docs/settings.md describes them. */
#include "config/setting.h"

#define GENERAL(field) .key = #field, .offset = offsetof(Config, field), .type
#define BACKEND(field) .key = #field, .offset = offsetof(BackendConfig, field), .type

const Setting SETTINGS[] = {
    {GENERAL(backends) = SETTING_BACKENDS},
    {GENERAL(iri_prefix) = SETTING_IRI, .initial = "urn:diachron:"},
    {GENERAL(dictionary) = SETTING_IRI, .initial = "http://www.diachron-fp7.eu/archive/dictionary"},
    {GENERAL(prefixes) = SETTING_PREFIXES},

    {GENERAL(listen) = SETTING_TEXT, .initial = "127.0.0.1:7979"},
    {GENERAL(public_url) = SETTING_URL},
    {GENERAL(write_token) = SETTING_TEXT},
    {GENERAL(pass_updates) = SETTING_FLAG},
    {GENERAL(pass_unsafe_updates) = SETTING_FLAG},
    {GENERAL(allowed_services) = SETTING_URLS},
    {GENERAL(allowed_loads) = SETTING_URLS},
    {GENERAL(allowed_origins) = SETTING_TEXTS},
    {GENERAL(cache_size) = SETTING_SIZE, .initial = "64 MiB", .may_be_zero = true},
    {GENERAL(access_log) = SETTING_PATH},
    {GENERAL(log_level) = SETTING_CHOICE, .initial = "info", .choices = "error|warning|info|debug"},

    {GENERAL(push_down) = SETTING_CHOICE, .initial = "all", .choices = "all|per-version|none"},
    {GENERAL(catalog_freshness) = SETTING_TIME, .initial = "1"},
    {GENERAL(lease_time) = SETTING_TIME, .initial = "30"},
    {GENERAL(lease_wait) = SETTING_TIME, .initial = "60", .may_be_zero = true},
    {GENERAL(grace_time) = SETTING_TIME, .may_be_zero = true},
    {GENERAL(temporary_directory) = SETTING_PATH},
    {GENERAL(oxigraph) = SETTING_PATH},

    {GENERAL(limits.query_size) = SETTING_SIZE, .initial = "4 MiB"},
    {GENERAL(limits.get_query_size) = SETTING_SIZE, .initial = "256 KiB", .most = 64 * MIB},
    /* Parsing and planning recurse, and this deep they still fit a stack of 8 MiB. */
    {GENERAL(limits.nesting) = SETTING_COUNT, .initial = "200", .most = 2000},
    {GENERAL(limits.upload_size) = SETTING_SIZE, .initial = "2 GiB"},
    {GENERAL(limits.query_time) = SETTING_TIME, .initial = "120"},
    {GENERAL(limits.merge_memory) = SETTING_SIZE, .initial = "1 GiB"},
    {GENERAL(limits.sort_memory) = SETTING_SIZE, .initial = "64 MiB"},
    {GENERAL(limits.connections) = SETTING_COUNT, .initial = "1024", .most = 1000000},
    {GENERAL(limits.client_time) = SETTING_TIME, .initial = "60"},
    {GENERAL(limits.connect_time) = SETTING_TIME, .initial = "5"},
    {GENERAL(limits.silence_time) = SETTING_TIME, .initial = "30"},
    {GENERAL(limits.update_time) = SETTING_TIME, .initial = "3600"},
    {GENERAL(limits.retries) = SETTING_COUNT, .initial = "2", .may_be_zero = true},
    {0},
};

const Setting BACKEND_SETTINGS[] = {
    {BACKEND(name) = SETTING_TEXT},
    {BACKEND(query) = SETTING_URL},
    {BACKEND(local) = SETTING_PATH},
    {BACKEND(update) = SETTING_URL},
    {BACKEND(graph_store) = SETTING_URL},
    {BACKEND(replicas) = SETTING_URLS},
    {BACKEND(profile) = SETTING_TEXT},
    {BACKEND(dictionary) = SETTING_IRI},
    {BACKEND(adopted) = SETTING_PATH},
    {BACKEND(read_only) = SETTING_FLAG},
    {BACKEND(dedicated) = SETTING_FLAG},
    {BACKEND(page_rows) = SETTING_COUNT, .may_be_zero = true},

    {BACKEND(user) = SETTING_TEXT},
    {BACKEND(password) = SETTING_TEXT},
    {BACKEND(token) = SETTING_TEXT},
    {BACKEND(auth) = SETTING_CHOICE, .initial = "any", .choices = "any|basic|digest"},
    {BACKEND(ca_file) = SETTING_PATH},
    {BACKEND(client_certificate) = SETTING_PATH},
    {BACKEND(client_key) = SETTING_PATH},
    {BACKEND(verify_tls) = SETTING_FLAG, .initial = "true"},
    {0},
};
