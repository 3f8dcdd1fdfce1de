/* A user's file as UTF-8 text, on its way to the reader of a syntax. This is where errors and
 * warnings get the file's name and line. */
#pragma once

#include "rdf/io/decompressor.h"
#include "rdf/io/sniff.h"
#include "rdf/syntax/decoder.h"

#include <iconv.h>

typedef struct {
    const char *name;
    const FileOptions *options;
    FileReport *report;
    Format hint;
    FileSyntax syntax;
    Buffer text; /* After input_open(), the first 256 KiB or so. */
    bool is_ended;

    /* Set by a reader whose error is not about the file, so that no line is named. */
    bool has_sink_failed;

    FileReport own_report;
    Decompressor *decompressor;
    Buffer bytes;
    char encoding[48];
    bool is_converted;
    iconv_t converter;
    uint64_t lines; /* Before `text`. */
    bool ends_in_return;
    uint64_t skipped_lines;
    const Decoder *decoder;
    uint64_t warnings;
} Input;

/* Reads the start of the file and finds its syntax. `report` may be NULL. Close the input whether
 * or not this succeeds. */
bool input_open(Input *input, const FileSource *source, const FileOptions *options,
                FileReport *report, Error *error);

/* Feeds the whole file to `decoder`. */
bool input_decode(Input *input, Decoder *decoder, Error *error);

/* Reports something about the decoder's line, or about the file once that is read. Under
 * `is_strict` it fails instead. */
bool input_warn(Input *input, Error *error, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts the file's name before an error that has no line, and is false. */
bool input_locate_error(const Input *input, Error *error);

void input_close(Input *input);
