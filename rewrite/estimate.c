#include "rewrite/estimate.h"

#include "rdf/vocabulary.h"

#include <math.h>

static bool is_known(const Term *term)
{
    return term->kind != TERM_VARIABLE;
}

double estimate_triple(const Term *subject, const Term *predicate, const Term *object,
                       double graph_size)
{
    double size = fmax(graph_size, 10000);
    if (is_known(subject)) {
        return is_known(object) ? 1 : is_known(predicate) ? 2 : 10;
    }
    if (is_known(object)) {
        bool is_type = slice_equal(predicate->value, SLICE(RDF "type"));
        return is_type ? size / 50 : object->kind == TERM_LITERAL ? 20 : size / 200;
    }
    return is_known(predicate) ? size / 10 : size;
}

double estimate_join(const Subplan *left, const Subplan *right)
{
    if (slices_contain_any(&left->variables, &right->variables)) {
        return 2 * fmin(left->estimate, right->estimate);
    }
    return fmin(left->estimate * right->estimate, 1e15);
}
