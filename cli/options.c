#include "cli/options.h"

#include "base/memory.h"
#include "base/suggest.h"

const Option shared_options[] = {
    {.name = "backend", .value = "URL", .help = "The store's SPARQL query endpoint"},
    {.name = "update", .value = "URL", .help = "Its update endpoint, if that is not detected"},
    {.name = "local", .value = "DIR", .help = "Run Oxigraph on this folder as the store"},
    {.name = "config", .value = "FILE", .help = "Read settings from here, not ./diachron.json"},
    {.name = "set", .value = "KEY=VALUE", .help = "Override one setting", .is_repeatable = true},
    {.name = "quiet", .letter = 'q', .help = "Report only warnings and errors"},
    {.name = "verbose", .help = "Report each step"},
    {.name = "help", .letter = 'h', .help = "Show this help"},
    {0},
};

/* Known only before a command's name, so that a command may have a --version of its own. */
static const Option program_options[] = {
    {.name = "version", .letter = 'V', .help = "Show the program's version"},
    {0},
};

typedef struct {
    Invocation *invocation;
    char **next;
    char **end;
} Words;

const Command *command_find(Arena *arena, Slice name, Error *error)
{
    Slices names = {0};
    for (const Command *const *command = commands; *command; command++) {
        if (slice_equal(name, slice_of((*command)->name))) {
            return *command;
        }
        LIST_PUSH(arena, &names, slice_of((*command)->name));
    }
    Slice nearest = suggest_nearest(arena, name, &names);
    error_set(error, ERROR_USAGE, "there is no command \"%.*s\"; did you mean %.*s?",
              SLICE_ARGS(name), SLICE_ARGS(nearest));
    return NULL;
}

/* `spelling` is "--name" or "-x". */
static const Option *find_option(Invocation *invocation, Slice spelling, Error *error)
{
    const Option *tables[] = {invocation->command ? invocation->command->options : program_options,
                              shared_options};
    Slices names = {0};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const Option *option = tables[i]; option && option->name; option++) {
            Slice name = arena_format(invocation->arena, "--%s", option->name);
            if (slice_equal(spelling, name) ||
                (spelling.length == 2 && spelling.data[1] == option->letter)) {
                return option;
            }
            LIST_PUSH(invocation->arena, &names, name);
        }
    }
    Slice nearest = suggest_nearest(invocation->arena, spelling, &names);
    error_set(error, ERROR_USAGE, "there is no option %.*s%s; did you mean %.*s?",
              SLICE_ARGS(spelling), invocation->command ? "" : " before the command's name",
              SLICE_ARGS(nearest));
    return NULL;
}

static size_t find_choice(const Option *option, Slice value)
{
    Slice rest = slice_of(option->choices);
    for (size_t place = 0; rest.length; place++) {
        if (slice_equal(slice_split(&rest, '|'), value)) {
            return place;
        }
    }
    return SLICE_NOT_FOUND;
}

static bool add_option(Invocation *invocation, const Option *option, Slice value, Error *error)
{
    if (option->choices && find_choice(option, value) == SLICE_NOT_FOUND) {
        return FAIL(error, ERROR_USAGE, "--%s takes one of %s, not \"%.*s\"", option->name,
                    option->choices, SLICE_ARGS(value));
    }
    if (option->value && !option->may_be_empty && !value.length) {
        return FAIL(error, ERROR_USAGE, "--%s is empty", option->name);
    }
    if (option->value && !option->is_repeatable && invocation_has(invocation, option->name)) {
        return FAIL(error, ERROR_USAGE, "--%s is given twice", option->name);
    }
    LIST_PUSH(invocation->arena, &invocation->options, (GivenOption){option, value});
    return true;
}

