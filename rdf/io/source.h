/* What the readers of users' files are given, and what they report. */
#pragma once

#include "rdf/format.h"

/* Where the bytes are: the first of these that is given. */
typedef struct {
    const char *path; /* "-" is standard input. */
    Slice bytes;      /* Given if its data is not NULL. */
    int descriptor;   /* Read from where it stands, and left open. */
    const char *name; /* For messages; NULL for the path. */
} FileSource;

/* All may be left zero. The comments name the flags that messages suggest. */
typedef struct {
    Format format;     /* A hint, as from Content-Type; else the name's extension is. */
    Slice base;        /* --base: without it, an IRI that stays relative is an error. */
    Slice encoding;    /* --encoding: for a file that is not Unicode and does not say what it is. */
    Slice graph;       /* --graph: take only this graph; "default" is the default graph. */
    bool merge_graphs; /* --merge-graphs */
    bool keeps_graphs; /* Unless one of those two is given, each statement keeps its graph. */
    bool may_be_one_graph;     /* With it: the caller drops the name if there is only one graph. */
    bool graph_may_be_unnamed; /* With `graph`: a file that names no graph is that graph. */
    Slice one_graph_dataset;   /* For messages: the dataset that cannot take several graphs. */
    /* Without `keeps_graphs`: the graph that the statements are given, once the file is read as one
     * graph. TERM_NONE is the default graph, and a blank node keeps its label. */
    Term into_graph;
    bool allow_empty;    /* --allow-empty: else a file without triples is an error. */
    bool is_strict;      /* --strict: what would be a warning is an error. */
    uint64_t size_limit; /* Bytes after decompression; 0 for none. */
    unsigned number;     /* Files with different numbers share no blank node. */

    Slice key;       /* --key: column names, with commas between. The file is then a table. */
    Slice separator; /* --separator: one character or "tab", where the table leaves a doubt. */
    Slice table_iri; /* What the IRIs of a table's rows and columns start with: the dataset's. */
} FileOptions;

/* What was found besides the triples. Start with {0}; one report may serve several files. */
typedef struct {
    Arena arena;      /* Holds the rest; the caller frees it. */
    uint64_t triples; /* Repeats included. */
    Prefixes prefixes;
    Slices warnings; /* For the user, with file and line; at most a few for each file. */
    bool has_table;
    bool has_named_graph;
    bool has_several_graphs; /* In one file; the default graph counts. */
} FileReport;

static inline bool file_keeps_graphs(const FileOptions *options)
{
    return options->keeps_graphs && !options->graph.length && !options->merge_graphs;
}
