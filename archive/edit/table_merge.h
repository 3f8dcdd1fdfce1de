/* What a merge of tables needs beyond a merge of triples. A cell depends on its column, and a row's
 * IRI on the key, though their triples share no subject. Other graphs are left as they are. */
#pragma once

#include "archive/edit/conflict.h"

typedef struct {
    ThreeWayDiff
        rest; /* What is left to merge triple by triple. Our side of it is the working copy. */
    bool needs_numbers; /* The columns' numbers may end with gaps or repeats. */
} TableMerge;

/* Settles each column that a side dropped, and a change of key, or adds it to `unsettled`. The
 * working copy must have no edits yet; each one that it gets differs from its head. */
bool table_merge_start(WorkingCopy *copy, const ThreeWayDiff *diff, const Resolution *resolution,
                       TableMerge *merge, Conflicts *unsettled, Error *error);

/* Numbers the working copy's columns from 1, in the order in which `export` would give them. */
bool table_merge_number_columns(WorkingCopy *copy, Error *error);
