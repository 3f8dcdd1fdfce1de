#include "archive/model/replay.h"

#include "base/memory.h"
#include "base/sorter.h"

#include <inttypes.h>
#include <stdlib.h>

/* An event is sorted as its line with a stamp after the key: a byte that no line holds, and twice
 * its step, plus one for an addition, in hexadecimal. */
#define STAMP_START '\x01'
#define STAMP_LENGTH 17

struct Replay {
    Sorter *events;
    Buffer line;
    Buffer event;
};

Replay *replay_new(const Config *config)
{
    Replay *replay = memory_allocate(1, sizeof *replay);
    *replay = (Replay){sorter_new(config->limits.sort_memory / 4), buffer_new(LONGEST_LINE),
                       buffer_new(2 * LONGEST_LINE)};
    return replay;
}

bool replay_add(Replay *replay, uint64_t step, bool is_addition, const Triple *triple, Error *error)
{
    buffer_clear(&replay->line);
    line_write(&replay->line, triple);
    TRY(buffer_check(&replay->line, "a triple", error));
    Slice line = buffer_slice(&replay->line);
    Slice key = line_key(line);
    buffer_clear(&replay->event);
    buffer_append(&replay->event, key);
    buffer_format(&replay->event, "%c%016" PRIx64, STAMP_START, 2 * step + is_addition);
    buffer_append(&replay->event, slice_drop(line, key.length));
    return sorter_add(replay->events, buffer_slice(&replay->event), error);
}

static Slice event_key(Slice event)
{
    return slice_split(&event, STAMP_START);
}

static bool event_is_addition(Slice event)
{
    return strchr("13579bdf", event.data[event_key(event).length + STAMP_LENGTH - 1]) != NULL;
}

static bool emit(Replay *replay, Slice event, TripleSet *lines, Error *error)
{
    Slice key = event_key(event);
    buffer_clear(&replay->line);
    buffer_append(&replay->line, key);
    buffer_append(&replay->line, slice_drop(event, key.length + STAMP_LENGTH));
    return triple_set_add_line(lines, buffer_slice(&replay->line), error);
}

bool replay_finish(Replay *replay, TripleSet *before, TripleSet *after, Error *error)
{
    Slice next;
    Step step = sorter_next(replay->events, &next, error);
    for (bool is_first = true; step == STEP_ROW;) {
        buffer_clear(&replay->event);
        buffer_append(&replay->event, next);
        Slice event = buffer_slice(&replay->event);
        Slice key = event_key(event);
        step = sorter_next(replay->events, &next, error);
        if (step == STEP_ROW &&
            slice_starts_with(next, slice_take(event, key.length + STAMP_LENGTH))) {
            continue; /* The same event follows, with its tag's capitals. */
        }
        bool is_last = step != STEP_ROW || !slice_equal(event_key(next), key);
        if (event_is_addition(event)) {
            TRY(!is_last || emit(replay, event, after, error));
        } else if (is_first && before) {
            TRY(emit(replay, event, before, error));
        }
        is_first = is_last;
    }
    return step == STEP_END;
}

void replay_free(Replay *replay)
{
    if (replay) {
        sorter_free(replay->events);
        buffer_free(&replay->line);
        buffer_free(&replay->event);
        free(replay);
    }
}