/* Takes "--name", "--name=VALUE", "--name VALUE", "-x", "-xVALUE" or "-x VALUE". */
static bool parse_option(Words *words, const char *word, Error *error)
{
    bool is_long = word[1] == '-';
    Slice spelling = {word, is_long ? strcspn(word, "=") : 2};
    const char *value = word[spelling.length] ? word + spelling.length + is_long : NULL;
    const Option *option = find_option(words->invocation, spelling, error);
    TRY(option);
    if (!option->value && value) {
        return FAIL(error, ERROR_USAGE, "%.*s takes no value", SLICE_ARGS(spelling));
    }
    if (option->value && !value) {
        if (words->next == words->end) {
            return FAIL(error, ERROR_USAGE, "%.*s needs a value: %s", SLICE_ARGS(spelling),
                        option->choices ? option->choices : option->value);
        }
        value = *words->next++;
    }
    return add_option(words->invocation, option, slice_of(value ? value : ""), error);
}

static bool check_arguments(const Invocation *invocation, Error *error)
{
    const Command *command = invocation->command;
    if (invocation->arguments.count < command->minimum_arguments) {
        Slice forms = slice_of(command->usage);
        Slice first = slice_split(&forms, '\n');
        return FAIL(error, ERROR_USAGE, "%s needs more arguments: %.*s", command->name,
                    SLICE_ARGS(first));
    }
    if (invocation->arguments.count > command->maximum_arguments) {
        return FAIL(error, ERROR_USAGE, "\"%s\" is one argument too many for %s",
                    invocation->arguments.items[command->maximum_arguments].data, command->name);
    }
    return true;
}

bool options_parse(Invocation *invocation, int count, char **words, Error *error)
{
    Words rest = {invocation, words, words + count};
    bool takes_options = true;
    while (rest.next < rest.end) {
        const char *word = *rest.next++;
        if (takes_options && strcmp(word, "--") == 0) {
            takes_options = false;
        } else if (takes_options && word[0] == '-' && word[1]) {
            TRY(parse_option(&rest, word, error));
        } else if (invocation->command) {
            LIST_PUSH(invocation->arena, &invocation->arguments, slice_of(word));
        } else if (invocation_has(invocation, "version")) {
            return FAIL(
                error, ERROR_USAGE,
                "a command's --version goes after its name, and the program's takes no argument");
        } else {
            TRY(invocation->command = command_find(invocation->arena, slice_of(word), error));
        }
    }
    return !invocation->command || invocation_has(invocation, "help") ||
           check_arguments(invocation, error);
}

Slice invocation_argument(const Invocation *invocation, size_t index)
{
    return index < invocation->arguments.count ? invocation->arguments.items[index] : (Slice){0};
}

static const GivenOption *find_given(const Invocation *invocation, const char *name)
{
    for (size_t i = invocation->options.count; i-- > 0;) {
        if (strcmp(invocation->options.items[i].option->name, name) == 0) {
            return &invocation->options.items[i];
        }
    }
    return NULL;
}

bool invocation_has(const Invocation *invocation, const char *name)
{
    return find_given(invocation, name) != NULL;
}

Slice invocation_value(const Invocation *invocation, const char *name)
{
    const GivenOption *given = find_given(invocation, name);
    return given ? given->value : (Slice){0};
}

Slices invocation_values(const Invocation *invocation, const char *name)
{
    Slices values = {0};
    for (size_t i = 0; i < invocation->options.count; i++) {
        const GivenOption *given = &invocation->options.items[i];
        if (strcmp(given->option->name, name) == 0) {
            LIST_PUSH(invocation->arena, &values, given->value);
        }
    }
    return values;
}

size_t invocation_choice(const Invocation *invocation, const char *name, size_t fallback)
{
    const GivenOption *given = find_given(invocation, name);
    return given ? find_choice(given->option, given->value) : fallback;
}

bool invocation_number(const Invocation *invocation, const char *name, uint64_t *value,
                       Error *error)
{
    const GivenOption *given = find_given(invocation, name);
    if (given && !slice_to_unsigned(given->value, value)) {
        return FAIL(error, ERROR_USAGE, "--%s takes a whole number, not \"%s\"", name,
                    given->value.data);
    }
    return true;
}
