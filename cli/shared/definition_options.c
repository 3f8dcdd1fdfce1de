#include "cli/shared/definition_options.h"

#include "cli/shared/source.h"
#include "cli/terminal/output.h"

/* They are read with the dictionary, and parsed at each commit. */
#define LARGEST_FILE (256 * KIB)

bool definition_option_store(Invocation *invocation, Writer *writer, DefinitionsKind kind,
                             Error *error)
{
    const char *path = invocation_value(invocation, "define").data;
    if (!path) {
        return true;
    }
    TRY(source_read_file(invocation, path, LARGEST_FILE, error));
    if (invocation->source.length > LARGEST_FILE) {
        return FAIL(error, ERROR_LIMIT, "%s is larger than %zu KiB", path, LARGEST_FILE / KIB);
    }
    if (!definitions_store(writer, kind, invocation->source, error)) {
        error_prefix(error, "%s", path);
        return false;
    }
    return true;
}

void definition_option_print(const Dataset *dataset, DefinitionsKind kind)
{
    Slice text = definitions_text(dataset, kind);
    /* Redirected, it is the file that --define takes back. */
    if (output_is_terminal()) {
        output_text(text);
    } else {
        output_write(text);
    }
    output_write(!text.length || slice_ends_with(text, SLICE("\n")) ? SLICE("") : SLICE("\n"));
}
