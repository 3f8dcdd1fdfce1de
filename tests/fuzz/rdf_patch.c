/* The changes of a patch, written out, are a patch of the same changes. */
#include "rdf/files/patch.h"
#include "tests/fuzz/fuzz.h"

static bool write_change(void *out, PatchAction action, const Triple *triple, Error *error)
{
    (void)error;
    patch_write(out, action, triple);
    return true;
}

static bool rewrite(Slice patch, const FileOptions *options, Buffer *out)
{
    return patch_read(&(FileSource){.bytes = patch}, options, (PatchSink){write_change, out}, NULL,
                      &(Error){0});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer first = buffer_new(GIB);
    Buffer second = buffer_new(GIB);
    if (rewrite(fuzz_input(data, size), &(FileOptions){.size_limit = 64 * KIB}, &first)) {
        REQUIRE(rewrite(buffer_slice(&first), &(FileOptions){0}, &second));
        REQUIRE(slice_equal(buffer_slice(&first), buffer_slice(&second)));
    }
    buffer_free(&first);
    buffer_free(&second);
    return 0;
}
