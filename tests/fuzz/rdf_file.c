/* Whatever graph a file holds, it is the same, names included, after a trip through each syntax. */
#include "tests/fuzz/round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FileOptions options = {
        .base = SLICE("http://e/a/b"), .merge_graphs = true, .size_limit = 64 * KIB};
    Arena arena = {0};
    Slice lines = convert(&arena, fuzz_input(data, size), &options, FORMAT_NTRIPLES);
    for (Format format = FORMAT_TURTLE; lines.data && format <= FORMAT_RDFXML; format++) {
        Slice text = convert(&arena, fuzz_input(data, size), &options, format);
        REQUIRE(text.data || format == FORMAT_RDFXML);
        REQUIRE(!text.data ||
                slice_equal(convert(&arena, text, &(FileOptions){0}, FORMAT_NTRIPLES), lines));
    }
    arena_free(&arena);
    return 0;
}
