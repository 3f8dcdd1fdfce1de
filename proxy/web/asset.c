#include "proxy/web/asset.h"

const Asset *asset_find(Slice name, Error *error)
{
    for (const Asset *asset = assets; asset->name; asset++) {
        if (slice_equal(slice_of(asset->name), name)) {
            return asset;
        }
    }
    if (assets[0].name) {
        error_set(error, ERROR_NOT_FOUND, "the console has no file \"%.*s\"", SLICE_ARGS(name));
    } else {
        error_set(error, ERROR_NOT_FOUND,
                  "this program was built without the console (DIACHRON_CONSOLE=OFF); "
                  "the SPARQL endpoint is /sparql");
    }
    return NULL;
}
