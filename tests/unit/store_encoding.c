/* The stored form of terms is part of the storage format. */
#include "store/profiles/encoding.h"

#include "base/memory.h"
#include "rdf/syntax/ntriples.h"
#include "rdf/vocabulary.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

#define TYPED(lexical, name) "\"" lexical "\"^^<" XSD name ">"
#define SURROGATE(lexical, name) "\"" lexical "\"^^<" SURROGATE_PREFIX XSD name ">"

static const struct {
    const StoreProfile *profile;
    const char *exact;
    const char *stored; /* NULL if it is the same. */
    bool comes_back;
} CASES[] = {
    {&OXIGRAPH_PROFILE, "_:b1", "<a+diachron:blank:b1>", true},
    {&OXIGRAPH_PROFILE, "<a+diachron:blank:b1>", "<a+diachron:blank%3Ab1>", false},
    {&OXIGRAPH_PROFILE, "<http://a/b\\u0020c>", "<http://a/b%20c>", false},
    {&OXIGRAPH_PROFILE, "<relative>", "<invalid:%20relative>", false},
    {&OXIGRAPH_PROFILE, "<http://a/../b>", NULL, true},
    {&OXIGRAPH_PROFILE, "\"x\"@zh-Hant-TW-x-a", NULL, true},
    {&OXIGRAPH_PROFILE, "\"x\"@en-a", "\"x\"^^<urn:diachron:stand-in:@en-a>", true},
    {&OXIGRAPH_PROFILE, "\"x\"^^<urn:diachron:ns:exact>", "\"x\"^^<urn:diachron:ns:exac%74>",
     false},
    {&OXIGRAPH_PROFILE, TYPED("n/a", "integer"), NULL, true},
    {&FUSEKI_PROFILE, "<http://a/../.b/./?/../#/./>", "<http://a/%2E./.b/%2E/?/../#/./>", false},
    {&FUSEKI_PROFILE, TYPED("-1.50", "decimal"), TYPED("-1.5", "decimal"), false},
    {&FUSEKI_PROFILE, TYPED("100", "decimal"), TYPED("100.0", "decimal"), false},
    {&FUSEKI_PROFILE, TYPED("1.5.0", "decimal"), NULL, true},
    {&STANDARD_PROFILE, TYPED("P1D", "duration"), NULL, true},
    {&VIRTUOSO_PROFILE, TYPED("-012", "integer"), NULL, true},
    {&VIRTUOSO_PROFILE, TYPED("-INF", "float"), SURROGATE("-INF", "float"), true},
    {&VIRTUOSO_PROFILE, TYPED("9223372036854775808", "integer"),
     TYPED("9223372036854775808", "decimal"), false},
    {&VIRTUOSO_PROFILE, TYPED("n/a", "integer"), SURROGATE("n/a", "integer"), true},
    {&VIRTUOSO_PROFILE, TYPED("1\\u00002", "integer"), SURROGATE("1\\u00002", "integer"), true},
    {&VIRTUOSO_PROFILE, TYPED("1e40", "float"), SURROGATE("1e40", "float"), true},
    {&VIRTUOSO_PROFILE, TYPED("P1D", "duration"), SURROGATE("P1D", "duration"), true},
};

static void terms_get_their_stored_form(void **state)
{
    (void)state;
    Arena arena = {0};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Term exact;
        assert_true(ntriples_parse_term(&arena, slice_of(CASES[i].exact), &exact, &error));
        Term stored = term_to_stored(&arena, CASES[i].profile, &exact);
        Term back = term_from_stored(&stored);
        Buffer text = buffer_new(KIB);
        ntriples_write_term(&text, &stored);
        assert_string_equal(buffer_finish(&text, &arena).data,
                            CASES[i].stored ? CASES[i].stored : CASES[i].exact);
        assert_int_equal(term_equal(&back, &exact), CASES[i].comes_back);
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(terms_get_their_stored_form)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
