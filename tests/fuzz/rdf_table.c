/* A table that is exported and read again is the same graph. */
#include "tests/fuzz/round_trip.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FileOptions options = {.key = SLICE("id"), .table_iri = SLICE("urn:t"), .size_limit = 64 * KIB};
    Arena arena = {0};
    Slice lines = convert(&arena, fuzz_input(data, size), &options, FORMAT_NTRIPLES);
    if (slice_starts_with(lines, SLICE("<urn:t/column/"))) {
        Slice table = convert(&arena, lines, &(FileOptions){0}, FORMAT_CSV);
        options = (FileOptions){
            .key = options.key, .table_iri = options.table_iri, .separator = SLICE(",")};
        /* It is refused if its first cell now looks like the start of another format. */
        Slice again = convert(&arena, table, &options, FORMAT_NTRIPLES);
        REQUIRE(!again.data || slice_equal(again, lines));
    }
    arena_free(&arena);
    return 0;
}
