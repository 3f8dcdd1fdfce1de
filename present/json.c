#include "present/json.h"

static json_t *string_json(Slice text)
{
    return json_stringn_nocheck(text.data ? text.data : "", text.length);
}

json_t *slice_json(Slice text)
{
    return text.length ? string_json(text) : json_null();
}

json_t *slices_json(const Slices *texts)
{
    json_t *list = json_array();
    for (size_t i = 0; i < texts->count; i++) {
        json_array_append_new(list, slice_json(texts->items[i]));
    }
    return list;
}

json_t *term_json(const Term *term)
{
    const char *type = NULL;
    switch (term->kind) {
    case TERM_NONE:
    case TERM_VARIABLE: /* Data holds none. */
        return json_null();
    case TERM_IRI:
        type = "uri";
        break;
    case TERM_BLANK:
        type = "bnode";
        break;
    case TERM_LITERAL:
        type = "literal";
        break;
    }
    json_t *object = json_pack("{ss so}", "type", type, "value", string_json(term->value));
    if (term->datatype.length) {
        json_object_set_new(object, "datatype", string_json(term->datatype));
    }
    if (term->language.length) {
        json_object_set_new(object, "xml:lang", string_json(term->language));
    }
    return object;
}

json_t *triple_json(const Triple *triple)
{
    return json_pack("{so so so so*}", "subject", term_json(&triple->subject), "predicate",
                     term_json(&triple->predicate), "object", term_json(&triple->object), "graph",
                     triple->graph.kind == TERM_NONE ? NULL : term_json(&triple->graph));
}

json_t *triples_json(const Triples *triples)
{
    json_t *array = json_array();
    for (size_t i = 0; i < triples->count; i++) {
        json_array_append_new(array, triple_json(&triples->items[i]));
    }
    return array;
}

json_t *delta_json(const Delta *delta)
{
    return json_pack("{so so}", "added", triples_json(&delta->added), "removed",
                     triples_json(&delta->removed));
}

json_t *version_json(const Version *version)
{
    Arena arena = {0};
    Slice date = version->has_date ? instant_format(&arena, version->date) : (Slice){0};
    json_t *object =
        json_pack("{so so so so so}", "version", slice_json(version->label), "iri",
                  slice_json(version->iri), "date", slice_json(date), "author",
                  slice_json(version->author), "message", slice_json(version->message));
    arena_free(&arena);
    return object;
}

json_t *labels_json(const Labels *labels)
{
    json_t *object = json_object();
    for (size_t i = 0; i < labels->iris.members.count; i++) {
        Slice iri = labels->iris.members.items[i];
        const Term *label = map_get(&labels->labels, iri);
        if (label) {
            json_object_setn_new_nocheck(object, iri.data, iri.length, string_json(label->value));
        }
    }
    return object;
}

static int append_json(const char *bytes, size_t count, void *buffer)
{
    buffer_append(buffer, (Slice){bytes, count});
    return 0;
}

bool json_write(Buffer *out, json_t *value, size_t flags, Error *error)
{
    bool is_written = value && json_dump_callback(value, append_json, out, flags) == 0;
    json_decref(value);
    buffer_append_char(out, '\n');
    return is_written || FAIL(error, ERROR_SYSTEM, "the reply cannot be written as JSON");
}
