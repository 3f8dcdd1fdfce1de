#include "executor/functions/compiled_expression.h"

#include "catalog/record.h"

typedef enum {
    COMPILED_CONSTANT, /* `term` */
    COMPILED_VARIABLE, /* `term`, in column `index` if the rows have it. */
    COMPILED_TEST,     /* The EXISTS at `index`. */
    COMPILED_FUNCTION, /* `function`, once all arguments have values. */
    COMPILED_FORM,     /* `builtin`, which decides for itself what to evaluate. */
} CompiledKind;

struct CompiledExpression {
    CompiledKind kind;
    Term term;
    size_t index;
    Builtin builtin;
    Function *function;
    const Datatype *target;
    Regex *regex;
    CompiledExpression *arguments;
    Term *values; /* Room for those of the arguments. */
    size_t count;
};

static Function *const FUNCTIONS[BUILTIN_TOTAL] = {
    [BUILTIN_EQUAL] = function_equal,
    [BUILTIN_NOT_EQUAL] = function_equal,
    [BUILTIN_LESS] = function_compare,
    [BUILTIN_GREATER] = function_compare,
    [BUILTIN_LESS_OR_EQUAL] = function_compare,
    [BUILTIN_GREATER_OR_EQUAL] = function_compare,
    [BUILTIN_ADD] = function_arithmetic,
    [BUILTIN_SUBTRACT] = function_arithmetic,
    [BUILTIN_MULTIPLY] = function_arithmetic,
    [BUILTIN_DIVIDE] = function_arithmetic,
    [BUILTIN_NOT] = function_not,
    [BUILTIN_UNARY_PLUS] = function_of_number,
    [BUILTIN_UNARY_MINUS] = function_of_number,
    [BUILTIN_STR] = function_str,
    [BUILTIN_LANG] = function_lang,
    [BUILTIN_LANGMATCHES] = function_lang_matches,
    [BUILTIN_DATATYPE] = function_datatype,
    [BUILTIN_IRI] = function_iri,
    [BUILTIN_BNODE] = function_bnode,
    [BUILTIN_RAND] = function_rand,
    [BUILTIN_ABS] = function_of_number,
    [BUILTIN_CEIL] = function_of_number,
    [BUILTIN_FLOOR] = function_of_number,
    [BUILTIN_ROUND] = function_of_number,
    [BUILTIN_CONCAT] = function_concat,
    [BUILTIN_SUBSTR] = function_substr,
    [BUILTIN_STRLEN] = function_strlen,
    [BUILTIN_REPLACE] = function_replace,
    [BUILTIN_UCASE] = function_change_case,
    [BUILTIN_LCASE] = function_change_case,
    [BUILTIN_ENCODE_FOR_URI] = function_encode_for_uri,
    [BUILTIN_CONTAINS] = function_search,
    [BUILTIN_STRSTARTS] = function_search,
    [BUILTIN_STRENDS] = function_search,
    [BUILTIN_STRBEFORE] = function_search,
    [BUILTIN_STRAFTER] = function_search,
    [BUILTIN_YEAR] = function_of_temporal,
    [BUILTIN_MONTH] = function_of_temporal,
    [BUILTIN_DAY] = function_of_temporal,
    [BUILTIN_HOURS] = function_of_temporal,
    [BUILTIN_MINUTES] = function_of_temporal,
    [BUILTIN_SECONDS] = function_of_temporal,
    [BUILTIN_TIMEZONE] = function_of_temporal,
    [BUILTIN_TZ] = function_of_temporal,
    [BUILTIN_NOW] = function_now,
    [BUILTIN_UUID] = function_uuid,
    [BUILTIN_STRUUID] = function_uuid,
    [BUILTIN_MD5] = function_hash,
    [BUILTIN_SHA1] = function_hash,
    [BUILTIN_SHA256] = function_hash,
    [BUILTIN_SHA384] = function_hash,
    [BUILTIN_SHA512] = function_hash,
    [BUILTIN_STRLANG] = function_strlang,
    [BUILTIN_STRDT] = function_strdt,
    [BUILTIN_SAME_TERM] = function_same_term,
    [BUILTIN_IS_IRI] = function_is_kind,
    [BUILTIN_IS_BLANK] = function_is_kind,
    [BUILTIN_IS_LITERAL] = function_is_kind,
    [BUILTIN_IS_NUMERIC] = function_is_kind,
    [BUILTIN_REGEX] = function_regex,
};

const Term *substitution_find(const Substitution *substitution, Slice variable)
{
    size_t column = substitution ? slices_find(substitution->variables, variable) : SLICE_NOT_FOUND;
    return column != SLICE_NOT_FOUND && substitution->terms[column].kind
               ? &substitution->terms[column]
               : NULL;
}

