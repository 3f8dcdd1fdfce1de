/* An option of a command. Those of a write are also HTTP parameters: see write_options.h. */
#pragma once

#include "base/slice.h"

/* The struct that an option's value goes into, as bits. */
typedef enum {
    TARGET_NONE = 0, /* The command looks the option up by its name. */
    TARGET_COMMIT_OPTIONS = 1,
    TARGET_WRITER_OPTIONS = 2,
    TARGET_FILE_OPTIONS = 4,
} OptionTarget;

typedef enum {
    OPTION_TYPE_TEXT,   /* A Slice. */
    OPTION_TYPE_TEXTS,  /* Slices. */
    OPTION_TYPE_SWITCH, /* A bool. */
    OPTION_TYPE_FORMAT, /* A Format. */
    OPTION_TYPE_DATE,   /* These two also set the `has_` member beside their own. */
    OPTION_TYPE_LAYOUT,
} OptionType;

typedef struct {
    const char *name;    /* Without the dashes. */
    const char *value;   /* What help calls its value, such as "FILE"; NULL for a switch. */
    const char *help;    /* Starts with a capital, and has no full stop. */
    const char *choices; /* As "a|b|c", if no other value is allowed. */
    char letter;         /* Its short form, or 0. */
    bool is_repeatable;  /* Otherwise giving it twice is wrong usage. */
    bool may_be_empty;   /* Otherwise "", as an unset shell variable gives, is wrong usage too. */

    OptionTarget target;
    OptionType type;
    size_t offset;     /* Of the member in the target. */
    bool is_parameter; /* A write over HTTP takes it too, under the same name. */
} Option;
