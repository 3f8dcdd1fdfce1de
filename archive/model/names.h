/* The names that users give, and the IRIs that are made of them. */
#pragma once

#include "catalog/dataset.h"

/* Fails with ERROR_INPUT unless `name` can name a dataset, version, branch or tag. `kind` is what
 * the message calls it. */
bool name_check(const char *kind, Slice name, Error *error);

/* The same for free text, such as a message, which must only be UTF-8. */
bool text_check(const char *kind, Slice text, Error *error);

/* `parent`, then `segment`, then the name percent-encoded. */
Slice name_iri(Arena *arena, Slice parent, const char *segment, Slice name);

/* Whether `iri` starts with `parent` and then `segment`. */
bool iri_lies_under(Slice iri, Slice parent, const char *segment);

/* Ten random letters and digits. */
Slice token_new(Arena *arena);

/* DATASET/kind/TOKEN: the IRI of a graph that was never used before. */
Slice graph_name_new(Arena *arena, Slice dataset_iri, const char *kind);
