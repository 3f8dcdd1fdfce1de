#include "cli/shared/history_options.h"

#include "catalog/dictionary.h"

bool invocation_with_history(Invocation *invocation, HistoryAction *action, Error *error)
{
    History history = {invocation->arena, .runtime = invocation_runtime(invocation, error)};
    TRY(history.runtime);
    history.task = task_new(NULL); /* Nothing needs cleaning up, so a signal may end it at once. */
    history.dataset = runtime_find_dataset(history.runtime, history.task,
                                           invocation->arguments.items[0], &history.catalog, error);
    bool ok = history.dataset && action(invocation, &history, error);
    catalog_release(history.catalog);
    task_free(history.task);
    return ok;
}

const Version *argument_version(const Dataset *dataset, Slice name, Error *error)
{
    return dataset_find_version(dataset, name.data ? name : SLICE(MAIN_BRANCH), error);
}

Slice date_format_briefly(Arena *arena, Instant date)
{
    Slice text = instant_format(arena, date);
    Slice midnight = SLICE("T00:00:00Z");
    return slice_ends_with(text, midnight) ? slice_take(text, text.length - midnight.length) : text;
}

Slice version_brief_date(Arena *arena, const Version *version)
{
    return version->has_date ? date_format_briefly(arena, version->date - version->date % 1000)
                             : (Slice){0};
}

Slice version_subject_line(const Version *version)
{
    Slice message = version->message;
    return slice_trim(slice_split(&message, '\n'));
}
