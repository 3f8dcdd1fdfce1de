/* Release notes as plain text, Markdown and JSON. */
#include "base/printable.h"
#include "present/json.h"
#include "present/release_notes.h"

#include <ctype.h>
#include <inttypes.h>

static Slice name_version(const Version *version)
{
    return !version ? SLICE("nothing") : version->label.length ? version->label : version->iri;
}

/* Appends one line's worth of data, escaped for the format. */
typedef void DataWriter(Buffer *out, Slice text);

static void write_plain(Buffer *out, Slice text)
{
    printable_append(out, text, PRINTABLE_LINE);
}

static void write_title(Buffer *out, const Notes *notes, DataWriter *write_data)
{
    write_data(out, notes->dataset->name);
    buffer_append_text(out, " from ");
    write_data(out, name_version(notes->from));
    buffer_append_text(out, " to ");
    write_data(out, name_version(notes->to));
}

static void write_totals(Buffer *out, const Notes *notes, DataWriter *write_data)
{
    if (notes->entries.count) {
        buffer_format(out, "%" PRIu64 " triple%s added and %" PRIu64 " removed.\n",
                      notes->additions, notes->additions == 1 ? "" : "s", notes->deletions);
    } else {
        buffer_append_text(out, "No changes.\n");
    }
    if (notes->labels.default_namespace.length) {
        buffer_append_text(out, "Names that start with a colon are under ");
        write_data(out, arena_format(notes->labels.arena, "<%.*s>",
                                     SLICE_ARGS(notes->labels.default_namespace)));
        buffer_append_text(out, ".\n");
    }
}

/* The size of the section that starts at `index`; 0 if none does. */
static size_t measure_section(const Notes *notes, size_t index)
{
    NotesEntry *const *entries = notes->entries.items;
    if (index && entries[index - 1]->section == entries[index]->section) {
        return 0;
    }
    size_t size = 0;
    for (size_t i = index;
         i < notes->entries.count && entries[i]->section == entries[index]->section; i++) {
        size += entries[i]->resource.kind == TERM_NONE ? entries[i]->notes.count : 1;
    }
    return size;
}

/* How a format marks the parts of an entry. */
typedef struct {
    DataWriter *write_data;
    const char *before_title;
    const char *after_title;
    const char *before_note;
    const char *before_continuation;
} EntryMarkup;

static void write_entry(Buffer *out, const NotesEntry *entry, const EntryMarkup *markup)
{
    buffer_append_char(out, '\n');
    if (entry->title.length) {
        buffer_append_text(out, markup->before_title);
        markup->write_data(out, entry->title);
        buffer_append_text(out, markup->after_title);
    }
    for (size_t i = 0; i < entry->notes.count; i++) {
        const char *lead = markup->before_note;
        for (Slice rest = entry->notes.items[i].text; rest.length;
             lead = markup->before_continuation) {
            buffer_append_text(out, lead);
            markup->write_data(out, slice_split(&rest, '\n'));
            buffer_append_char(out, '\n');
        }
    }
}

void notes_write_text(Buffer *out, const Notes *notes)
{
    write_title(out, notes, write_plain);
    buffer_append_text(out, ": ");
    write_totals(out, notes, write_plain);
    for (size_t i = 0; i < notes->entries.count; i++) {
        size_t size = measure_section(notes, i);
        if (size) {
            buffer_format(out, "\n%s (%zu)\n", notes_section_name(notes->entries.items[i]->section),
                          size);
        }
        write_entry(out, notes->entries.items[i],
                    &(EntryMarkup){write_plain, "  ", "\n", "    ", "      "});
    }
}

/* The length of the <IRI> at the start of `text` if Markdown shows it as a plain link; else 0. */
static size_t measure_link(Slice text)
{
    if (!slice_starts_with(text, SLICE("<http://")) &&
        !slice_starts_with(text, SLICE("<https://"))) {
        return 0;
    }
    for (size_t i = 1; i < text.length && !strchr("< \"\\", text.data[i]); i++) {
        if (text.data[i] == '>') {
            return i + 1;
        }
    }
    return 0;
}

