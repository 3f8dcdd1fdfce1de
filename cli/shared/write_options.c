#include "cli/shared/write_options.h"

#include "archive/maintenance/maintenance.h"
#include "archive/model/names.h"
#include "archive/transaction/open.h"
#include "cli/terminal/output.h"
#include "cli/terminal/progress.h"
#include "present/listing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>

Writer *invocation_open_writer(Invocation *invocation, WriterOptions options, Error *error)
{
    Runtime *runtime = invocation_runtime(invocation, error);
    options.show_progress = progress_show;
    return runtime ? writer_open(runtime, invocation_task(invocation),
                                 invocation->arguments.items[0], &options, error)
                   : NULL;
}

/* Nothing is refused here: the parser has checked the choices, and invocation_version_options()
 * checks the date. */
static void store_options(const Invocation *invocation, OptionTarget kind, void *target)
{
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption *given = &invocation->options.items[i];
        if (given->option->target == kind) {
            write_option_store(invocation->arena, given->option, given->value, target);
        }
    }
}

WriterOptions invocation_writer_options(const Invocation *invocation)
{
    WriterOptions options = {.may_create = true};
    store_options(invocation, TARGET_WRITER_OPTIONS, &options);
    return options;
}

Writer *invocation_open_file_writer(Invocation *invocation, Error *error)
{
    Slice name = invocation->arguments.items[0];
    WriterOptions options = invocation_writer_options(invocation);
    struct stat status;
    bool is_iri = slice_find(name, SLICE(":")) != SLICE_NOT_FOUND;
    options.may_create = is_iri || (format_from_path(name) == FORMAT_NONE &&
                                    !(stat(name.data, &status) == 0 && S_ISREG(status.st_mode)));
    Writer *writer = invocation_open_writer(invocation, options, error);
    if (!writer && !options.may_create && error->kind == ERROR_NOT_FOUND) {
        error_set(error, ERROR_USAGE,
                  "\"%s\" looks like a file, but the dataset's name comes first; to make a dataset "
                  "of that name, write %s%s",
                  name.data, runtime_config(invocation->runtime)->iri_prefix.data, name.data);
    }
    return writer;
}

CommitOptions invocation_commit_options(const Invocation *invocation)
{
    CommitOptions options = {0};
    store_options(invocation, TARGET_COMMIT_OPTIONS, &options);
    return options;
}

bool invocation_version_options(const Invocation *invocation, CommitOptions *options, Error *error)
{
    *options = invocation_commit_options(invocation);
    Slice date = invocation_value(invocation, "date");
    return (!options->label.data || name_check("label", options->label, error)) &&
           (!date.data || date_option_parse(date, &options->date, error));
}

bool date_option_parse(Slice text, Instant *date, Error *error)
{
    Instant end_of_day;
    return instant_parse(text, date, &end_of_day) ||
           FAIL(error, ERROR_USAGE,
                "--date \"%.*s\" is no date; write 2024-02-10 or 2024-02-10T09:30:00Z",
                SLICE_ARGS(text));
}

FileOptions invocation_file_options(const Invocation *invocation)
{
    FileOptions options = {0};
    store_options(invocation, TARGET_FILE_OPTIONS, &options);
    return options;
}

void file_report_print(const FileReport *report)
{
    for (size_t i = 0; i < report->warnings.count; i++) {
        output_warning("%.*s", SLICE_ARGS(report->warnings.items[i]));
    }
}

static void print_json(const CommitResult *result)
{
    json_t *line = commit_line_json(result);
    char *text = json_dumps(line, 0);
    output_write(slice_of(text ? text : "null"));
    output_write(SLICE("\n"));
    free(text);
    json_decref(line);
}

void commit_result_print(const Invocation *invocation, const CommitResult *result)
{
    const Version *version = result->version;
    const char *dataset = invocation->arguments.items[0].data;
    if (!version) {
        output_note("nothing to commit");
    } else if (invocation_has(invocation, "json")) {
        print_json(result);
    } else if (result->is_new) {
        output_format("%s/%.*s: %" PRIu64 " triple%s (+%" PRIu64 " -%" PRIu64 ")\n", dataset,
                      SLICE_ARGS(version->label), version->triples,
                      version->triples == 1 ? "" : "s", result->additions, result->deletions);
    } else {
        output_format("%s/%.*s: already archived\n", dataset, SLICE_ARGS(version->label));
    }
}

bool invocation_collect_garbage(Invocation *invocation, Writer *writer, bool ok, Error *error)
{
    Instant due = 0;
    WriterOptions again = {.may_create = true,
                           .backend = store_name(writer_store(writer)),
                           .show_progress = progress_show};
    ok = ok && maintenance_sweep(writer, invocation_has(invocation, "now"), &due, error);
    writer_close(writer);
    if (!ok || !due || invocation_has(invocation, "no-wait")) {
        return ok;
    }
    int64_t seconds = (due - clock_now()) / 1000;
    if (seconds > 1) {
        output_note("waiting %" PRId64 " s for running queries before removing the unused graphs; "
                    "it is safe to interrupt, and --now does not wait",
                    seconds);
    }
    TRY(maintenance_wait(invocation_task(invocation), &again, due, error));
    /* Opening a writer removes what is due. */
    TRY(writer = invocation_open_writer(invocation, again, error));
    writer_close(writer);
    return true;
}
