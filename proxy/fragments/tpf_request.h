/* What a request for a Triple or Quad Pattern Fragment asks for, and the URL that asks for it.
 *
 * A fragment holds no blank nodes, since a client could not ask about them: an archived blank node
 * is shown, and recognised, as the IRI ROOT/.well-known/genid/LABEL. */
#pragma once

#include "proxy/http/request.h"

enum {
    PLACE_SUBJECT,
    PLACE_PREDICATE,
    PLACE_OBJECT,
    PLACE_GRAPH,
    PATTERN_TERMS,
    TRIPLE_TERMS = PLACE_GRAPH,
};

typedef enum {
    TPF_VERSION, /* The matches in one version. */
    TPF_DELTA,   /* The matches that one of two versions has and the other lacks. */
    TPF_HISTORY, /* The matches in any version, each with the versions that have it. */
    TPF_KINDS,
} TpfKind;

/* The values of the parameter `versionType`, by kind. */
extern const char *const tpf_request_kind_names[TPF_KINDS];

/* "subject", "predicate", "object" and "graph". */
extern const char *const pattern_term_names[PATTERN_TERMS];

typedef struct {
    const Dataset *dataset;
    TpfKind kind;
    const Version *version; /* The one version, or the end of a delta. */
    const Version *start;   /* Of a delta. */
    bool is_pinned;         /* `version` is in the URL, rather than being whichever is latest. */
    Term pattern[PATTERN_TERMS]; /* TERM_NONE matches anything. */
    uint64_t page;               /* From 1. */
    Slice base;                  /* The route's URL. */
    Slice blank_base;            /* What a blank node's label is appended to. */
    Term default_graph;          /* The IRI that stands for it in a pattern and in a match. */

    /* How page_find() matches the pattern. */
    bool seeks_blank_node;      /* An IRI under `blank_base` is a blank node. */
    bool compares_shown_object; /* The proxy, not the store, compares the object. */
} TpfRequest;

bool tpf_request_read(HttpRequest *request, TpfRequest *tpf, Error *error);

/* How many terms its patterns have: only with named graphs is the graph one of them. */
static inline size_t tpf_request_places(const TpfRequest *tpf)
{
    return tpf->dataset->has_named_graphs ? PATTERN_TERMS : TRIPLE_TERMS;
}

Slice tpf_request_url(Arena *arena, const TpfRequest *tpf);

/* The first page of the same pattern's matches in one version. */
TpfRequest tpf_request_at(const TpfRequest *tpf, const Version *version);

/* A term as the parameters spell it, which Hydra calls the explicit representation. */
Slice tpf_term_format(Arena *arena, const Term *term);
