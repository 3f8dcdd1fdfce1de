#include "proxy/http/upload.h"

#include "present/excerpt.h"
#include "proxy/http/parameters.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/stat.h>

#define LONGEST_NAME 200

static void unmap(void *mapping)
{
    const Slice *bytes = mapping;
    munmap((void *)bytes->data, bytes->length);
}

static bool map_body(HttpRequest *request, size_t size, Slice *body, Error *error)
{
    void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, request->upload, 0);
    if (data == MAP_FAILED) {
        return FAIL(error, ERROR_SYSTEM, "cannot read the upload: %s", strerror(errno));
    }
    Slice *mapping = ARENA_NEW(request->arena, Slice);
    *body = *mapping = (Slice){data, size};
    request_defer(request, unmap, mapping);
    return true;
}

/* The file name among a part's headers; its data is NULL if the part is some other field. */
static Slice find_file_name(Slice headers)
{
    while (headers.length) {
        Slice value = slice_split(&headers, '\n');
        if (slice_equal_ignoring_case(slice_split(&value, ':'), SLICE("Content-Disposition"))) {
            return header_parameter(value, "filename");
        }
    }
    return (Slice){0};
}

static bool add_part(HttpRequest *request, Upload *upload, Slice part, Error *error)
{
    size_t headers_end = slice_find(part, SLICE("\r\n\r\n"));
    Slice name = find_file_name(slice_take(part, headers_end));
    if (headers_end == SLICE_NOT_FOUND || !name.data) {
        return FAIL(error, ERROR_INPUT,
                    "each part of the form must be a file; put parameters into the URL");
    }
    FileSource file = {
        .bytes = slice_drop(part, headers_end + 4),
        .name = excerpt_printable(request->arena, slice_take(name, LONGEST_NAME)).data,
    };
    LIST_PUSH(request->arena, &upload->files, file);
    return true;
}

static bool add_parts(HttpRequest *request, Upload *upload, Slice body, Error *error)
{
    Slice boundary = header_parameter(request_header(request, "Content-Type"), "boundary");
    Slice delimiter = arena_format(request->arena, "\r\n--%.*s", SLICE_ARGS(boundary));
    Slice opening = slice_drop(delimiter, 2);
    size_t start = boundary.length ? slice_find(body, opening) : SLICE_NOT_FOUND;
    body = start == SLICE_NOT_FOUND ? SLICE("") : slice_drop(body, start + opening.length);
    while (!slice_starts_with(body, SLICE("--"))) {
        size_t end = slice_find(body, delimiter);
        if (end == SLICE_NOT_FOUND) {
            return FAIL(error, ERROR_INPUT, "the form does not end with its boundary");
        }
        TRY(add_part(request, upload, slice_take(body, end), error));
        body = slice_drop(body, end + delimiter.length);
    }
    return upload->files.count || FAIL(error, ERROR_INPUT, "the form holds no file");
}

static bool read_options(const HttpRequest *request, FileOptions *options, Error *error)
{
    Slice content_type = request_header(request, "Content-Type");
    *options = (FileOptions){
        .format = format_from_media_type(content_type),
        .size_limit = request->config->limits.upload_size,
    };
    TRY(parameters_read_options(request, TARGET_FILE_OPTIONS, options, error));
    if (!options->encoding.length) {
        options->encoding = header_parameter(content_type, "charset");
    }
    return true;
}

bool upload_open(HttpRequest *request, Upload *upload, Error *error)
{
    *upload = (Upload){0};
    TRY(read_options(request, &upload->options, error));
    struct stat status;
    if (fstat(request->upload, &status) != 0) {
        return FAIL(error, ERROR_SYSTEM, "cannot read the upload: %s", strerror(errno));
    }
    if (status.st_size && slice_equal(request_media_type(request), SLICE("multipart/form-data"))) {
        Slice body;
        return map_body(request, (size_t)status.st_size, &body, error) &&
               add_parts(request, upload, body, error);
    }
    /* No bytes in a named format is how a client sends an empty graph. */
    upload->options.allow_empty |= !status.st_size && upload->options.format;
    LIST_PUSH(request->arena, &upload->files,
              (FileSource){.descriptor = request->upload, .name = "the upload"});
    return true;
}
