/* The one parser of Accept and of headers like it, such as Accept-Encoding (RFC 9110, 12.5). */
#pragma once

#include "rdf/format.h"

#define ACCEPT_BEST_QUALITY 1000

/* The "q", in thousandths, of the range that fits a media type or a coding most closely. It is 0 if
 * none fits. */
int accept_quality(Slice header, Slice wanted);

/* The best format, also by its aliases; FORMAT_NONE if none is acceptable. An empty header gives
 * JSON, or Turtle for a graph. */
Format accept_format(Slice header, Shape shape);

/* Whether it names any kind of JSON, at whatever quality. */
bool accept_names_json(Slice header);
