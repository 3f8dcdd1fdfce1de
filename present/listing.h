/* An archive's objects as JSON, for the command line and HTTP alike. A value that the archive does
 * not have is null. */
#pragma once

#include "archive/commit/commit.h"
#include "archive/read/lineage.h"
#include "present/json.h"

/* The name, the backend, the count of versions and the latest one. An empty `url` is left out.
 * Only a dataset with named graphs has `named_graphs` and `union_default`, and only its versions
 * have `graphs`, the number of named ones. */
json_t *listing_dataset(Arena *arena, const Config *config, const Dataset *dataset, Slice url);

json_t *listing_version(Arena *arena, const Version *version);

/* Branches or tags, as [{name, iri, version}]. */
json_t *listing_refs(const NamedVersions *refs);

/* Blame: each triple with the version that brought it. */
json_t *listing_origins(const Origins *origins);

/* What verification found in one version. */
json_t *listing_faults(const Dataset *dataset, const Version *version, const Slices *faults);

/* A commit's result has two shapes, and programs depend on both: the line of --json, which needs a
 * version, and the reply to a write over HTTP. */
json_t *commit_line_json(const CommitResult *result);
json_t *commit_reply_json(Arena *arena, const CommitResult *result, const Slices *warnings);
