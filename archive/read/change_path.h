/* The difference between two versions, put together from the change sets on the way. */
#pragma once

#include "archive/read/version_reader.h"

/* How many changes lie between two versions, along first parents; UINT64_MAX if there is no way. */
uint64_t change_path_length(const Version *from, const Version *to);

/* Whether a version's change set has the side records that make it exact. */
bool change_set_is_exact(const Dataset *dataset, const Version *version);

/* The difference as the change sets alone give it. */
Difference *change_path_follow(const VersionReader *reader, const Version *from, const Version *to,
                               Error *error);

/* Fails with ERROR_STORE unless the difference leads from the one digest to the other. */
bool change_path_check(const Difference *difference, const Version *from, const Version *to,
                       Error *error);

/* The checked difference, by the cheaper way: the change sets, or reading both versions. */
Difference *change_path_compare(const VersionReader *reader, const Version *from, const Version *to,
                                Error *error);