/* Compiling */

typedef struct {
    Arena *arena;
    const Slices *columns;
    const Slices *tests;
    Error *error;
} Compiler;

static void compile_term(const Compiler *compiler, const Term *term, CompiledExpression *compiled)
{
    compiled->term = *term;
    if (term->kind == TERM_VARIABLE) {
        size_t test = slices_find(compiler->tests, term->value);
        compiled->kind = test == SLICE_NOT_FOUND ? COMPILED_VARIABLE : COMPILED_TEST;
        compiled->index =
            test == SLICE_NOT_FOUND ? slices_find(compiler->columns, term->value) : test;
    }
}

static bool compile_call(const Expression *call, CompiledExpression *compiled, Error *error)
{
    Slice name = call->term.value;
    size_t wanted = 1;
    compiled->kind = COMPILED_FUNCTION;
    if ((compiled->target = datatype_find(name))) {
        compiled->function = function_cast;
    } else if (slice_equal(name, SLICE(RECORD_FUNCTION))) {
        compiled->function = function_record;
        wanted = 2;
    } else if (slice_equal(name, SLICE(ATTRIBUTE_FUNCTION))) {
        compiled->function = function_attribute;
        wanted = 4;
    } else if (slice_equal(name, SLICE(HELD_AS_FUNCTION))) {
        compiled->function = function_held_as;
        wanted = 3;
    } else {
        return FAIL_AT(error, ERROR_QUERY, call->span,
                       "<%.*s> is not a SPARQL 1.1 function, and no store can evaluate it here; "
                       "call it inside a block that reads one version from one store",
                       SLICE_ARGS(name));
    }
    return call->arguments.count == wanted ||
           FAIL_AT(error, ERROR_QUERY, call->span, "<%.*s> takes %zu argument%s", SLICE_ARGS(name),
                   wanted, wanted == 1 ? "" : "s");
}

static bool compile(const Compiler *compiler, const Expression *expression,
                    CompiledExpression *compiled, size_t depth)
{
    if (depth > DEEPEST_RECURSION) {
        return FAIL_AT(compiler->error, ERROR_LIMIT, expression->span,
                       "the expression is more than %d operators deep", DEEPEST_RECURSION);
    }
    switch (expression->kind) {
    case EXPRESSION_TERM:
        compile_term(compiler, &expression->term, compiled);
        return true;
    case EXPRESSION_CALL:
        TRY(compile_call(expression, compiled, compiler->error));
        break;
    case EXPRESSION_BUILTIN:
        compiled->builtin = expression->builtin;
        compiled->function = FUNCTIONS[expression->builtin];
        compiled->kind = compiled->function ? COMPILED_FUNCTION : COMPILED_FORM;
        break;
    default:
        return FAIL_AT(compiler->error, ERROR_QUERY, expression->span,
                       "an aggregate or EXISTS cannot be evaluated in this place");
    }
    compiled->count = expression->arguments.count;
    compiled->arguments = ARENA_ARRAY(compiler->arena, CompiledExpression, compiled->count);
    compiled->values = ARENA_ARRAY(compiler->arena, Term, compiled->count + 1);
    for (size_t i = 0; i < compiled->count; i++) {
        TRY(compile(compiler, expression->arguments.items[i], &compiled->arguments[i], depth + 1));
    }
    return true;
}

CompiledExpression *expression_compile(Arena *arena, const Expression *expression,
                                       const Slices *columns, const Slices *tests, Error *error)
{
    CompiledExpression *compiled = ARENA_NEW(arena, CompiledExpression);
    return compile(&(Compiler){arena, columns, tests, error}, expression, compiled, 0) ? compiled
                                                                                       : NULL;
}

void compiled_close(CompiledExpression *compiled)
{
    regex_free(compiled->regex);
    for (size_t i = 0; i < compiled->count; i++) {
        compiled_close(&compiled->arguments[i]);
    }
}

/* Evaluating */

typedef struct {
    const Evaluation *on;
    Call call; /* Used by one function at a time, after its arguments are known. */
} Evaluator;

static Term evaluate(Evaluator *evaluator, CompiledExpression *compiled);

static Term apply(Evaluator *evaluator, Function *function, CompiledExpression *compiled,
                  size_t count)
{
    Call *call = &evaluator->call;
    for (size_t i = 0; i < count; i++) {
        if (!compiled->values[i].kind || call->has_failed) {
            return NO_VALUE;
        }
    }
    call->builtin = compiled->builtin;
    call->arguments = compiled->values;
    call->count = count;
    call->target = compiled->target;
    call->regex = &compiled->regex;
    Term result = function(call);
    return call_reserve(call, 0) ? result : NO_VALUE;
}

