#include "catalog/encoding.h"

#include "catalog/dictionary.h"
#include "catalog/encoding_sample.h"
#include "catalog/entry.h"
#include "rdf/text.h"
#include "store/profiles/encoding.h"

enum {
    LONGEST_QUOTE = 200
};

const StoreProfile *encoding_recorded(const Dataset *dataset)
{
    Slice name = properties_text(&dataset->properties, ENCODING);
    Error ignored = {0}; /* An unknown name has failed the dataset already. */
    return name.length ? profile_find(name, &ignored) : NULL;
}

/* Somebody else's triples are as the store has them, whatever we would have made of them. */
static bool is_ours(const Dataset *dataset)
{
    return dataset->is_in_store && !dataset->is_original;
}

static const EncodingFit *infer(Store *store, Task *task, const Dataset *dataset, Error *error)
{
    Entry *entry = (Entry *)dataset->lookup;
    EncodingFit *known = entry->encoding_fit;
    if (known) {
        return known;
    }
    EncodingFit *fit = encoding_fit_find(store, task, dataset, encoding_recorded(dataset), error);
    if (fit && !atomic_compare_exchange_strong(&entry->encoding_fit, &known, fit)) {
        encoding_fit_free(fit); /* Another thread was quicker. */
        return known;
    }
    return fit;
}

const StoreProfile *encoding_settle(Store *store, Task *task, const Dataset *dataset, Slice *misfit,
                                    Error *error)
{
    const StoreProfile *profile = store_profile(store, task, error);
    const StoreProfile *recorded = encoding_recorded(dataset);
    *misfit = SLICE("");
    if (!profile || !is_ours(dataset)) {
        return profile;
    }
    /* A store that does not say what it is is taken to be the one that the dataset was made on. */
    if (recorded && (recorded == profile || profile->is_unmeasured)) {
        return recorded;
    }
    const EncodingFit *fit = infer(store, task, dataset, error);
    if (!fit) {
        return NULL;
    }
    *misfit = fit->misfit;
    return fit->encoding;
}

static bool depends_on_encoding(Arena *arena, const Term *term)
{
    Term standard = term_to_stored(arena, &STANDARD_PROFILE, term);
    for (const StoreProfile *const *product = PRODUCT_PROFILES; *product; product++) {
        Term stored = term_to_stored(arena, *product, term);
        if (!term_equal(&stored, &standard)) {
            return true;
        }
    }
    return false;
}

static bool needs_inference(Arena *arena, const StoreProfile *profile, const StoreProfile *recorded,
                            const Term *term)
{
    if (!recorded) {
        return depends_on_encoding(arena, term);
    }
    /* The product that it was copied from may have normalised any typed literal. */
    bool is_copied = recorded != profile && !recorded->is_unmeasured && !profile->is_unmeasured;
    return is_copied && term->datatype.length;
}

static bool refuse(Arena *arena, const Dataset *dataset, const Term *term,
                   const StoreProfile *encoding, const StoreProfile *profile, Error *error)
{
    Buffer text = buffer_new(GIB);
    term_write(&text, term);
    Slice quote = text_excerpt(buffer_finish(&text, arena), LONGEST_QUOTE);
    return FAIL(error, ERROR_CONFLICT,
                "\"%.*s\" cannot be searched for %.*s: its terms were stored under another profile "
                "or by another product (profile \"%s\" fits best, and the store's is "
                "\"%s\"); " ENCODING_ADVICE,
                SLICE_ARGS(dataset->name), SLICE_ARGS(quote), encoding->name, profile->name,
                SLICE_ARGS(dataset->name));
}

bool encoding_apply(Arena *arena, Store *store, Task *task, const Dataset *dataset,
                    const Term *term, Term *stored, Error *error)
{
    const StoreProfile *profile = store_presumed_profile(store);
    const StoreProfile *recorded = encoding_recorded(dataset);
    const StoreProfile *encoding = recorded ? recorded : profile;
    bool is_lost = false;
    if (is_ours(dataset) && needs_inference(arena, profile, recorded, term)) {
        const EncodingFit *fit = infer(store, task, dataset, error);
        TRY(fit);
        encoding = fit->encoding;
        is_lost = term->kind == TERM_IRI ? fit->misses_iris
                                         : slices_contain(&fit->missed_datatypes, term->datatype);
    }
    *stored = term_to_stored(arena, encoding, term);
    return (!is_lost && (encoding == profile || term_suits_store(profile, stored))) ||
           refuse(arena, dataset, term, encoding, profile, error);
}

bool encoding_apply_to_triple(Arena *arena, Store *store, Task *task, const Dataset *dataset,
                              const Triple *triple, Triple *stored, Error *error)
{
    return encoding_apply(arena, store, task, dataset, &triple->subject, &stored->subject, error) &&
           encoding_apply(arena, store, task, dataset, &triple->predicate, &stored->predicate,
                          error) &&
           encoding_apply(arena, store, task, dataset, &triple->object, &stored->object, error);
}
