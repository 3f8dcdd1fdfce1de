#include "catalog/record.h"

#include "rdf/vocabulary.h"
#include "store/profiles/encoding.h"

#include <nettle/md5.h>

/* A buffer that holds DATASET SEGMENT subject, with room for a digest after it. */
static Buffer start_iri(Slice dataset_iri, Slice segment, Slice subject_iri)
{
    Buffer iri = buffer_new(dataset_iri.length + segment.length + 3 * subject_iri.length + 1 +
                            2 * (size_t)MD5_DIGEST_SIZE);
    buffer_append(&iri, dataset_iri);
    buffer_append(&iri, segment);
    buffer_append_percent_encoded(&iri, subject_iri);
    return iri;
}

Slice record_iri(Arena *arena, Slice dataset_iri, Slice subject_iri)
{
    Buffer iri = start_iri(dataset_iri, SLICE(RECORD_SEGMENT), subject_iri);
    return buffer_finish(&iri, arena);
}

static void feed(struct md5_ctx *md5, Slice bytes)
{
    if (bytes.length) {
        md5_update(md5, bytes.length, (const uint8_t *)bytes.data);
    }
}

static void feed_object(struct md5_ctx *md5, const Term *object)
{
    if (object->kind != TERM_LITERAL) {
        feed(md5, object->value);
        return;
    }
    feed(md5, SLICE("\""));
    feed(md5, object->value);
    if (object->language.length == 0) {
        feed(md5, SLICE("\"^^"));
        feed(md5, object->datatype.length ? object->datatype : SLICE(XSD "string"));
        return;
    }
    feed(md5, SLICE("\"@"));
    for (size_t i = 0; i < object->language.length; i++) {
        /* A tag has only letters, digits and "-", which this bit leaves alone or lowers. */
        char lower = (char)(object->language.data[i] | 0x20);
        feed(md5, (Slice){&lower, 1});
    }
}

Slice attribute_iri(Arena *arena, Slice dataset_iri, const Triple *triple)
{
    struct md5_ctx md5;
    uint8_t digest[MD5_DIGEST_SIZE];
    md5_init(&md5);
    feed(&md5, triple->predicate.value);
    feed(&md5, SLICE(" "));
    bool is_literal = triple->object.kind == TERM_LITERAL;
    Term object = is_literal ? term_from_stored(&triple->object) : triple->object;
    feed_object(&md5, &object);
    md5_digest(&md5, sizeof digest, digest);

    Buffer iri = start_iri(dataset_iri, SLICE(ATTRIBUTE_SEGMENT), triple->subject.value);
    buffer_append_char(&iri, '/');
    buffer_append_hex(&iri, digest, sizeof digest);
    return buffer_finish(&iri, arena);
}

bool record_subject(Arena *arena, Slice dataset_iri, Slice iri, Slice *subject_iri)
{
    TRY(slice_starts_with(iri, dataset_iri));
    Slice rest = slice_drop(iri, dataset_iri.length);
    TRY(slice_starts_with(rest, SLICE(RECORD_SEGMENT)) ||
        slice_starts_with(rest, SLICE(ATTRIBUTE_SEGMENT)));
    rest = slice_drop(rest, 1);
    slice_split(&rest, '/');
    Buffer subject = buffer_new(rest.length);
    bool is_encoded = buffer_append_percent_decoded(&subject, slice_split(&rest, '/'));
    *subject_iri = buffer_finish(&subject, arena);
    return is_encoded;
}
