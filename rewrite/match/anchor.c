#include "rewrite/match/anchor.h"

#include "grammar/walk.h"

typedef struct {
    Arena *arena;
    Slice anchor;
    Atoms atoms;
    bool holds;
} Check;

static const Pattern *first_element(const Pattern *group)
{
    for (size_t i = 0; i < group->children.count; i++) {
        if (group->children.items[i]->kind != PATTERN_FILTER) {
            return group->children.items[i];
        }
    }
    return NULL;
}

static void check_triples(Check *check, const Pattern *block)
{
    size_t first = check->atoms.count;
    atoms_add(check->arena, &check->atoms, block);
    for (size_t i = first; i < check->atoms.count; i++) {
        Slices variables = atoms_variables(check->arena, &check->atoms.items[i], 1);
        check->holds &= !check->atoms.items[i].path && slices_contain(&variables, check->anchor);
    }
}

static bool check_pattern(void *context, Pattern *pattern)
{
    Check *check = context;
    const Pattern *first = first_element(pattern);
    switch (pattern->kind) {
    case PATTERN_GROUP:
        check->holds &= first && (first->kind == PATTERN_TRIPLES || first->kind == PATTERN_GROUP ||
                                  first->kind == PATTERN_UNION);
        break;
    case PATTERN_TRIPLES:
        check_triples(check, pattern);
        break;
    case PATTERN_OPTIONAL:
    case PATTERN_UNION:
    case PATTERN_MINUS:
    case PATTERN_FILTER:
    case PATTERN_BIND:
    case PATTERN_VALUES:
        break;
    default:
        check->holds = false;
    }
    return check->holds;
}

bool anchor_find(Arena *arena, const Pattern *group, Slice *anchor, Atoms *atoms)
{
    const Pattern *first = group;
    while (first && (first->kind == PATTERN_GROUP || first->kind == PATTERN_UNION)) {
        first = first_element(first);
    }
    TRY(first && first->kind == PATTERN_TRIPLES);
    const TriplePattern *triple = &first->triples.items[0];
    Slices candidates =
        atoms_variables(arena, &(Atom){.subject = triple->subject, .object = triple->object}, 1);
    for (size_t i = 0; i < candidates.count; i++) {
        Check check = {arena, candidates.items[i], {0}, true};
        walk_pattern(&(Walker){.pattern = check_pattern, .context = &check}, (Pattern *)group);
        if (check.holds) {
            *anchor = check.anchor;
            *atoms = check.atoms;
            return true;
        }
    }
    return false;
}
