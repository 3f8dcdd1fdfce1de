/* The settings. Flags beat the environment, which beats the settings file.
 *
 * A setting that holds one value has a key in the file ("limits": {"query_size": "4 MiB"}), a
 * variable (DIACHRON_LIMITS_QUERY_SIZE) and a flag (--set limits.query_size=4MiB).
 *
 * A Config is read-only and may be shared between threads. Each slice in it is followed by a NUL,
 * and is empty where nothing is set. Sizes are bytes. Times are milliseconds here and seconds in
 * the settings. */
#pragma once

#include "rdf/term.h"

typedef enum {
    AUTH_ANY, /* Basic or digest, whichever the store asks for. */
    AUTH_BASIC,
    AUTH_DIGEST,
} AuthScheme;

typedef struct {
    Slice name;
    Slice query;       /* The query endpoint. No address here holds credentials. */
    Slice local;       /* Instead of `query`: a folder to run Oxigraph on. */
    Slice update;      /* Detected if empty. */
    Slice graph_store; /* Detected if empty. */
    Slices replicas;   /* Query endpoints with the same content. */
    Slice profile;     /* Detected if empty. */
    Slice dictionary;  /* The graph's IRI; never empty. */
    Slice adopted;     /* A file that describes graphs of the store as datasets. */
    bool read_only;
    bool dedicated;     /* It holds little but archives. */
    uint64_t page_rows; /* The row limit of a store that cuts results without saying so, or 0. */

    Slice user;
    Slice password;
    Slice token; /* Sent as a bearer token. */
    int auth;    /* An AuthScheme. */
    Slice ca_file;
    Slice client_certificate;
    Slice client_key;
    bool verify_tls;
} BackendConfig;

typedef struct {
    uint64_t query_size;
    uint64_t get_query_size;
    uint64_t nesting;
    uint64_t upload_size; /* After decompression. */
    int64_t query_time;
    uint64_t merge_memory; /* At most reservation_ceiling(), whatever was set. */
    uint64_t sort_memory;  /* Past this, a commit sorts on disk. */
    uint64_t connections;
    int64_t client_time;  /* How long a client may stay silent. */
    int64_t connect_time; /* For reaching a store. */
    int64_t silence_time; /* How long a store may stay silent while a replica could answer. */
    int64_t update_time;  /* For one write to a store. */
    uint64_t retries;     /* Of a read that failed before its first row. */
} Limits;

typedef struct {
    LIST(BackendConfig) backends; /* At least one; the first is the default. */
    Slice iri_prefix;
    Slice dictionary; /* For the backends that name none. */
    Prefixes prefixes;
    Limits limits;

    Slice listen;
    Slice public_url;  /* Where clients reach the proxy, if not at the address they ask for. */
    Slice write_token; /* Empty: the proxy is read-only. */
    bool pass_updates; /* Updates sent to /sparql go to the default store. */
    bool pass_unsafe_updates; /* Even those that name the archive's graphs, or do not parse. */
    Slices allowed_services;  /* See config_allows(). */
    Slices allowed_loads;
    Slices allowed_origins; /* For CORS. Empty: any. */
    uint64_t cache_size;    /* Zero turns the result cache off. */
    Slice access_log;       /* A file, or "-" for standard error. */
    int log_level;          /* A LogLevel. */

    int push_down;             /* A PushDown of rewrite/rewrite.h: all, per-version, none. */
    int64_t catalog_freshness; /* The oldest that a cached dictionary may be. */
    int64_t lease_time;        /* How long a dead writer holds its dataset. */
    int64_t lease_wait;        /* How long a second writer waits for the first. */
    int64_t grace_time; /* Between unregistering a graph and removing it. Unless it is set, this is
                           `catalog_freshness` plus `limits.query_time`. */
    Slice temporary_directory; /* Never empty. */
    Slice oxigraph;            /* The program for local backends; searched for if empty. */

    Arena arena;
} Config;

/* What the command line says; NULL for a flag that is not given. */
typedef struct {
    const char *config;
    const char *backend;
    const char *update;
    const char *local;
    const char *listen;
    const char *write_token;
    Slices settings; /* Each is KEY=VALUE. */
} ConfigFlags;

/* Fails with ERROR_USAGE, naming the key and where it was set; also if no store is chosen. Call it
 * before any thread starts: it applies `log_level` and `temporary_directory` to the process. */
Config *config_load(const ConfigFlags *flags, Error *error);
void config_free(Config *config);

/* The settings of a backend that is given by nothing but its address, which may hold credentials.
 * Fails with ERROR_USAGE. */
bool backend_from_address(Arena *arena, Slice name, Slice url, BackendConfig *backend,
                          Error *error);

/* The place of the backend with this name. Fails with ERROR_NOT_FOUND, offering the nearest. */
bool config_find_backend(const Config *config, Slice name, size_t *backend, Error *error);

/* Whether `url` is an HTTP address without credentials that one of `allowed` covers: the scheme,
 * host and port are the same, and so is the path, or it lies under one that ends in "/". */
bool config_allows(const Slices *allowed, Slice url);
