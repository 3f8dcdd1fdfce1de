#include "cli/help.h"

#include "base/memory.h"
#include "cli/terminal/cell.h"
#include "cli/terminal/output.h"

#include <unistd.h>

#define COMMAND_INDENT 15
#define OPTION_INDENT 26
#define WIDEST 100
#define NARROWEST 60

static const char *const group_titles[] = {
    [COMMANDS_ARCHIVE] = "Put data in and take it out",
    [COMMANDS_QUERY] = "Ask questions",
    [COMMANDS_HISTORY] = "See what changed",
    [COMMANDS_BRANCH] = "Branch and build",
    [COMMANDS_MAINTAIN] = "Look after an archive",
};

const char *command_group_title(CommandGroup group)
{
    return group_titles[group];
}

Slice option_meaning(Arena *arena, const Option *option)
{
    Buffer text = buffer_new(MIB);
    buffer_append_text(&text, option->help);
    const char *separator = " (";
    for (Slice rest = slice_of(option->choices); rest.length; separator = ", ") {
        buffer_append_text(&text, separator);
        buffer_append(&text, slice_split(&rest, '|'));
    }
    buffer_append_text(&text, option->choices ? ")" : "");
    return buffer_finish(&text, arena);
}

static void print_heading(const char *title)
{
    output_format("\n");
    output_styled(STYLE_BOLD, "%s:", title);
    output_format("\n");
}

/* Prints `term`, and `text` wrapped in a column that starts at `indent`. */
static void print_entry(Slice term, size_t indent, Slice text)
{
    size_t width = terminal_width(STDOUT_FILENO);
    width = !width || width > WIDEST ? WIDEST : width < NARROWEST ? NARROWEST : width;
    if (term.length && term.length + 2 > indent) {
        output_format("%.*s\n", SLICE_ARGS(term));
        term.length = 0;
    }
    do {
        Slice line = cell_take_line(&text, width - indent);
        output_format("%-*.*s%.*s\n", (int)indent, SLICE_ARGS(term), SLICE_ARGS(line));
        term.length = 0;
    } while (text.length);
}

static void print_options(Arena *arena, const char *title, const Option *options)
{
    print_heading(title);
    for (const Option *option = options; option->name; option++) {
        const char *letter = option->letter ? arena_format(arena, "-%c,", option->letter).data : "";
        Slice term = arena_format(arena, "  %-3s --%s %s", letter, option->name,
                                  option->value ? option->value : "");
        print_entry(term, OPTION_INDENT, option_meaning(arena, option));
    }
}

void help_print_overview(Arena *arena)
{
    output_format("Time travel for any SPARQL store.\n");
    print_heading("Usage");
    output_format("  diachron COMMAND [OPTION...] [ARGUMENT...]\n  diachron --version\n");
    for (size_t group = 0; group < COUNT_OF(group_titles); group++) {
        print_heading(group_titles[group]);
        for (const Command *const *command = commands; *command; command++) {
            if ((*command)->group == group) {
                print_entry(arena_format(arena, "  %s", (*command)->name), COMMAND_INDENT,
                            slice_of((*command)->summary));
            }
        }
    }
    print_options(arena, "Options of every command", shared_options);
    output_format("\n\"diachron help COMMAND\" tells more about one command.\n");
}

void help_print_command(Arena *arena, const Command *command)
{
    output_format("%s.\n", command->summary);
    print_heading("Usage");
    Slice forms = slice_of(command->usage);
    do {
        Slice form = slice_split(&forms, '\n');
        output_format("  diachron %s [OPTION...]%s%.*s\n", command->name, form.length ? " " : "",
                      SLICE_ARGS(form));
    } while (forms.length);
    for (Slice rest = slice_of(command->description); rest.length;) {
        Slice paragraph = slice_split(&rest, '\n');
        if (paragraph.length) {
            output_write(SLICE("\n"));
            print_entry(SLICE(""), 0, paragraph);
        }
    }
    if (command->options) {
        print_options(arena, "Options", command->options);
    }
    print_options(arena, "Options of every command", shared_options);
    if (command->examples) {
        print_heading("Examples");
    }
    for (Slice rest = slice_of(command->examples); rest.length;) {
        Slice example = slice_split(&rest, '\n');
        output_format("  %.*s\n", SLICE_ARGS(example));
    }
}
