/* diachron manual: the reference of all commands, as a manual page or as Markdown. */
#include "base/memory.h"
#include "cli/help.h"
#include "cli/terminal/output.h"

/* How one format writes each part of the reference. */
typedef struct {
    void (*title)(void);
    void (*heading)(int level, const char *text);
    void (*paragraph)(Slice text);
    void (*code)(Slice lines);
    void (*list)(const char *term_title); /* Comes before the items of one list. */
    void (*item)(Slice term, Slice text);
} Typesetter;

typedef struct {
    const char *term;
    const char *text;
} ManualEntry;

static const ManualEntry variables[] = {
    {"DIACHRON_BACKEND", "As --backend"},
    {"DIACHRON_LOCAL", "As --local"},
    {"DIACHRON_CONFIG", "As --config"},
    {"DIACHRON_TOKEN", "The token that writes over HTTP must carry"},
    {"DIACHRON_*", "Any other setting, such as DIACHRON_LIMITS_QUERY_TIME for limits.query_time"},
    {0},
};

static const ManualEntry statuses[] = {{"0", "Done"}, {"1", "Failed"}, {"2", "Wrong usage"}, {0}};

/* Writes `text` and then `end`. `escape` gives what stands for a character, or NULL to keep it. */
static void write_escaped(Slice text, const char *(*escape)(char c), const char *end)
{
    for (size_t i = 0; i < text.length; i++) {
        const char *replacement = escape(text.data[i]);
        output_write(replacement ? slice_of(replacement) : (Slice){text.data + i, 1});
    }
    output_write(slice_of(end));
}

/* "\&" keeps a line that starts with a full stop from being read as a request. */
static const char *man_escape(char c)
{
    static const char *const escapes[] = {
        ['\n'] = "\n\\&", ['\''] = "\\(aq", ['-'] = "\\-",   ['\\'] = "\\e",
        ['^'] = "\\(ha",  ['`'] = "\\(ga",  ['~'] = "\\(ti",
    };
    return (unsigned char)c < COUNT_OF(escapes) ? escapes[(unsigned char)c] : NULL;
}

static void man_title(void)
{
    output_format(".TH DIACHRON 1 \"\" \"diachron %s\" \"User Commands\"\n.nh\n.ad l\n"
                  ".SH NAME\ndiachron \\- time travel for any SPARQL store\n",
                  DIACHRON_VERSION);
}

static void man_heading(int level, const char *text)
{
    output_format("%s \"%s\"\n", level == 1 ? ".SH" : ".SS", text);
}

static void man_paragraph(Slice text)
{
    output_format(".PP\n\\&");
    write_escaped(text, man_escape, "\n");
}

static void man_code(Slice lines)
{
    output_format(".PP\n.RS 2\n.EX\n\\&");
    write_escaped(lines, man_escape, "\n.EE\n.RE\n");
}

static void man_list(const char *term_title)
{
    (void)term_title;
}

static void man_item(Slice term, Slice text)
{
    output_format(".TP\n\\fB");
    write_escaped(term, man_escape, "\\fR\n\\&");
    write_escaped(text, man_escape, "\n");
}

static const char *markdown_escape(char c)
{
    static const char *const escapes[] = {
        ['$'] = "\\$", ['*'] = "\\*", ['<'] = "\\<", ['\\'] = "\\\\", ['|'] = "\\|",
    };
    return (unsigned char)c < COUNT_OF(escapes) ? escapes[(unsigned char)c] : NULL;
}

static void markdown_title(void)
{
    output_format("# Commands\n\n<!-- diachron manual --format markdown > docs/commands.md -->\n");
}

static void markdown_heading(int level, const char *text)
{
    output_format("\n%s %s\n", level == 1 ? "##" : "###", text);
}

static void markdown_paragraph(Slice text)
{
    output_format("\n");
    write_escaped(text, markdown_escape, "\n");
}

static void markdown_code(Slice lines)
{
    output_format("\n```sh\n");
    output_text(lines);
    output_format("\n```\n");
}

