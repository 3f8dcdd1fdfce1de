/* Keeps a query from writing to a store, and from having any address of its choice called. */
#pragma once

#include "catalog/runtime.h"
#include "rewrite/rewrite.h"

/* As rewrite_text(), but text that might hold an update or SERVICE is never passed through: a store
 * gets it only as we have read it, so it cannot read it another way. */
Plan *access_check_rewrite(Arena *arena, Slice text, const RewriteOptions *options, Error *error);

/* Fails unless the settings allow the address of a PLAN_SERVICE, and of each SERVICE within it. An
 * address that is a variable, or SILENT, is left to be refused when it is called. */
bool access_check_service(Runtime *runtime, const Request *request, Error *error);
