/* What a subcommand is, and what it is given.
 *
 * To add one, write cli/commands/GROUP/command_NAME.c with `const Command command_NAME = {...};`.
 * The build puts it into `commands`, from which the help and the parsing of its options follow. */
#pragma once

#include "catalog/runtime.h"
#include "present/option.h"

typedef struct Invocation Invocation;

/* The headings of the overview, in its order. Each has a folder in cli/commands/. */
typedef enum {
    COMMANDS_ARCHIVE,  /* Put data in and take it out. */
    COMMANDS_QUERY,    /* Ask questions. */
    COMMANDS_HISTORY,  /* See what changed. */
    COMMANDS_BRANCH,   /* Branch, merge and build. */
    COMMANDS_MAINTAIN, /* Look after an archive, and the rest. */
} CommandGroup;

#define ANY_NUMBER SIZE_MAX

typedef struct {
    const char *name;
    CommandGroup group;
    const char *summary;     /* One line; starts with a capital, and has no full stop. */
    const char *usage;       /* What follows the name, as "DATASET [VERSION]"; a line a form. */
    const char *description; /* Paragraphs, one a line; help wraps them. May be NULL. */
    const char *examples;    /* Whole command lines, one a line. May be NULL. */
    size_t minimum_arguments;
    size_t maximum_arguments;
    const Option *options; /* Ends with {0}. May be NULL. */
    bool may_create_store; /* Otherwise a local backend's folder must hold a store already. */

    /* The caller prints the error, and checks that standard output was written. */
    bool (*run)(Invocation *invocation, Error *error);
} Command;

/* By name, and then NULL. */
extern const Command *const commands[];

/* The options that every command takes. Ends with {0}. */
extern const Option shared_options[];

typedef struct {
    const Option *option;
    Slice value;
} GivenOption;

/* One run of a command. The slices of arguments and values are also C strings. */
struct Invocation {
    const Command *command;
    Arena *arena;     /* Lives until the process ends. */
    Slices arguments; /* What is not an option; as many as the command allows. */
    LIST(GivenOption) options;
    Slice source; /* The text that an error's line and column refer to, if the command sets it. */
    int exit_status;    /* A command that succeeds may set this, as `diff --exit-code` does. */
    int failure_status; /* If set, it replaces the status that an error would give. */
    Runtime *runtime;
    Task *task;
};

/* The argument at `index`; empty, with NULL data, if there are fewer. */
Slice invocation_argument(const Invocation *invocation, size_t index);

/* Options go by their long name. The value of one that was not given has NULL data. */
bool invocation_has(const Invocation *invocation, const char *name);
Slice invocation_value(const Invocation *invocation, const char *name);
Slices invocation_values(const Invocation *invocation, const char *name);

/* The place of the value among the option's `choices`, or `fallback` if it was not given. */
size_t invocation_choice(const Invocation *invocation, const char *name, size_t fallback);

/* Reads a whole number; `value` stays as it is if the option was not given. */
bool invocation_number(const Invocation *invocation, const char *name, uint64_t *value,
                       Error *error);

/* The settings that the flags, the environment and the file give, with the stores that they name.
 * It is opened on first use and closed after the command. */
Runtime *invocation_runtime(Invocation *invocation, Error *error);

/* A task without a time limit, freed after the command. From the first call on, SIGINT and SIGTERM
 * cancel it, so that the command can clean up; a second signal ends the process at once. */
Task *invocation_task(Invocation *invocation);

/* Releases those two. If a signal cancelled the command, the process then dies of it. */
void invocation_finish(Invocation *invocation, const Error *error);
