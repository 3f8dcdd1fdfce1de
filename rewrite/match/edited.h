/* A version with edits that are not committed yet, as later operations of an update must see it. */
#pragma once

#include "rewrite/match/atom.h"

/* No variable may occur twice in the triple. */
Subplan *match_edited(const Context *context, const View *view, const Triple *triple);
