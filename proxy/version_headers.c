#include "proxy/version_headers.h"

#include "proxy/http_date.h"
#include "proxy/response.h"

void version_headers_name(HttpRequest *request, const Version *version)
{
    Buffer label = buffer_new(MIB);
    buffer_append_percent_encoded(&label, version->label);
    response_header(request, "Diachron-Version", buffer_slice(&label));
    buffer_free(&label);
}

void version_headers_date(HttpRequest *request, const Version *version)
{
    if (version->has_date) {
        response_header(request, "Memento-Datetime",
                        http_date_format(request->arena, version->date));
    }
}
