/* Two lines: a base and a reference. They also serve as an Accept header. */
#include "rdf/format.h"
#include "rdf/iri.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    Slice reference = fuzz_input(data, size);
    Format format = format_negotiate(reference, SHAPE_SOLUTIONS);
    REQUIRE(!format || format_holds(format, SHAPE_SOLUTIONS));

    Slice base = slice_split(&reference, '\n');
    Slice repaired = iri_repair(&arena, base);
    REQUIRE(iri_is_valid(repaired));
    REQUIRE(iri_is_valid(base) == slice_equal(base, repaired));
    REQUIRE(iri_is_absolute(iri_resolve(&arena, repaired, reference)));
    iri_resolve(&arena, base, reference);
    arena_free(&arena);
    return 0;
}
