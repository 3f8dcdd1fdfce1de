#include "archive/transaction/registration.h"

#include "archive/model/names.h"
#include "catalog/dictionary.h"
#include "rdf/syntax/ntriples.h"

static Term number(DictionaryEdit *edit, uint64_t value)
{
    return term_integer(edit->arena, (int64_t)value);
}

static void register_dataset(const Writer *writer, DictionaryEdit *edit)
{
    Slice iri = writer->dataset_iri;
    dictionary_edit_add(edit, iri, RDF "type", term_iri(SLICE(EVO "DiachronicDataset")));
    dictionary_edit_add(edit, iri, DCTERMS "title", term_string(writer->dataset_name));
    dictionary_edit_add(
        edit, iri, DQ "format",
        number(edit, writer_has_named_graphs(writer) ? ARCHIVE_NAMED_GRAPHS : ARCHIVE_ONE_GRAPH));
    if (writer->options.is_union_default) {
        dictionary_edit_add(edit, iri, DQ "unionDefault", term_boolean(true));
    }
    if (!writer_has_typed_changes(writer)) {
        dictionary_edit_add(edit, iri, DQ "typedChanges", term_boolean(false));
    }
    dictionary_edit_add(edit, iri, DQ "layout",
                        term_string(slice_of(layout_name(writer_layout(writer)))));
    dictionary_edit_add(edit, iri, DQ "generation", term_string(writer->first_generation));
}

void register_graphs(DictionaryEdit *edit, const Version *version)
{
    Slice iri = version->iri;
    for (size_t i = 0; i < version->parts.count; i++) {
        dictionary_edit_add(edit, iri, DQ "part", term_iri(version->parts.items[i]));
    }
    if (version->record_set.length) {
        dictionary_edit_add(edit, iri, EVO "hasRecordSet", term_iri(version->record_set));
    }
    if (version->has_blank_nodes) {
        dictionary_edit_add(edit, iri, DQ "hasBlankNodes", term_boolean(true));
    }
    if (version->has_surrogates) {
        dictionary_edit_add(edit, iri, DQ "hasStandIns", term_boolean(true));
    }
    for (size_t i = 0; i < version->properties.count; i++) {
        const Property *property = &version->properties.items[i];
        dictionary_edit_add(edit, iri, property->predicate.data, property->object);
    }
}

static void register_changes(DictionaryEdit *edit, Slice iri, const ChangeSet *changes)
{
    if (changes->added.length) {
        dictionary_edit_add(edit, iri, DQ "added", term_iri(changes->added));
        dictionary_edit_add(edit, iri, DQ "removed", term_iri(changes->removed));
    }
    dictionary_edit_add(edit, iri, DQ "additions", number(edit, changes->additions));
    dictionary_edit_add(edit, iri, DQ "deletions", number(edit, changes->deletions));
}

static void register_states(DictionaryEdit *edit, const Version *version)
{
    dictionary_edit_add(edit, version->iri, DQ "stateCount",
                        number(edit, version->new_states.count));
    for (size_t i = 0; i < version->new_states.count; i++) {
        const GraphState *state = version->new_states.items[i];
        dictionary_edit_add(edit, version->iri, DQ "state", term_iri(state->iri));
        if (state->graph.kind != TERM_NONE) {
            /* As text, which no store rewrites, and which can be a blank node or an invalid IRI. */
            Buffer name = buffer_unbounded(); /* One term. */
            ntriples_write_term(&name, &state->graph);
            dictionary_edit_add(edit, state->iri, DQ "graphName",
                                term_string(buffer_finish(&name, edit->arena)));
        }
        dictionary_edit_add(edit, state->iri, DQ "triples", number(edit, state->triples));
        dictionary_edit_add(edit, state->iri, DQ "digest", term_string(state->digest));
        register_graphs(edit, state);
        if (state->change_set) {
            register_changes(edit, state->iri, state->change_set);
        }
    }
}

static void register_change_set(DictionaryEdit *edit, const ChangeSet *changes)
{
    Slice iri = changes->iri;
    dictionary_edit_add(edit, iri, RDF "type", term_iri(SLICE(EVO "ChangeSet")));
    dictionary_edit_add(edit, iri, EVO "oldVersion", term_iri(changes->old_version->iri));
    dictionary_edit_add(edit, iri, EVO "newVersion", term_iri(changes->new_version->iri));
    register_changes(edit, iri, changes);
}

static void register_metadata(DictionaryEdit *edit, const Version *version)
{
    Slice iri = version->iri;
    dictionary_edit_add(edit, iri, RDF "type", term_iri(SLICE(EVO "Dataset")));
    dictionary_edit_add(edit, iri, DCTERMS "hasVersion", term_string(version->label));
    dictionary_edit_add(edit, iri, DQ "slot", number(edit, version->position));
    dictionary_edit_add(
        edit, iri, DCTERMS "created",
        term_typed(instant_format(edit->arena, version->date), SLICE(XSD "dateTime")));
    dictionary_edit_add(edit, iri, DQ "triples", number(edit, version->triples));
    dictionary_edit_add(edit, iri, DQ "digest", term_string(version->digest));
    if (version->author.length) {
        dictionary_edit_add(edit, iri, DCTERMS "creator", term_string(version->author));
    }
    if (version->message.length) {
        dictionary_edit_add(edit, iri, DQ "message", term_string(version->message));
    }
    if (version->parent) {
        dictionary_edit_add(edit, iri, PROV "wasRevisionOf", term_iri(version->parent->iri));
        register_change_set(edit, version->change_set);
    }
    if (version->merged) {
        dictionary_edit_add(edit, iri, DQ "mergedFrom", term_iri(version->merged->iri));
    }
    for (size_t i = 0; i < version->dependencies.count; i++) {
        dictionary_edit_add(edit, iri, DQ "dependsOn", term_iri(version->dependencies.items[i]));
    }
}

void register_version(DictionaryEdit *edit, const Writer *writer, const Version *version,
                      Slice branch)
{
    Slice dataset = writer->dataset_iri;
    Slice head = name_iri(edit->arena, dataset, BRANCH_SEGMENT, branch);
    if (writer->dataset) {
        dictionary_edit_remove(edit, dataset, DQ "versionCount", number(edit, version->position));
        dictionary_edit_remove(edit, head, DQ "head", term_iri(version->parent->iri));
    } else {
        register_dataset(writer, edit);
        dictionary_edit_add(edit, dataset, DQ "branch", term_iri(head));
        dictionary_edit_add(edit, head, DQ "name", term_string(branch));
    }
    if (properties_find(&version->properties, SLICE(DQ "adopted")) &&
        !(writer->dataset && writer->dataset->is_adopted)) {
        dictionary_edit_add(edit, dataset, DQ "adopted", term_boolean(true));
    }
    dictionary_edit_add(edit, dataset, DQ "versionCount", number(edit, version->position + 1));
    dictionary_edit_add(edit, dataset, EVO "hasInstantiation", term_iri(version->iri));
    dictionary_edit_add(edit, head, DQ "head", term_iri(version->iri));
    register_metadata(edit, version);
    (version->has_named_graphs ? register_states : register_graphs)(edit, version);
}
