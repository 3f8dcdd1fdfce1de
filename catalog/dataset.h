/* Datasets and versions, as a store's dictionary describes them.
 *
 * These are read-only values that live as long as the catalog they came from. A slice is empty, and
 * a pointer NULL, where the dictionary says nothing. */
#pragma once

#include "base/clock.h"
#include "rdf/term.h"

/* The values of dq:format. */
enum {
    ARCHIVE_ONE_GRAPH = 1,
    ARCHIVE_NAMED_GRAPHS = 2,
    ARCHIVE_FORMAT = ARCHIVE_NAMED_GRAPHS,
};

typedef enum {
    LAYOUT_PACKED,
    LAYOUT_SNAPSHOT,
    LAYOUT_REIFIED,
} Layout;

/* "packed", "snapshot" or "reified", and the reverse. */
const char *layout_name(Layout layout);
bool layout_parse(Slice name, Layout *layout);

/* A triple of the dictionary that has no field of its own below. */
typedef struct {
    Slice predicate;
    Term object;
} Property;

typedef LIST(Property) Properties;

/* The first object of `predicate`, or NULL. */
const Term *properties_find(const Properties *properties, Slice predicate);

typedef struct Version Version;

typedef LIST(const Version *) Versions;

/* See catalog/graph_state.h. */
typedef Version GraphState;
typedef Versions GraphStates;
typedef struct StateMap StateMap;

typedef struct {
    Slice iri; /* Also the graph of the typed changes. */
    const Version *old_version;
    const Version *new_version;
    Slice added;   /* dq:added: a graph of just the triples that new has and old lacks, */
    Slice removed; /* dq:removed: and the reverse, both as the store sees triples. */
    uint64_t additions;
    uint64_t deletions;
} ChangeSet;

struct Version {
    Slice iri;
    Slice label;
    size_t position; /* In its dataset's `versions`; dq:slot where there is one. */
    bool has_date;
    Instant date;
    Slice author;
    Slice message;
    const Version *parent;
    const Version *merged;       /* The second parent of a merge. */
    const ChangeSet *change_set; /* Against `parent`. */
    Slices dependencies;         /* IRIs of the versions that it was made against. */
    uint64_t triples;
    Slice digest;

    Slices parts;         /* Packed and snapshot: disjoint graphs of plain triples. */
    Slice record_set;     /* Reified. */
    Slice schema_set;     /* Reified: plain triples beside the records. */
    Slice materialized;   /* dq:materialized: one graph with all of the version. */
    bool is_incomplete;   /* The original DIACHRON kept no triples for it. */
    bool has_blank_nodes; /* dq:hasBlankNodes: it holds IRIs under BLANK_IRI_PREFIX. */
    bool has_surrogates;  /* dq:hasStandIns: it holds literals under a surrogate datatype. */
    Properties properties;

    /* A version with named graphs has no parts of its own, nor has its change set added and removed
     * graphs: its states have those. Its count and its digest are of quads. */
    bool has_named_graphs;
    size_t graph_count; /* Of the named ones. */
    GraphStates new_states;
    StateMap *graphs;
    StateMap *packed_graphs; /* These two also keep states that later ones have replaced. */
    StateMap *whole_graphs;
    bool graphs_have_doubles; /* Or an earlier version's had. */

    /* Only for the state of a graph: its name, and the state of it that was made before. */
    Term graph;
    const GraphState *previous_state;
};

/* A branch or a tag. `main` is always among the branches. */
typedef struct {
    Slice name;
    Slice iri;
    const Version *version;
} NamedVersion;

typedef LIST(NamedVersion) NamedVersions;

typedef struct {
    Slice iri;
    Slice name;
    size_t backend; /* Its place among the configured backends. */
    Layout layout;
    Slice generation;  /* New with each dataset made and each `convert`. */
    bool is_original;  /* Written by the original DIACHRON. */
    bool is_adopted;   /* Some versions are the store's own graphs, with its own blank nodes. */
    bool is_in_store;  /* False if only a file in the settings describes it. */
    Versions versions; /* In the order of commit, so parents come first. */
    LIST(const ChangeSet *) change_sets;
    uint64_t changed_triples; /* The additions and deletions of them all. */
    NamedVersions branches;
    NamedVersions tags;
    bool has_named_graphs; /* Each version is an RDF dataset. */
    bool is_union_default; /* Queries see the merge of all its graphs as the default graph. */
    StateMap *last_states;
    bool has_typed_changes; /* False if dq:typedChanges says so. */
    Slice revision;         /* Changes with every write to its entry. */
    Slice epoch;            /* Changes when more than new versions and names was written. */
    uint64_t format;        /* Past ARCHIVE_FORMAT, only `iri` and `name` are read. */
    const Error *failure;   /* Why it cannot be used, or NULL. */
    Properties properties;
    const void *lookup; /* Private to the functions below. */
} Dataset;

/* The head of `main`. */
const Version *dataset_latest(const Dataset *dataset);

/* The version that `name` stands for, in every command, route and clause: a label, a tag, a branch
 * or "latest", alone or after "dataset/"; or the IRI of one of those; each also percent-encoded.
 * The first gives NULL if there is none; the second fails with ERROR_NOT_FOUND, offering the
 * nearest names. */
const Version *dataset_lookup_version(const Dataset *dataset, Slice name);
const Version *dataset_find_version(const Dataset *dataset, Slice name, Error *error);

/* For an IRI that we stored, which no user's name may stand in for. NULL if there is none. */
const Version *dataset_version_with_iri(const Dataset *dataset, Slice iri);

bool dataset_has_branch(const Dataset *dataset, Slice name);

/* Whether it is "latest", in any letter case. */
bool version_name_is_latest(Slice name);

/* Fails with ERROR_CONFLICT if any way to write a new label, branch or tag already stands for a
 * version, and with ERROR_INPUT for "latest". `kind` is what the message calls it, and `segment` is
 * what precedes it in its IRI. The second is for a dataset that is yet to be made. */
bool dataset_check_new_name(const Dataset *dataset, const char *kind, const char *segment,
                            Slice name, Error *error);
bool dataset_check_first_label(Slice dataset_name, Slice dataset_iri, Slice label, Error *error);

/* The last version on `main` dated at or before `time`, the later commit on a tie; or NULL. */
const Version *dataset_version_at(const Dataset *dataset, Instant time);

/* The versions on `main`, oldest first: its head and that head's first parents. */
Versions dataset_main_line(Arena *arena, const Dataset *dataset);

/* A flag for each position: whether that version is `version`, or among its ancestors (through
 * both parents) or its descendants. */
bool *dataset_mark_ancestors(Arena *arena, const Dataset *dataset, const Version *version);
bool *dataset_mark_descendants(Arena *arena, const Dataset *dataset, const Version *version);

/* Whether somebody else wrote its triples. They are then taken as the store gives them, and its
 * blank nodes are named as they are read. */
bool version_is_foreign(const Dataset *dataset, const Version *version);
