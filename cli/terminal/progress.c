#include "cli/terminal/progress.h"

#include "base/clock.h"
#include "cli/terminal/cell.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define BAR_WIDTH 24
#define REDRAW_MICROSECONDS 80000

static struct {
    pthread_mutex_t lock;
    bool is_disabled;
    bool is_shown;
    int64_t next_draw;
} progress = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void draw(size_t width, const char *stage, uint64_t done, uint64_t total)
{
    Buffer line = buffer_new(4 * KIB);
    if (total) {
        double share = done < total ? (double)done / (double)total : 1;
        for (int i = 0; i < BAR_WIDTH; i++) {
            buffer_append_text(&line, i < (int)(share * BAR_WIDTH) ? "█" : "░");
        }
        buffer_format(&line, " %3d%%  ", (int)(share * 100));
    }
    printable_append(&line, slice_of(stage), PRINTABLE_LINE);
    if (!total && done) {
        buffer_format(&line, "  %" PRIu64, done);
    }
    Slice rest = buffer_slice(&line);
    Slice shown = cell_take_line(&rest, width - 1);
    fprintf(stderr, "\r%.*s\033[K\r", SLICE_ARGS(shown));
    buffer_free(&line);
}

void progress_show(const char *stage, uint64_t done, uint64_t total)
{
    pthread_mutex_lock(&progress.lock);
    if (!progress.is_disabled && clock_ticks() >= progress.next_draw) {
        size_t width = terminal_width(STDERR_FILENO);
        progress.is_disabled = !width || slice_equal(slice_of(getenv("TERM")), SLICE("dumb"));
        if (!progress.is_disabled) {
            draw(width, stage, done, total);
            progress.is_shown = true;
            progress.next_draw = clock_ticks() + REDRAW_MICROSECONDS;
        }
    }
    pthread_mutex_unlock(&progress.lock);
}

void progress_clear(void)
{
    pthread_mutex_lock(&progress.lock);
    if (progress.is_shown) {
        fputs("\r\033[K", stderr);
        progress.is_shown = false;
        progress.next_draw = 0;
    }
    pthread_mutex_unlock(&progress.lock);
}

void progress_disable(void)
{
    pthread_mutex_lock(&progress.lock);
    progress.is_disabled = true;
    pthread_mutex_unlock(&progress.lock);
}
