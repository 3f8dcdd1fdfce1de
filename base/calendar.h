/* Dates and times as their fields, and the one parser of their ISO 8601 form. */
#pragma once

#include "base/slice.h"

enum {
    CALENDAR_LAST_YEAR = 999999999, /* So that it fits a struct tm. */
    CALENDAR_WIDEST_ZONE = 14 * 60,
};

/* The fields that a datatype has. */
typedef enum {
    FIELD_YEAR = 1,
    FIELD_MONTH = 2,
    FIELD_DAY = 4,
    FIELD_TIME = 8,
    FIELDS_YEAR_MONTH = FIELD_YEAR | FIELD_MONTH,
    FIELDS_DAY_TIME = FIELD_DAY | FIELD_TIME,
    FIELDS_DATE = FIELDS_YEAR_MONTH | FIELD_DAY,
    FIELDS_ALL = FIELDS_DATE | FIELD_TIME,
} Fields;

typedef struct {
    int64_t year;
    int month;
    int day;
    int hour;
    int minute;
    int second;
    Fields fields;
    Slice fraction; /* Of the second, without trailing zeros; it points into the text. */
    bool has_zone;
    int zone; /* Minutes east of UTC. */
} Temporal;

/* False if `text` is not an XSD lexical form with just these fields. */
bool temporal_parse(Slice text, Fields fields, Temporal *temporal);

/* A date with or without a time, also as people, git and databases vary it: "/" or "." in the date,
 * a space for the "T" and before the zone, no seconds, and a zone as +0100, +01, UTC or GMT. */
bool temporal_parse_leniently(Slice text, Temporal *temporal);

/* Whole seconds since 1970, reading a moment without a zone as UTC. */
int64_t temporal_seconds(const Temporal *temporal);

/* Moves to that time in the moment's own zone, and keeps only the fields that it has. False if the
 * year gets out of range. */
bool temporal_set_seconds(Temporal *temporal, int64_t seconds);

int calendar_days_in_month(int64_t year, int month);
