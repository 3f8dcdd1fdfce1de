/* Remote queries to the text that a store is sent. */
#pragma once

#include "rewrite/remote/remote_query.h"

Request *request_select(Planner *planner, const Subplan *subplan);

/* For a SELECT that does no more than project and limit: whether it has any row, as an ASK. */
Request *request_ask(Planner *planner, const Subplan *subplan);

/* The request for a SERVICE pattern, whose body goes out as it was written. */
Request *request_service(Planner *planner, const Pattern *service);