static void markdown_list(const char *term_title)
{
    output_format("\n| %s | Meaning |\n| --- | --- |\n", term_title);
}

static void markdown_item(Slice term, Slice text)
{
    output_format("| `%.*s` | ", SLICE_ARGS(term));
    write_escaped(text, markdown_escape, " |\n");
}

/* In the order of the choices of --format. */
static const Typesetter typesetters[] = {
    {man_title, man_heading, man_paragraph, man_code, man_list, man_item},
    {markdown_title, markdown_heading, markdown_paragraph, markdown_code, markdown_list,
     markdown_item},
};

static void set_options(const Typesetter *set, Arena *arena, const Option *options)
{
    set->list("Option");
    for (const Option *option = options; option->name; option++) {
        const char *letter =
            option->letter ? arena_format(arena, "-%c, ", option->letter).data : "";
        Slice term = arena_format(arena, "%s--%s%s%s", letter, option->name,
                                  option->value ? " " : "", option->value ? option->value : "");
        set->item(term, option_meaning(arena, option));
    }
}

static void set_entries(const Typesetter *set, const char *term_title, const ManualEntry *entries)
{
    set->list(term_title);
    for (const ManualEntry *entry = entries; entry->term; entry++) {
        set->item(slice_of(entry->term), slice_of(entry->text));
    }
}

static void set_command(const Typesetter *set, Arena *arena, const Command *command)
{
    set->heading(2, command->name);
    set->paragraph(arena_format(arena, "%s.", command->summary));
    Buffer forms = buffer_new(MIB);
    Slice rest = slice_of(command->usage);
    do {
        Slice form = slice_split(&rest, '\n');
        buffer_format(&forms, "diachron %s%s%.*s\n", command->name, form.length ? " " : "",
                      SLICE_ARGS(form));
    } while (rest.length);
    set->code(slice_trim(buffer_finish(&forms, arena)));
    for (rest = slice_of(command->description); rest.length;) {
        Slice paragraph = slice_split(&rest, '\n');
        if (paragraph.length) {
            set->paragraph(paragraph);
        }
    }
    if (command->options) {
        set_options(set, arena, command->options);
    }
    if (command->examples) {
        set->paragraph(SLICE("For example:"));
        set->code(slice_trim(slice_of(command->examples)));
    }
}

static bool run(Invocation *invocation, Error *error)
{
    (void)error;
    const Typesetter *set = &typesetters[invocation_choice(invocation, "format", 0)];
    set->title();
    set->heading(1, "Synopsis");
    set->code(SLICE("diachron COMMAND [OPTION...] [ARGUMENT...]\ndiachron --version"));
    set->paragraph(SLICE("diachron keeps the versions of RDF datasets in a SPARQL store, and "
                         "answers queries at, between and across them. Data goes to standard "
                         "output; progress and errors go to standard error."));
    set->heading(1, "Options of every command");
    set->paragraph(SLICE("Flags beat the environment, which beats the settings file."));
    set_options(set, invocation->arena, shared_options);
    for (CommandGroup group = COMMANDS_ARCHIVE; group <= COMMANDS_MAINTAIN; group++) {
        set->heading(1, command_group_title(group));
        for (const Command *const *command = commands; *command; command++) {
            if ((*command)->group == group) {
                set_command(set, invocation->arena, *command);
            }
        }
    }
    set->heading(1, "Environment");
    set_entries(set, "Variable", variables);
    set->heading(1, "Exit status");
    set_entries(set, "Status", statuses);
    return true;
}

const Command command_manual = {
    .name = "manual",
    .group = COMMANDS_MAINTAIN,
    .summary = "Write the reference of all commands",
    .examples = "diachron manual | man -l -",
    .options =
        (const Option[]){
            {.name = "format",
             .value = "FORMAT",
             .help = "What to write, by default a manual page",
             .choices = "man|markdown"},
            {0},
        },
    .run = run,
};
