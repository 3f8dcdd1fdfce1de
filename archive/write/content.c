#include "archive/write/content.h"

#include "archive/read/change_path.h"
#include "archive/write/encoding.h"
#include "rdf/blank/namer.h"

enum {
    /* A delta past this is not looked up, as its keys would have to be in memory. */
    MOST_LOOK_UPS = 50000
};

TripleSet *writer_borrow_triples(Writer *writer, const Version *version, Error *error)
{
    size_t position = version ? version->position : SIZE_MAX;
    if (!writer->cached_triples || writer->cached_position != position) {
        VersionReader reader = writer_reader(writer);
        triple_set_free(writer->cached_triples);
        writer_show_progress(writer, "reading the parent", 0, 0);
        writer->cached_triples =
            version ? reader_read(&reader, version, error) : triple_set_new(writer->config);
        writer->cached_position = position;
    }
    return writer->cached_triples;
}

void content_remember(Writer *writer, Content *content, size_t position)
{
    triple_set_free(writer->cached_triples);
    writer->cached_triples = content->whole;
    writer->cached_position = position;
    content->whole = NULL;
}

bool content_complete(Writer *writer, Content *content, Error *error)
{
    if (content->whole) {
        return true;
    }
    TripleSet *parent = writer_borrow_triples(writer, content->parent, error);
    content->whole = triple_set_new_whole(writer->config);
    return parent &&
           triple_set_apply(parent, content->removed, content->added, content->whole, error);
}

static bool note_blank_node(void *is_found, const Triple *triple, Error *error)
{
    (void)error;
    *(bool *)is_found |= triple_has_blank_node(triple);
    return true;
}

bool content_rename_blank_nodes(Writer *writer, Content *content, Error *error)
{
    bool has_blank_node = false;
    TripleSink note = {note_blank_node, &has_blank_node};
    TRY(triple_set_each(content->removed, note, error) &&
        triple_set_each(content->added, note, error));
    if (!has_blank_node) {
        return true;
    }
    TRY(content_complete(writer, content, error));
    TripleSet *labelled = content->whole;
    content->whole = triple_set_new_whole(writer->config);
    BlankNamer *namer = blank_namer_new(writer->dataset_iri, triple_set_sink(content->whole));
    bool ok = triple_set_each(labelled, blank_namer_sink(namer), error) &&
              blank_namer_finish(namer, error);
    blank_namer_free(namer);
    triple_set_free(labelled);
    return ok;
}

static Difference *plan(Writer *writer, TripleSet *before, TripleSet *after, Error *error)
{
    const StoreProfile *encoding = writer_encoding(writer, error);
    Difference *difference =
        encoding ? difference_between(writer->config, before, after, error) : NULL;
    if (difference && !difference_plan(difference, writer->config, encoding, before, error)) {
        difference_close(difference);
        return NULL;
    }
    return difference;
}

typedef struct {
    Triples triples;
    Arena arena;
} Keys;

static bool add_key(void *context, const Triple *triple, Error *error)
{
    (void)error;
    Keys *keys = context;
    Arena *arena = &keys->arena;
    LIST_PUSH(arena, &keys->triples,
              (Triple){term_copy(arena, &triple->subject), term_copy(arena, &triple->predicate),
                       triple->object.kind == TERM_LITERAL ? (Term){0}
                                                           : term_copy(arena, &triple->object)});
    return true;
}

/* As much of a version as it takes to tell what a delta does to it. */
static TripleSet *look_up(Writer *writer, const Version *version, TripleSet *removed,
                          TripleSet *added, Error *error)
{
    VersionReader reader = writer_reader(writer);
    if (triple_set_count(removed) + triple_set_count(added) > MOST_LOOK_UPS) {
        return reader_read(&reader, version, error);
    }
    Keys keys = {0};
    TripleSink sink = {add_key, &keys};
    TripleSet *found = triple_set_each(removed, sink, error) && triple_set_each(added, sink, error)
                           ? reader_look_up(&reader, version, &keys.triples, error)
                           : NULL;
    arena_free(&keys.arena);
    return found;
}

static Difference *apply_delta(Writer *writer, const Version *version, TripleSet *removed,
                               TripleSet *added, Error *error)
{
    TripleSet *before = look_up(writer, version, removed, added, error);
    TripleSet *after = triple_set_new_whole(writer->config);
    Difference *difference = before && triple_set_apply(before, removed, added, after, error)
                                 ? plan(writer, before, after, error)
                                 : NULL;
    triple_set_free(before);
    triple_set_free(after);
    return difference;
}

/* The way from `version` to the parent, and then the content's own delta, as one delta. */
static Difference *apply_detour(Writer *writer, Content *content, const Version *version,
                                Error *error)
{
    VersionReader reader = writer_reader(writer);
    Difference *way = change_path_compare(&reader, version, content->parent, error);
    TripleSet *removed = triple_set_new(writer->config);
    TripleSet *gained = triple_set_new(writer->config);
    TripleSet *added = triple_set_new(writer->config);
    bool ok = way && triple_set_add_all(removed, way->removed, error) &&
              triple_set_add_all(removed, way->old_spellings, error) &&
              triple_set_add_all(removed, content->removed, error) &&
              triple_set_add_all(gained, way->added, error) &&
              triple_set_add_all(gained, way->new_spellings, error) &&
              triple_set_apply(gained, content->removed, content->added, added, error);
    Difference *difference = ok ? apply_delta(writer, version, removed, added, error) : NULL;
    triple_set_free(removed);
    triple_set_free(gained);
    triple_set_free(added);
    difference_close(way);
    return difference;
}

Difference *content_compare(Writer *writer, Content *content, const Version *version, Error *error)
{
    if (content->whole) {
        TripleSet *before = writer_borrow_triples(writer, version, error);
        return before ? plan(writer, before, content->whole, error) : NULL;
    }
    return version == content->parent
               ? apply_delta(writer, version, content->removed, content->added, error)
               : apply_detour(writer, content, version, error);
}

void content_free(Content *content)
{
    triple_set_free(content->whole);
    triple_set_free(content->removed);
    triple_set_free(content->added);
    *content = (Content){0};
}
