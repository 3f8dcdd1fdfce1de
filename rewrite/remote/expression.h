/* Expressions for a store, which knows blank nodes only as the IRIs that stand for them. */
#pragma once

#include "rewrite/remote/remote_query.h"

/* The expression as the store of `requirements` must evaluate it to give what it would on a plain
 * copy, or NULL. `requirements` takes on those of any EXISTS. */
Expression *remote_expression(const Context *context, Requirements *requirements,
                              Expression *expression);
