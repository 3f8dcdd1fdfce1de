#include "proxy/service/version_headers.h"

#include "proxy/http/date.h"
#include "proxy/http/response.h"

Slice version_headers_label(Arena *arena, const Version *version)
{
    /* Bounded by the label's length. */
    Buffer label = buffer_unbounded();
    buffer_append_percent_encoded(&label, version->label);
    return buffer_finish(&label, arena);
}

void version_headers_name(HttpRequest *request, const Version *version)
{
    response_header(request, "Diachron-Version", version_headers_label(request->arena, version));
}

void version_headers_date(HttpRequest *request, const Version *version)
{
    if (version->has_date) {
        response_header(request, "Memento-Datetime",
                        http_date_format(request->arena, version->date));
    }
}
