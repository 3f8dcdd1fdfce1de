/* A change to a dataset's entry in the dictionary. It is made in one operation, which is what makes
 * the writer's work visible. */
#pragma once

#include "archive/write/writer.h"

/* Start with `Entry entry = {.arena = arena};`. Terms are as the store has them. */
typedef struct {
    Arena *arena;
    Triples removed; /* An object of TERM_NONE stands for every value. */
    Triples added;
    bool alters_versions; /* More than new versions and names: readers must read all again. */
    bool ends_dataset;    /* All that is said of it, and of the IRIs under its own, is removed. */
} DictionaryEdit;

void dictionary_edit_add(DictionaryEdit *entry, Slice subject, const char *predicate, Term object);
void dictionary_edit_remove(DictionaryEdit *entry, Slice subject, const char *predicate,
                            Term object);

/* Flushes the writer, makes the change, and reads the catalog again. */
bool entry_write(Writer *writer, DictionaryEdit *entry, Error *error);
