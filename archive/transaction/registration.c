#include "archive/transaction/registration.h"

#include "archive/model/names.h"
#include "archive/write/batch.h"
#include "catalog/dictionary.h"

Layout writer_layout(const Writer *writer)
{
    if (writer->dataset) {
        return writer->dataset->layout;
    }
    return writer->options.has_layout ? writer->options.layout : LAYOUT_PACKED;
}

Slice writer_generation(const Writer *writer)
{
    return writer->dataset ? writer->dataset->generation : writer->first_generation;
}

bool writer_has_typed_changes(const Writer *writer)
{
    return writer->dataset ? writer->dataset->has_typed_changes
                           : !writer->options.omits_typed_changes;
}

static Term number(DictionaryEdit *entry, uint64_t value)
{
    return term_integer(entry->arena, (int64_t)value);
}

static void register_dataset(const Writer *writer, DictionaryEdit *entry)
{
    Slice iri = writer->dataset_iri;
    dictionary_edit_add(entry, iri, RDF "type", term_iri(SLICE(EVO "DiachronicDataset")));
    dictionary_edit_add(entry, iri, DCTERMS "title", term_string(writer->dataset_name));
    dictionary_edit_add(entry, iri, DQ "format", number(entry, ARCHIVE_FORMAT));
    if (!writer_has_typed_changes(writer)) {
        dictionary_edit_add(entry, iri, DQ "typedChanges", term_boolean(false));
    }
    dictionary_edit_add(entry, iri, DQ "layout",
                        term_string(slice_of(layout_name(writer_layout(writer)))));
    dictionary_edit_add(entry, iri, DQ "generation", term_string(writer->first_generation));
}

void register_graphs(DictionaryEdit *entry, const Version *version)
{
    Slice iri = version->iri;
    for (size_t i = 0; i < version->parts.count; i++) {
        dictionary_edit_add(entry, iri, DQ "part", term_iri(version->parts.items[i]));
    }
    if (version->record_set.length) {
        dictionary_edit_add(entry, iri, EVO "hasRecordSet", term_iri(version->record_set));
    }
    if (version->has_blank_nodes) {
        dictionary_edit_add(entry, iri, DQ "hasBlankNodes", term_boolean(true));
    }
    if (version->has_surrogates) {
        dictionary_edit_add(entry, iri, DQ "hasStandIns", term_boolean(true));
    }
    for (size_t i = 0; i < version->properties.count; i++) {
        const Property *property = &version->properties.items[i];
        dictionary_edit_add(entry, iri, property->predicate.data, property->object);
    }
}

static void register_change_set(DictionaryEdit *entry, const ChangeSet *changes)
{
    Slice iri = changes->iri;
    dictionary_edit_add(entry, iri, RDF "type", term_iri(SLICE(EVO "ChangeSet")));
    dictionary_edit_add(entry, iri, EVO "oldVersion", term_iri(changes->old_version->iri));
    dictionary_edit_add(entry, iri, EVO "newVersion", term_iri(changes->new_version->iri));
    dictionary_edit_add(entry, iri, DQ "added", term_iri(changes->added));
    dictionary_edit_add(entry, iri, DQ "removed", term_iri(changes->removed));
    dictionary_edit_add(entry, iri, DQ "additions", number(entry, changes->additions));
    dictionary_edit_add(entry, iri, DQ "deletions", number(entry, changes->deletions));
}

static void register_metadata(DictionaryEdit *entry, const Version *version)
{
    Slice iri = version->iri;
    dictionary_edit_add(entry, iri, RDF "type", term_iri(SLICE(EVO "Dataset")));
    dictionary_edit_add(entry, iri, DCTERMS "hasVersion", term_string(version->label));
    dictionary_edit_add(entry, iri, DQ "slot", number(entry, version->position));
    dictionary_edit_add(
        entry, iri, DCTERMS "created",
        term_typed(instant_format(entry->arena, version->date), SLICE(XSD "dateTime")));
    dictionary_edit_add(entry, iri, DQ "triples", number(entry, version->triples));
    dictionary_edit_add(entry, iri, DQ "digest", term_string(version->digest));
    if (version->author.length) {
        dictionary_edit_add(entry, iri, DCTERMS "creator", term_string(version->author));
    }
    if (version->message.length) {
        dictionary_edit_add(entry, iri, DQ "message", term_string(version->message));
    }
    if (version->parent) {
        dictionary_edit_add(entry, iri, PROV "wasRevisionOf", term_iri(version->parent->iri));
        register_change_set(entry, version->change_set);
    }
    if (version->merged) {
        dictionary_edit_add(entry, iri, DQ "mergedFrom", term_iri(version->merged->iri));
    }
    for (size_t i = 0; i < version->dependencies.count; i++) {
        dictionary_edit_add(entry, iri, DQ "dependsOn", term_iri(version->dependencies.items[i]));
    }
}

bool register_version(Writer *writer, Arena *arena, const Version *version, Slice branch,
                      Error *error)
{
    Slice dataset = writer->dataset_iri;
    Slice head = name_iri(arena, dataset, BRANCH_SEGMENT, branch);
    DictionaryEdit entry = {.arena = arena};
    if (writer->dataset) {
        dictionary_edit_remove(&entry, dataset, DQ "versionCount",
                               number(&entry, version->position));
        dictionary_edit_remove(&entry, head, DQ "head", term_iri(version->parent->iri));
    } else {
        register_dataset(writer, &entry);
        dictionary_edit_add(&entry, dataset, DQ "branch", term_iri(head));
        dictionary_edit_add(&entry, head, DQ "name", term_string(branch));
    }
    if (properties_find(&version->properties, SLICE(DQ "adopted")) &&
        !(writer->dataset && writer->dataset->is_adopted)) {
        dictionary_edit_add(&entry, dataset, DQ "adopted", term_boolean(true));
    }
    dictionary_edit_add(&entry, dataset, DQ "versionCount", number(&entry, version->position + 1));
    dictionary_edit_add(&entry, dataset, EVO "hasInstantiation", term_iri(version->iri));
    dictionary_edit_add(&entry, head, DQ "head", term_iri(version->iri));
    register_metadata(&entry, version);
    register_graphs(&entry, version);
    return entry_write(writer, &entry, error);
}
