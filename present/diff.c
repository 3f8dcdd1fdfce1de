#include "present/diff.h"

#include "base/memory.h"
#include "present/json.h"
#include "present/release_notes.h"
#include "present/update_script.h"
#include "rdf/files/patch.h"

#include <stdlib.h>

/* Stores refuse, or parse slowly, a DATA block that is much larger. */
enum {
    BLOCK_TRIPLES = 1000
};

/* `text` comes first. A patch and an update go on with the removed triples, then the added. */
struct Report {
    ReportFormat format;
    Difference *difference;
    Buffer text;
    size_t text_written;
    Rows *triples;
    bool is_adding;
    size_t block_size;
};

static bool write_text(Report *report, const History *history, const Version *from,
                       const Version *to, Error *error)
{
    Buffer *out = &report->text;
    if (report->format == REPORT_PATCH) {
        return true;
    }
    if (report->format == REPORT_SPARQL) {
        return update_script_write_blank_nodes(out, history, from, to, report->difference, error);
    }
    const Notes *notes = notes_compose(history, from, to, report->difference, error);
    TRY(notes);
    if (report->format == REPORT_JSON) {
        return json_write(out, notes_json(notes), JSON_COMPACT, error);
    }
    (report->format == REPORT_MARKDOWN ? notes_write_markdown : notes_write_text)(out, notes);
    return true;
}

Report *report_compare(const History *history, const Version *from, const Version *to,
                       ReportFormat format, Error *error)
{
    Report *report = memory_allocate(1, sizeof *report);
    report->format = format;
    report->text = buffer_new(runtime_config(history->runtime)->limits.merge_memory);
    report->difference = history_compare(history, from, to, error);
    Arena arena = {0};
    History scratch = *history;
    scratch.arena = &arena;
    bool ok = report->difference && write_text(report, &scratch, from, to, error) &&
              buffer_check(&report->text, "the report (see limits.merge_memory)", error);
    arena_free(&arena);
    if (!ok) {
        report_free(report);
        return NULL;
    }
    if (format == REPORT_PATCH || format == REPORT_SPARQL) {
        report->triples = difference_removed(report->difference);
    }
    return report;
}

bool report_is_empty(const Report *report)
{
    return !difference_additions(report->difference) && !difference_deletions(report->difference);
}

static void end_block(Report *report, Buffer *out)
{
    buffer_append_text(out, report->block_size ? "} ;\n" : "");
    report->block_size = 0;
}

static void write_triple(Report *report, Buffer *out, const Triple *triple)
{
    if (report->format == REPORT_PATCH) {
        patch_write(out, report->is_adding ? PATCH_ADD : PATCH_DELETE, triple);
    } else if (!triple_has_blank_node(triple)) {
        if (!report->block_size) {
            buffer_append_text(out, report->is_adding ? "INSERT DATA {\n" : "DELETE DATA {\n");
        }
        update_script_write_quad(out, triple);
        if (++report->block_size == BLOCK_TRIPLES) {
            end_block(report, out);
        }
    }
}

Step report_fill(Report *report, Buffer *out, size_t size, Error *error)
{
    while (out->length < size && !out->overflowed) {
        Slice text =
            slice_take(slice_drop(buffer_slice(&report->text), report->text_written), size);
        if (text.length) {
            buffer_append(out, text);
            report->text_written += text.length;
            continue;
        }
        if (!report->triples) {
            return STEP_END;
        }
        const Term *row;
        Step step = rows_next(report->triples, &row, error);
        if (step == STEP_ERROR) {
            return STEP_ERROR;
        }
        if (step == STEP_ROW) {
            Triple quad = quad_of_row(report->triples, row);
            write_triple(report, out, &quad);
            continue;
        }
        end_block(report, out);
        rows_close(report->triples);
        report->triples = report->is_adding ? NULL : difference_added(report->difference);
        report->is_adding = true;
    }
    return buffer_check(out, "a line of the difference", error) ? STEP_ROW : STEP_ERROR;
}

void report_free(Report *report)
{
    if (report) {
        rows_close(report->triples);
        difference_close(report->difference);
        buffer_free(&report->text);
        free(report);
    }
}
