/* The syntax tree of DIACHRON QL queries and SPARQL updates. An arena owns every node.
 *
 * Prefixed names and relative IRIs are resolved, and `;`, `,`, `[ ]` and `( )` are spelled out as
 * triples. All else stays as written. Nodes carry the names of the SPARQL 1.1 grammar. */
#pragma once

#include "grammar/builtin.h"
#include "rdf/term.h"

/* The IRI by which a query may name the dictionary graph. BASE does not apply to it. */
#define DICTIONARY_ALIAS "dataset_dictionary"

typedef struct Expression Expression;
typedef struct Path Path;
typedef struct Pattern Pattern;
typedef struct Query Query;

typedef LIST(Expression *) Expressions;
typedef LIST(Path *) Paths;
typedef LIST(Pattern *) Patterns;

/* Expressions */

typedef enum {
    EXPRESSION_TERM,      /* `term`: a constant or a variable. */
    EXPRESSION_BUILTIN,   /* `builtin` applied to `arguments`. */
    EXPRESSION_CALL,      /* The function whose IRI is `term`: a cast or an extension. */
    EXPRESSION_AGGREGATE, /* `builtin` over a group; `term` is GROUP_CONCAT's separator, if any. */
    EXPRESSION_EXISTS,    /* `pattern`. NOT EXISTS is BUILTIN_NOT around it. */
} ExpressionKind;

struct Expression {
    ExpressionKind kind;
    Span span;
    Term term;
    Builtin builtin;
    Expressions arguments;
    bool is_distinct;
    Pattern *pattern;
};

/* `expression AS ?variable`. A plain ?x has no expression; a GROUP BY key may have no variable. */
typedef struct {
    Expression *expression;
    Slice variable;
    Span span;
} Assignment;

typedef LIST(Assignment) Assignments;

typedef struct {
    Expression *expression;
    bool is_descending;
} OrderCondition;

typedef LIST(OrderCondition) OrderConditions;

/* Property paths */

typedef enum {
    PATH_LINK, /* `iri`; every other kind has `steps`. */
    PATH_INVERSE,
    PATH_SEQUENCE,
    PATH_ALTERNATIVE,
    PATH_ZERO_OR_ONE,
    PATH_ZERO_OR_MORE,
    PATH_ONE_OR_MORE,
    PATH_NEGATED, /* Each step is a link, or the inverse of one. */
} PathKind;

struct Path {
    PathKind kind;
    Slice iri;
    Paths steps;
};

/* DIACHRON's choice of datasets and versions */

typedef enum {
    REFERENCE_NONE,
    REFERENCE_VARIABLE,
    REFERENCE_IRI, /* As written: BASE does not apply. */
    REFERENCE_STRING,
    REFERENCE_LATEST,
    REFERENCE_TIME,
} ReferenceKind;

typedef struct {
    ReferenceKind kind;
    Slice text;
    Span span;
} Reference;

/* AFTER gives `lower`, BEFORE gives `upper`, and BETWEEN gives both. */
typedef struct {
    Reference dataset;
    Reference at;
    Reference lower;
    Reference upper;
} Selector;

/* Patterns */

typedef struct {
    Term subject;
    Term predicate; /* TERM_NONE where there is a path. */
    Term object;
    Path *path;
    Term attribute; /* The name after RECATT, if any. */
} TriplePattern;

typedef LIST(TriplePattern) TriplePatterns;

/* VALUES. `cells` holds the rows one after another, with TERM_NONE for UNDEF. */
typedef struct {
    Slices variables;
    Terms cells;
    size_t row_count;
} InlineData;

typedef enum {
    PATTERN_GROUP,    /* `children` */
    PATTERN_TRIPLES,  /* `triples` */
    PATTERN_OPTIONAL, /* `body` */
    PATTERN_UNION,    /* `children`, each a group */
    PATTERN_MINUS,    /* `body` */
    PATTERN_GRAPH,    /* `name`, `body` */
    PATTERN_SERVICE,  /* `name`, `is_silent`, `body` */
    PATTERN_FILTER,   /* `expression` */
    PATTERN_BIND,     /* `expression`, and the variable as `name` */
    PATTERN_VALUES,   /* `values` */
    PATTERN_SUBQUERY, /* `query`; always the only child of a group */
    PATTERN_DATASET,  /* `selector`, `under`, `body` */
    PATTERN_CHANGES,  /* `selector`, `body` */
    PATTERN_ADDED,    /* `selector`, `under`, `body` */
    PATTERN_REMOVED,  /* `selector`, `under`, `body` */
    PATTERN_RECORD,   /* `name` if any, `subject`, `triples` */
    PATTERN_CHANGE,   /* `subject`, `triples` */
} PatternKind;

