/* What each setting is called, where it is kept, and how its text is read. Private to config/. */
#pragma once

#include "config/config.h"

typedef enum {
    SETTING_TEXT,     /* Slice; never quoted in a message, as it may be a secret. */
    SETTING_IRI,      /* Slice */
    SETTING_URL,      /* Slice */
    SETTING_PATH,     /* Slice; in a file, relative to that file. */
    SETTING_FLAG,     /* bool */
    SETTING_COUNT,    /* uint64_t */
    SETTING_SIZE,     /* uint64_t */
    SETTING_TIME,     /* int64_t */
    SETTING_CHOICE,   /* int */
    SETTING_TEXTS,    /* Slices; as one text, with spaces between. */
    SETTING_URLS,     /* The same. */
    SETTING_PREFIXES, /* These two are only read from a file. */
    SETTING_BACKENDS,
} SettingType;

typedef struct {
    const char *key; /* With a dot where the file nests it. NULL ends a table. */
    size_t offset;
    SettingType type;
    bool may_be_zero;
    uint64_t most;       /* Of a count or a size; zero for no bound. */
    const char *initial; /* As a user would write it. */
    const char *choices; /* With "|" between. */
} Setting;

extern const Setting SETTINGS[];         /* Of a Config. */
extern const Setting BACKEND_SETTINGS[]; /* Of a BackendConfig. */

/* Fails with ERROR_USAGE, offering the nearest keys. */
const Setting *setting_find(Arena *arena, const Setting *table, Slice key, Error *error);

/* Reads `text` into its field of `owner`. A list is added to. */
bool setting_assign(Arena *arena, const Setting *setting, void *owner, Slice text, Error *error);

/* The same, but a list starts afresh and takes each word of `text`. */
bool setting_replace(Arena *arena, const Setting *setting, void *owner, Slice text, Error *error);

/* Gives every field that has an initial value that value. */
void settings_initialise(Arena *arena, const Setting *table, void *owner);

bool setting_is_list(const Setting *setting);