static Truth truth_of(const Evaluator *evaluator, Term term)
{
    Value value = value_of(evaluator->on->arena, &term);
    return value_truth(&value);
}

static Term term_of(Truth truth, bool is_negated)
{
    return truth == TRUTH_ERROR ? NO_VALUE : term_boolean((truth == TRUTH_TRUE) != is_negated);
}

/* "||" and "&&": one operand that is `decisive` outweighs any error. */
static Term evaluate_connective(Evaluator *evaluator, CompiledExpression *compiled, Truth decisive)
{
    bool has_error = false;
    for (size_t i = 0; i < compiled->count; i++) {
        Truth truth = truth_of(evaluator, evaluate(evaluator, &compiled->arguments[i]));
        if (truth == decisive) {
            return term_of(truth, false);
        }
        has_error |= truth == TRUTH_ERROR;
    }
    return term_of(has_error ? TRUTH_ERROR : decisive, true);
}

static Term evaluate_membership(Evaluator *evaluator, CompiledExpression *compiled)
{
    Truth found = TRUTH_FALSE;
    compiled->values[0] = evaluate(evaluator, &compiled->arguments[0]);
    for (size_t i = 1; i < compiled->count && found != TRUTH_TRUE; i++) {
        compiled->values[1] = evaluate(evaluator, &compiled->arguments[i]);
        Truth truth = truth_of(evaluator, apply(evaluator, function_equal, compiled, 2));
        found = truth == TRUTH_FALSE ? found : truth;
    }
    return term_of(found, compiled->builtin == BUILTIN_NOT_IN);
}

static Term evaluate_form(Evaluator *evaluator, CompiledExpression *compiled)
{
    Term result = NO_VALUE;
    Truth condition = TRUTH_ERROR;
    switch (compiled->builtin) {
    case BUILTIN_OR:
        return evaluate_connective(evaluator, compiled, TRUTH_TRUE);
    case BUILTIN_AND:
        return evaluate_connective(evaluator, compiled, TRUTH_FALSE);
    case BUILTIN_IN:
    case BUILTIN_NOT_IN:
        return evaluate_membership(evaluator, compiled);
    case BUILTIN_BOUND:
        return term_boolean(evaluate(evaluator, compiled->arguments).kind != TERM_NONE);
    case BUILTIN_IF:
        condition = truth_of(evaluator, evaluate(evaluator, compiled->arguments));
        return condition == TRUTH_ERROR
                   ? NO_VALUE
                   : evaluate(evaluator, &compiled->arguments[condition == TRUTH_TRUE ? 1 : 2]);
    default: /* COALESCE */
        for (size_t i = 0; i < compiled->count && !result.kind; i++) {
            result = evaluate(evaluator, &compiled->arguments[i]);
        }
        return result;
    }
}

static Term look_up(const Evaluation *on, const CompiledExpression *variable)
{
    if (variable->index != SLICE_NOT_FOUND && on->row[variable->index].kind) {
        return on->row[variable->index];
    }
    const Term *outer = substitution_find(on->outer, variable->term.value);
    return outer ? *outer : NO_VALUE;
}

static Term evaluate(Evaluator *evaluator, CompiledExpression *compiled)
{
    const Evaluation *on = evaluator->on;
    Call *call = &evaluator->call;
    bool exists = false;
    switch (compiled->kind) {
    case COMPILED_CONSTANT:
        return compiled->term;
    case COMPILED_VARIABLE:
        return look_up(on, compiled);
    case COMPILED_TEST:
        call->has_failed =
            call->has_failed || !on->test(on->context, compiled->index, &exists, call->error);
        return term_boolean(exists);
    case COMPILED_FUNCTION:
        for (size_t i = 0; i < compiled->count; i++) {
            compiled->values[i] = evaluate(evaluator, &compiled->arguments[i]);
        }
        return apply(evaluator, compiled->function, compiled, compiled->count);
    default:
        return evaluate_form(evaluator, compiled);
    }
}

bool compiled_evaluate(CompiledExpression *compiled, const Evaluation *evaluation, Term *result,
                       Error *error)
{
    Evaluator evaluator = {
        .on = evaluation,
        .call = {.environment = evaluation->environment,
                 .arena = evaluation->arena,
                 .solution = evaluation->solution,
                 .error = error},
    };
    *result = evaluate(&evaluator, compiled);
    return call_reserve(&evaluator.call, 0);
}

bool compiled_test(CompiledExpression *compiled, const Evaluation *evaluation, bool *holds,
                   Error *error)
{
    Term result;
    TRY(compiled_evaluate(compiled, evaluation, &result, error));
    Value value = value_of(evaluation->arena, &result);
    *holds = value_truth(&value) == TRUTH_TRUE;
    return true;
}
