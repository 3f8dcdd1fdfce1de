/* An answer as a table for people to read. */
#pragma once

#include "rdf/rows.h"

/* Prints to standard output. IRIs are shortened by the query's own prefixes, then by the configured
 * ones, then by the predeclared ones. */
bool result_table_print(Rows *rows, const Prefixes *declared, const Prefixes *configured,
                        Error *error);