struct Pattern {
    PatternKind kind;
    Span span;
    Patterns children;
    TriplePatterns triples;
    Pattern *body; /* A group. */
    Term name;
    Term subject;
    bool is_silent;
    Expression *expression;
    InlineData *values;
    Query *query;
    Selector *selector;
    Selector *under; /* NULL without UNDER. */
};

/* Queries */

typedef enum {
    FROM_DEFAULT, /* `graph` */
    FROM_NAMED,   /* `graph` */
    FROM_DATASET, /* `selector`, `under` */
    FROM_CHANGES, /* `selector` */
} FromKind;

typedef struct {
    FromKind kind;
    Span span;
    Slice graph;
    Selector *selector;
    Selector *under;
} From;

typedef LIST(From) FromClauses;

typedef enum {
    QUERY_SELECT,
    QUERY_CONSTRUCT,
    QUERY_ASK,
    QUERY_DESCRIBE,
} QueryForm;

typedef enum {
    DUPLICATES_KEPT,
    DUPLICATES_DISTINCT,
    DUPLICATES_REDUCED,
} Duplicates;

#define NO_LIMIT UINT64_MAX

struct Query {
    QueryForm form;
    Span span;
    Duplicates duplicates;
    bool is_star;           /* SELECT * or DESCRIBE *. */
    Assignments projection; /* SELECT */
    Triples template;       /* CONSTRUCT */
    Terms described;        /* DESCRIBE */
    FromClauses from;
    Pattern *where; /* A group. */
    Assignments group_by;
    Expressions having;
    OrderConditions order_by;
    uint64_t limit;
    uint64_t offset;
    InlineData *values; /* The VALUES clause after the query, or NULL. */

    /* Of the outermost query only. */
    Slice base;
    Prefixes prefixes;   /* Those that the text declares. */
    bool is_diachron;    /* It uses a DIACHRON keyword. */
    bool without_schema; /* DIACHRON NO_SCHEMA */

    /* SPARQL has no way to name a blank node. If a caller sets this, a subject or an object that is
     * an IRI under it stands for the archived blank node whose label follows. */
    Slice blank_base;
};

/* Updates */

typedef struct {
    Term graph; /* TERM_NONE for the default graph. */
    Triple triple;
} Quad;

typedef LIST(Quad) Quads;

typedef enum {
    TARGET_GRAPH,
    TARGET_DEFAULT,
    TARGET_NAMED,
    TARGET_ALL,
} TargetKind;

typedef struct {
    TargetKind kind;
    Slice graph;
} GraphTarget;

typedef enum {
    OPERATION_LOAD,         /* the document as `source.graph`, `target` */
    OPERATION_CLEAR,        /* `target` */
    OPERATION_DROP,         /* `target` */
    OPERATION_CREATE,       /* `target` */
    OPERATION_ADD,          /* `source`, `target` */
    OPERATION_MOVE,         /* `source`, `target` */
    OPERATION_COPY,         /* `source`, `target` */
    OPERATION_INSERT_DATA,  /* `inserted` */
    OPERATION_DELETE_DATA,  /* `deleted` */
    OPERATION_DELETE_WHERE, /* `deleted`, and the same quads as `where` */
    OPERATION_MODIFY,       /* `with`, `deleted`, `inserted`, `using`, `where` */
} OperationKind;

typedef struct {
    OperationKind kind;
    Span span;
    Slice base; /* The one in force for this operation. */
    bool is_silent;
    GraphTarget source;
    GraphTarget target;
    Slice with;
    Quads deleted;
    Quads inserted;
    FromClauses using;
    Pattern *where;
} Operation;

typedef struct {
    LIST(Operation) operations;
    bool is_diachron; /* A WHERE clause uses a DIACHRON keyword. */
} Update;

/* Constructors. A query starts with no limit and an empty WHERE clause. */

Expression *expression_new(Arena *arena, ExpressionKind kind, Span span);
Expression *expression_term(Arena *arena, Term term);
Expression *expression_variable(Arena *arena, Slice name);

/* A copy with a list of arguments of its own; the arguments themselves are shared. */
Expression *expression_copy(Arena *arena, const Expression *expression);

/* `builtin` applied to the arguments that are not NULL. */
Expression *expression_apply(Arena *arena, Builtin builtin, Expression *first, Expression *second);

Pattern *pattern_new(Arena *arena, PatternKind kind, Span span);
Pattern *pattern_group(Arena *arena, Pattern *element);
Pattern *pattern_triples(Arena *arena, TriplePattern *triples,
                         size_t count); /* They are not copied. */
Query *query_new(Arena *arena, QueryForm form);

bool expression_is_variable(const Expression *expression);

/* Whether it applies this operator, function or aggregate. */
bool expression_is(const Expression *expression, Builtin builtin);
