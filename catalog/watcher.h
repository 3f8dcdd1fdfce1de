/* A thread that keeps one copy of a dictionary fresh. Private to catalog/.
 *
 * Each has its own, so that a store that hangs holds up no other. Times are in ticks. */
#pragma once

#include "catalog/refresh.h"

#include <pthread.h>

/* What the watchers of one runtime share. The mutex guards this and every Watcher. */
typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t progress; /* A reading has ended. */
    atomic_bool is_stopping;
    uint64_t changes; /* Counts the readings whose outcome differed from the one before. */
    int64_t last_use; /* Long after it, dictionaries are read only on demand. */
    const Config *config;
} Watch;

typedef struct {
    Watch *watch;
    Dictionary dictionary;
    pthread_t thread;
    pthread_cond_t call;
    bool has_thread;
    bool is_idle; /* It waits for a call, not for its next turn. */

    DictionarySnapshot snapshot; /* From the last reading that succeeded. */
    Error failure;               /* Of the last reading. */
    int64_t as_of;               /* When the last reading began; zero before the first has ended. */
    int64_t reading_since;       /* Zero between readings. */
    int64_t idle_since;          /* When the last reading ended. */
    int64_t wanted;              /* A reading that begins no earlier than this is awaited. */
} Watcher;

void watch_initialise(Watch *watch, const Config *config);
void watch_destroy(Watch *watch);
void watcher_initialise(Watcher *watcher, Watch *watch, const Dictionary *dictionary);

/* Set `is_stopping` first, and do not hold the mutex. */
void watcher_destroy(Watcher *watcher);

/* With the mutex: asks for a reading that begins at `horizon` or later, and keeps them coming. */
void watcher_demand(Watcher *watcher, int64_t horizon);

/* With the mutex: waits until a reading ends, or for a moment. */
void watch_wait(Watch *watch);
