#include "proxy/http/date.h"

#include "base/error.h"
#include "base/memory.h"

#include <time.h>

/* The program never leaves the C locale, so the names of days and months are English. Only the
 * first form is sent; the others are those that HTTP obliges a server to read. */
#define HTTP_DATE "%a, %d %b %Y %H:%M:%S GMT"
static const char *const forms[] = {HTTP_DATE, "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"};

Slice http_date_format(Arena *arena, Instant instant)
{
    time_t seconds = (time_t)(instant / 1000 - (instant % 1000 < 0));
    struct tm fields = {0};
    gmtime_r(&seconds, &fields);
    char text[64];
    return arena_copy(arena, (Slice){text, strftime(text, sizeof text, HTTP_DATE, &fields)});
}

bool http_date_parse(Slice text, Instant *instant)
{
    char copy[64] = "";
    TRY(text.length && text.length < sizeof copy);
    memcpy(copy, text.data, text.length);
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        struct tm fields = {0};
        if (strptime(copy, forms[i], &fields) == copy + text.length) {
            int day = fields.tm_mday;
            *instant = (Instant)timegm(&fields) * 1000 + 999;
            return fields.tm_mday == day; /* timegm() makes 2 March of 31 February. */
        }
    }
    return false;
}
