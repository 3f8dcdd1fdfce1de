/* diachron completion: a script that teaches a shell the commands and their options. */
#include "base/memory.h"
#include "cli/command.h"
#include "cli/terminal/output.h"

typedef void (*OptionWriter)(const Command *command, const Option *option);

/* A command's own options, and then those of every command. */
static void write_options(const Command *command, OptionWriter write)
{
    const Option *tables[] = {command->options, shared_options};
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const Option *option = tables[i]; option && option->name; option++) {
            write(command, option);
        }
    }
}

/* For use between single quotes. Each character in `special` gets a backslash. */
static void write_quoted(const char *text, const char *special)
{
    for (; *text; text++) {
        if (*text == '\'') {
            output_format("'\\''");
        } else {
            output_write(strchr(special, *text) ? SLICE("\\") : SLICE(""));
            output_write((Slice){text, 1});
        }
    }
}

static void write_choices(const Option *option)
{
    for (const char *c = option->choices; c && *c; c++) {
        output_format("%c", *c == '|' ? ' ' : *c);
    }
}

static bool takes_path(const Option *option)
{
    return option->value && (!strcmp(option->value, "FILE") || !strcmp(option->value, "DIR"));
}

static void write_bash_name(const Command *command, const Option *option)
{
    (void)command;
    output_format(" --%s", option->name);
}

static void write_bash_choices(const Command *command, const Option *option)
{
    if (option->choices) {
        output_format("    '%s --%s'*) words='", command->name, option->name);
        write_choices(option);
        output_format("' ;;\n");
    }
}

static void write_bash(void)
{
    output_format("_diachron() {\n"
                  "    local current=${COMP_WORDS[COMP_CWORD]} words=\n"
                  "    case \"${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD - 1]} $current\" in\n");
    for (const Command *const *command = commands; *command; command++) {
        write_options(*command, write_bash_choices);
        output_format("    '%s '*' -'*) words='", (*command)->name);
        write_options(*command, write_bash_name);
        output_format("' ;;\n");
    }
    output_format("    esac\n"
                  "    if [ \"$COMP_CWORD\" = 1 ] || [ \"${COMP_WORDS[1]}\" = help ]; then\n"
                  "        words='--help --version");
    for (const Command *const *command = commands; *command; command++) {
        output_format(" %s", (*command)->name);
    }
    output_format("'\n    fi\n"
                  "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
                  "}\n"
                  "complete -o default -F _diachron diachron\n");
}

static void write_zsh_option(const Command *command, const Option *option)
{
    (void)command;
    output_format(" \\\n        '%s--%s%s[", option->is_repeatable ? "*" : "", option->name,
                  option->value ? "=" : "");
    write_quoted(option->help, "[]\\");
    if (option->choices) {
        output_format("]:value:(");
        write_choices(option);
        output_format(")'");
    } else {
        output_format("]%s'", takes_path(option) ? ":path:_files"
                              : option->value    ? ":value: "
                                                 : "");
    }
}

static void write_zsh(void)
{
    output_format("#compdef diachron\n"
                  "if (( CURRENT == 2 )) || [[ $words[2] == help ]]; then\n"
                  "    local -a names=(\n");
    for (const Command *const *command = commands; *command; command++) {
        output_format("        '%s:", (*command)->name);
        write_quoted((*command)->summary, "");
        output_format("'\n");
    }
    output_format("    )\n    _describe command names\n    return\nfi\n"
                  "shift words\n(( CURRENT-- ))\ncase $words[1] in\n");
    for (const Command *const *command = commands; *command; command++) {
        output_format("%s)\n    _arguments '*:argument:_files'", (*command)->name);
        write_options(*command, write_zsh_option);
        output_format(" ;;\n");
    }
    output_format("esac\n");
}

static void write_fish_option(const Command *command, const Option *option)
{
    output_format("complete -c diachron -n '__diachron_runs %s' -l %s", command->name,
                  option->name);
    if (option->letter) {
        output_format(" -s %c", option->letter);
    }
    if (option->value) {
        output_format(" %s -a '", takes_path(option) ? "-r" : "-x");
        write_choices(option);
        output_format("'");
    }
    output_format(" -d '");
    write_quoted(option->help, "\\");
    output_format("'\n");
}

static void write_fish(void)
{
    output_format("function __diachron_runs\n"
                  "    set -l words (commandline -opc)\n"
                  "    test \"$words[2]\" = $argv[1]\n"
                  "end\n");
    for (const Command *const *command = commands; *command; command++) {
        output_format("complete -c diachron -f -n '__fish_use_subcommand; or __diachron_runs help'"
                      " -a %s -d '",
                      (*command)->name);
        write_quoted((*command)->summary, "\\");
        output_format("'\n");
        write_options(*command, write_fish_option);
    }
}

static bool run(Invocation *invocation, Error *error)
{
    static const struct {
        const char *name;
        void (*write)(void);
    } shells[] = {{"bash", write_bash}, {"fish", write_fish}, {"zsh", write_zsh}};

    Slice name = invocation_argument(invocation, 0);
    for (size_t i = 0; i < COUNT_OF(shells); i++) {
        if (slice_equal(name, slice_of(shells[i].name))) {
            shells[i].write();
            return true;
        }
    }
    return FAIL(error, ERROR_USAGE, "the shell must be bash, fish or zsh, not \"%s\"", name.data);
}

const Command command_completion = {
    .name = "completion",
    .group = COMMANDS_MAINTAIN,
    .summary = "Write the completion script for bash, fish or zsh",
    .usage = "SHELL",
    .examples = "source <(diachron completion bash)\n"
                "diachron completion fish | source\n"
                "diachron completion zsh > \"${fpath[1]}/_diachron\"",
    .minimum_arguments = 1,
    .maximum_arguments = 1,
    .run = run,
};
