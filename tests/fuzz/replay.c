/* Runs a fuzz target on the files that are named, where there is no libFuzzer. */
#include "tests/fuzz/fuzz.h"

#include "base/memory.h"

#include <sys/stat.h>

int main(int count, char **paths)
{
    REQUIRE(count > 1);
    for (int i = 1; i < count; i++) {
        struct stat status;
        FILE *file = fopen(paths[i], "rb");
        REQUIRE(file && fstat(fileno(file), &status) == 0);
        size_t size = (size_t)status.st_size;
        uint8_t *data = memory_allocate(size, 1);
        REQUIRE(fread(data, 1, size, file) == size);
        fclose(file);
        fprintf(stderr, "%s\n", paths[i]);
        LLVMFuzzerTestOneInput(data, size);
        free(data);
    }
    return 0;
}