/* Data stays text: nothing in it becomes markup. */
static void write_escaped(Buffer *out, Slice data)
{
    Buffer printable = buffer_new(PRINTABLE_GROWTH * data.length);
    write_plain(&printable, data);
    Slice text = buffer_slice(&printable);
    for (size_t i = 0; i < text.length; i++) {
        char c = text.data[i];
        size_t link = c == '<' ? measure_link(slice_drop(text, i)) : 0;
        if (link) {
            buffer_append(out, (Slice){text.data + i, link});
            i += link - 1;
            continue;
        }
        bool is_inside_word = i && i + 1 < text.length &&
                              isalnum((unsigned char)text.data[i - 1]) &&
                              isalnum((unsigned char)text.data[i + 1]);
        if (strchr("\\`*[]<&~$", c) || (c == '_' && !is_inside_word) ||
            (i == 0 && strchr("#>+-", c))) {
            buffer_append_char(out, '\\');
        }
        buffer_append_char(out, c);
    }
    buffer_free(&printable);
}

void notes_write_markdown(Buffer *out, const Notes *notes)
{
    buffer_append_text(out, "# ");
    write_title(out, notes, write_escaped);
    buffer_append_text(out, "\n\n");
    write_totals(out, notes, write_escaped);
    for (size_t i = 0; i < notes->entries.count; i++) {
        size_t size = measure_section(notes, i);
        if (size) {
            buffer_format(out, "%s- %s: %zu\n", i ? "" : "\n",
                          notes_section_name(notes->entries.items[i]->section), size);
        }
    }
    for (size_t i = 0; i < notes->entries.count; i++) {
        if (measure_section(notes, i)) {
            buffer_format(out, "\n## %s\n", notes_section_name(notes->entries.items[i]->section));
        }
        write_entry(out, notes->entries.items[i],
                    &(EntryMarkup){write_escaped, "### ", "\n\n", "- ", "  - "});
    }
}

static json_t *entry_json(Arena *arena, const NotesEntry *entry)
{
    json_t *changes = json_array();
    for (size_t i = 0; i < entry->notes.count; i++) {
        const Note *note = &entry->notes.items[i];
        /* Bounded by the note's text. */
        Buffer line = buffer_unbounded();
        for (Slice rest = note->text; rest.length;) {
            buffer_append(&line, slice_split(&rest, '\n'));
            buffer_append_text(&line, rest.length ? " " : "");
        }
        json_array_append_new(changes, json_pack("{so so}", "type", slice_json(note->type), "text",
                                                 slice_json(buffer_finish(&line, arena))));
    }
    return json_pack("{so ss so so so}", "resource", term_json(&entry->resource), "section",
                     notes_section_name(entry->section), "changes", changes, "added",
                     triples_json(&entry->delta.added), "removed",
                     triples_json(&entry->delta.removed));
}

json_t *notes_json(const Notes *notes)
{
    json_t *resources = json_array();
    for (size_t i = 0; i < notes->entries.count; i++) {
        const NotesEntry *entry = notes->entries.items[i];
        json_t *object = entry_json(notes->labels.arena, entry);
        if (notes->dataset->has_named_graphs) {
            json_object_set_new(object, "graph", term_json(&entry->graph));
        }
        json_array_append_new(resources, object);
    }
    return json_pack("{so so so sI sI so so so}", "dataset", slice_json(notes->dataset->name),
                     "from", notes->from ? slice_json(name_version(notes->from)) : json_null(),
                     "to", notes->to ? slice_json(name_version(notes->to)) : json_null(),
                     "additions", (json_int_t)notes->additions, "deletions",
                     (json_int_t)notes->deletions, "resources", resources, "labels",
                     labels_json(&notes->labels), "namespace",
                     slice_json(notes->labels.default_namespace));
}
