/* A round reads the stamps, then what they say is new. Versions past the count in a stamp are left
 * for later, so a commit in between shows only as a branch that leads nowhere; the next round then
 * builds on what this one read. */
#include "catalog/refresh.h"

enum {
    MOST_ROUNDS = 20,
    MOST_NEWS = 16,          /* With more new versions, reading the whole dataset is as cheap. */
    MOST_SINGLE_READINGS = 3 /* With more datasets to read, so is reading the whole dictionary. */
};

typedef struct {
    const Dictionary *dictionary;
    Task *task;
    const DictionarySnapshot *known;
    DictionarySnapshot *fresh;
    Facts everything;
    bool has_everything;
    bool has_read;
    bool is_settled;
} Round;

static bool has_revision(const Entry *entry, const Stamp *stamp)
{
    return entry && slice_equal(entry->dataset.revision, stamp->revision) &&
           slice_equal(entry->dataset.epoch, stamp->epoch);
}

static bool is_current(const Entry *entry, const Stamp *stamp)
{
    return stamp->revision.length && has_revision(entry, stamp) && !entry->inconsistency;
}

static bool can_build_on(const Entry *entry, const Stamp *stamp)
{
    return entry && entry->has_all_versions && stamp->revision.length &&
           !has_revision(entry, stamp) && slice_equal(entry->dataset.epoch, stamp->epoch) &&
           stamp->version_count >= entry->dataset.versions.count &&
           stamp->version_count - entry->dataset.versions.count <= MOST_NEWS;
}

static bool wants_everything(const Round *round, const Stamps *stamps)
{
    size_t count = 0;
    uint64_t versions = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        const Entry *entry = dictionary_snapshot_find(round->known, stamps->items[i].iri);
        count += !is_current(entry, &stamps->items[i]) && !can_build_on(entry, &stamps->items[i]);
        versions +=
            stamps->items[i].version_count == UNKNOWN_COUNT ? 0 : stamps->items[i].version_count;
    }
    return (count > MOST_SINGLE_READINGS || (count && count == stamps->count)) &&
           !fetch_needs_ranges(round->dictionary, versions);
}

static Entry *read_entry(Round *round, const Stamp *stamp, const Entry *old, Error *error)
{
    const Dictionary *dictionary = round->dictionary;
    if (round->has_everything && !can_build_on(old, stamp)) {
        return entry_read(&round->everything, stamp, NULL, dictionary->backend);
    }
    Facts facts = {0};
    const Entry *base = can_build_on(old, stamp) ? old : NULL;
    bool ok = base ? fetch_news(dictionary, round->task, base, stamp, &facts, error)
                   : fetch_dataset(dictionary, round->task, stamp, &facts, error);
    Entry *entry = ok ? entry_read(&facts, stamp, base, dictionary->backend) : NULL;
    facts_free(&facts);
    return entry;
}

static bool renew_entry(Round *round, Stamp stamp, Error *error)
{
    Entry *old = dictionary_snapshot_find(round->known, stamp.iri);
    if (is_current(old, &stamp)) {
        dictionary_snapshot_add(round->fresh, entry_retain(old));
        return true;
    }
    /* The same stamp twice: no commit was in the way, though one may have died before stamping. */
    bool is_second_look = has_revision(old, &stamp) && old->inconsistency;
    if (is_second_look && old->has_all_versions) {
        stamp.version_count = UNKNOWN_COUNT;
    }
    Entry *entry = read_entry(round, &stamp, old, error);
    TRY(entry);
    round->has_read = true;
    if (entry->inconsistency && is_second_look) {
        entry_mark_damaged(entry);
    } else if (entry->inconsistency) {
        round->is_settled = false;
    } else if (has_revision(old, &stamp) && !old->inconsistency &&
               old->fingerprint == entry->fingerprint) {
        entry_release(entry);
        entry = entry_retain(old);
    }
    dictionary_snapshot_add(round->fresh, entry);
    return true;
}

/* Where a query can see half of a write, what was read holds only if no epoch has ended since. */
static bool confirm_epochs(Round *round, Arena *arena, Error *error)
{
    Stamps stamps = {0};
    TRY(fetch_stamps(round->dictionary, round->task, arena, &stamps, error));
    size_t confirmed = 0;
    for (size_t i = 0; i < stamps.count; i++) {
        const Entry *entry = dictionary_snapshot_find(round->fresh, stamps.items[i].iri);
        confirmed += entry && slice_equal(entry->dataset.epoch, stamps.items[i].epoch);
    }
    round->is_settled &= confirmed == round->fresh->entries.count;
    return true;
}

static bool run_round(Round *round, Arena *arena, Error *error)
{
    Stamps stamps = {0};
    TRY(fetch_stamps(round->dictionary, round->task, arena, &stamps, error));
    round->has_everything = wants_everything(round, &stamps);
    TRY(!round->has_everything ||
        fetch_everything(round->dictionary, round->task, &round->everything, error));
    for (size_t i = 0; i < stamps.count; i++) {
        TRY(renew_entry(round, stamps.items[i], error));
    }
    return !round->has_read || store_presumed_profile(round->dictionary->store)->is_isolated ||
           confirm_epochs(round, arena, error);
}

bool dictionary_refresh(const Dictionary *dictionary, Task *task, const DictionarySnapshot *known,
                        DictionarySnapshot *fresh, Error *error)
{
    DictionarySnapshot previous = {0};
    for (int i = 0; i < MOST_ROUNDS; i++) {
        Arena arena = {0};
        Round round = {dictionary, task, i ? &previous : known, fresh, .is_settled = true};
        bool ok = run_round(&round, &arena, error);
        facts_free(&round.everything);
        arena_free(&arena);
        dictionary_snapshot_free(&previous);
        if (!ok) {
            dictionary_snapshot_free(fresh);
        }
        if (!ok || round.is_settled) {
            return ok;
        }
        previous = *fresh;
        *fresh = (DictionarySnapshot){0};
    }
    dictionary_snapshot_free(&previous);
    return FAIL(error, ERROR_STORE,
                "the dictionary of the store \"%.*s\" kept changing as it was read",
                SLICE_ARGS(store_name(dictionary->store)));
}
