#include "archive/write/encoding.h"

#include "catalog/dictionary.h"
#include "catalog/encoding.h"
#include "rdf/text.h"
#include "store/profiles/encoding.h"

enum {
    LONGEST_QUOTE = 300
};

const StoreProfile *writer_encoding(Writer *writer, Error *error)
{
    if (writer->encoding || !writer->dataset) {
        return writer->encoding ? writer->encoding : writer->profile;
    }
    Slice misfit;
    const StoreProfile *encoding =
        encoding_settle(writer->store, writer->task, writer->dataset, &misfit, error);
    if (misfit.length) {
        error_set(error, ERROR_CONFLICT, "%.*s", SLICE_ARGS(misfit));
        return NULL;
    }
    return writer->encoding = encoding;
}

bool writer_encode(Writer *writer, Arena *arena, const Triple *exact, Triple *stored, Error *error)
{
    const StoreProfile *encoding = writer_encoding(writer, error);
    TRY(encoding);
    if (exact->graph.kind != TERM_NONE) {
        return FAIL(error, ERROR_CONFLICT,
                    "\"%s\" has one graph, so it cannot hold the graph %.*s; `diachron convert %s "
                    "--named-graphs` changes that",
                    writer->dataset_name.data,
                    SLICE_ARGS(text_excerpt(exact->graph.value, LONGEST_QUOTE)),
                    writer->dataset_name.data);
    }
    *stored = triple_to_stored(arena, encoding, exact);
    if (encoding == writer->profile || triple_suits_store(writer->profile, stored)) {
        return true;
    }
    Buffer text = buffer_new(LONGEST_LINE);
    triple_write(&text, exact);
    Slice quote = text_excerpt(slice_trim(buffer_finish(&text, arena)), LONGEST_QUOTE);
    return FAIL(error, ERROR_CONFLICT,
                "\"%s\" has its terms as under the profile \"%s\", and in that form this store "
                "(profile \"%s\") would not keep %.*s; " ENCODING_ADVICE,
                writer->dataset_name.data, encoding->name, writer->profile->name, SLICE_ARGS(quote),
                SLICE_ARGS(writer->dataset_name));
}
