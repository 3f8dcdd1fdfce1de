/* One page of a fragment: finding it, and its two kinds of representation. */
#pragma once

#include "proxy/fragments/tpf_request.h"

#define MATCHES_A_PAGE 100

typedef struct {
    Term terms[PATTERN_TERMS];
    bool is_added;     /* In a delta; otherwise it was deleted. */
    Versions versions; /* In a history, in the order of commit. */
} Match;

typedef struct {
    TpfRequest tpf;
    Slice url; /* As the client spelled it, which is how it looks the page up in the metadata. */
    LIST(Match) matches;
    uint64_t total; /* On all pages together. */

    /* These name their versions, so a commit cannot shift the pages under a reader. The last two
     * are empty where there is no such page. */
    Slice first;
    Slice previous;
    Slice next;
} Page;

bool page_find(HttpRequest *request, const TpfRequest *tpf, Page *page, Error *error);

typedef enum {
    GRAPHS_AS_TRIG,
    GRAPHS_AS_NQUADS,
    GRAPHS_MERGED, /* N-Triples, which is also Turtle. Only for one graph of one version. */
} GraphStyle;

/* The matches, with the counts, the Hydra controls and the versions in a graph of their own. */
void page_write_rdf(Arena *arena, Buffer *out, const Page *page, GraphStyle style);

/* The same for people. It needs no script. */
void page_write_html(Arena *arena, Buffer *out, const Page *page);
