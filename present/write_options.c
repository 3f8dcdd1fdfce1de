#include "present/write_options.h"

#include <assert.h>

const Option write_options[] = {
    OPTIONS_FOR_LABELS, OPTION_FOR_EXPECT, OPTIONS_FOR_COMMITS, OPTIONS_FOR_FILES, {0},
};

bool write_option_store(Arena *arena, const Option *option, Slice value, void *target)
{
    assert(option->target != TARGET_NONE);
    void *member = (char *)target + option->offset;
    Instant end_of_day;
    switch (option->type) {
    case OPTION_TYPE_TEXT:
        *(Slice *)member = value;
        break;
    case OPTION_TYPE_TEXTS:
        LIST_PUSH(arena, (Slices *)member, value);
        break;
    case OPTION_TYPE_SWITCH:
        *(bool *)member = true;
        break;
    case OPTION_TYPE_FORMAT:
        *(Format *)member = format_from_name(value);
        break;
    case OPTION_TYPE_DATE:
        assert(option->target == TARGET_COMMIT_OPTIONS);
        return ((CommitOptions *)target)->has_date = instant_parse(value, member, &end_of_day);
    case OPTION_TYPE_LAYOUT:
        assert(option->target == TARGET_WRITER_OPTIONS);
        return ((WriterOptions *)target)->has_layout = layout_parse(value, member);
    }
    return true;
}
