/* The program: runs one command, and turns how it went into a message and an exit status. */
#include "base/log.h"
#include "cli/help.h"
#include "cli/options.h"
#include "cli/terminal/output.h"
#include "cli/terminal/progress.h"
#include "present/excerpt.h"

#include <signal.h>
#include <stdio.h>

static void set_verbosity(const Invocation *invocation)
{
    if (invocation_has(invocation, "quiet")) {
        log_set_level(LOG_LEVEL_WARNING);
        progress_disable();
    } else if (invocation_has(invocation, "verbose")) {
        log_set_level(LOG_LEVEL_DEBUG);
        progress_disable();
    }
}

static bool run(Invocation *invocation, Error *error)
{
    bool wants_help = invocation_has(invocation, "help");
    if (invocation->command && !wants_help) {
        set_verbosity(invocation);
        return invocation->command->run(invocation, error);
    }
    if (invocation->command) {
        help_print_command(invocation->arena, invocation->command);
    } else if (invocation_has(invocation, "version")) {
        output_format("diachron %s\n", DIACHRON_VERSION);
    } else {
        help_print_overview(invocation->arena);
        invocation->exit_status = wants_help ? 0 : 2;
    }
    return true;
}

static void report(const Invocation *invocation, const Error *error)
{
    fflush(stdout); /* What was done comes before why the rest was not, and outlives a signal. */
    /* Whoever closed the pipe or pressed Ctrl-C knows why the command stopped. */
    if (error->kind != ERROR_CANCELLED) {
        log_line(LOG_LEVEL_ERROR, "%s", error->message);
    }
    Buffer excerpt = buffer_new(4 * KIB);
    excerpt_write(&excerpt, invocation->source, error->span);
    fputs(buffer_string(&excerpt), stderr);
    buffer_free(&excerpt);
    if (error->kind == ERROR_USAGE) {
        log_line(LOG_LEVEL_INFO, "See \"diachron help%s%s\".", invocation->command ? " " : "",
                 invocation->command ? invocation->command->name : "");
    }
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    Arena arena = {0};
    Invocation invocation = {.arena = &arena};
    Error error = {0};
    bool is_done = options_parse(&invocation, argc - 1, argv + 1, &error) &&
                   run(&invocation, &error) && output_flush(&error);
    progress_clear();
    if (!is_done) {
        report(&invocation, &error);
    }
    invocation_finish(&invocation, &error);
    arena_free(&arena);
    if (is_done) {
        return invocation.exit_status;
    }
    return invocation.failure_status ? invocation.failure_status : error_exit_status(&error);
}
