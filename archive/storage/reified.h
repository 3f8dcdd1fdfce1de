/* A version as a record set: a record for each subject, and an attribute for each triple. */
#pragma once

#include "archive/storage/loading.h"

/* Loads the records, and the side records of their triples. */
bool reified_load(Writer *writer, Slice record_set, Lines *lines, Traits *traits, Error *error);
