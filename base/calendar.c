#include "base/calendar.h"

#include "base/error.h"

#include <assert.h>
#include <stdlib.h>
#include <time.h>

enum {
    LEAP_YEAR = 1972, /* Stands in for a missing year, as in XSD. */
};

typedef struct {
    Slice rest;
    bool is_lenient;
} DateParser;

/* Takes what XSD does not allow. */
static bool take_variant(DateParser *parser, Slice text)
{
    TRY(parser->is_lenient &&
        slice_equal_ignoring_case(slice_take(parser->rest, text.length), text));
    parser->rest = slice_drop(parser->rest, text.length);
    return true;
}

static bool take_field(DateParser *parser, int lowest, int highest, int *field)
{
    uint64_t value = 0;
    TRY(parser->rest.length >= 2 && slice_to_unsigned(slice_take(parser->rest, 2), &value));
    parser->rest = slice_drop(parser->rest, 2);
    *field = (int)value;
    return *field >= lowest && *field <= highest;
}

static bool take_date_separator(DateParser *parser)
{
    return slice_accept(&parser->rest, '-') || take_variant(parser, SLICE("/")) ||
           take_variant(parser, SLICE("."));
}

int calendar_days_in_month(int64_t year, int month)
{
    assert(month >= 1 && month <= 12);
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && is_leap);
}

static bool parse_date(DateParser *parser, Temporal *temporal)
{
    bool is_negative = slice_accept(&parser->rest, '-');
    Slice digits = slice_split_digits(&parser->rest);
    uint64_t year = 0;
    TRY(digits.length == 4 || (digits.length > 4 && digits.data[0] != '0'));
    TRY(slice_to_unsigned(digits, &year) && year <= CALENDAR_LAST_YEAR);
    temporal->year = is_negative ? -(int64_t)year : (int64_t)year;
    TRY(!(temporal->fields & FIELD_MONTH) ||
        (take_date_separator(parser) && take_field(parser, 1, 12, &temporal->month)));
    return !(temporal->fields & FIELD_DAY) ||
           (take_date_separator(parser) &&
            take_field(parser, 1, calendar_days_in_month(temporal->year, temporal->month),
                       &temporal->day));
}

static bool parse_time(DateParser *parser, Temporal *temporal)
{
    TRY(take_field(parser, 0, 24, &temporal->hour) && slice_accept(&parser->rest, ':') &&
        take_field(parser, 0, 59, &temporal->minute));
    TRY(slice_accept(&parser->rest, ':') ? take_field(parser, 0, 59, &temporal->second)
                                         : parser->is_lenient);
    if (slice_accept(&parser->rest, '.')) {
        temporal->fraction = slice_split_digits(&parser->rest);
        TRY(temporal->fraction.length);
    }
    while (slice_ends_with(temporal->fraction, SLICE("0"))) {
        temporal->fraction.length--;
    }
    return temporal->hour < 24 ||
           !(temporal->minute || temporal->second || temporal->fraction.length);
}

static bool parse_zone(DateParser *parser, Temporal *temporal)
{
    temporal->has_zone = parser->rest.length > 0;
    /* After a bare date, a space could be a "+" that a URL's decoding has lost. */
    if (temporal->fields & FIELD_TIME) {
        take_variant(parser, SLICE(" "));
    }
    if (!temporal->has_zone || slice_accept(&parser->rest, 'Z') ||
        take_variant(parser, SLICE("UTC")) || take_variant(parser, SLICE("GMT"))) {
        return true;
    }
    bool is_west = slice_accept(&parser->rest, '-');
    int hours = 0;
    int minutes = 0;
    TRY((is_west || slice_accept(&parser->rest, '+')) && take_field(parser, 0, 14, &hours));
    /* 2020-02-01-10 is likelier an hour, or a serial number, than a zone. */
    if (parser->rest.length || !parser->is_lenient || !(temporal->fields & FIELD_TIME)) {
        TRY((slice_accept(&parser->rest, ':') || parser->is_lenient) &&
            take_field(parser, 0, 59, &minutes));
    }
    temporal->zone = (hours * 60 + minutes) * (is_west ? -1 : 1);
    return parser->is_lenient || abs(temporal->zone) <= CALENDAR_WIDEST_ZONE;
}

static bool parse(DateParser parser, Fields fields, Temporal *temporal)
{
    *temporal = (Temporal){.fields = fields, .year = LEAP_YEAR, .month = 1, .day = 1};
    TRY(!(fields & FIELD_YEAR) || parse_date(&parser, temporal));
    TRY(fields != FIELDS_ALL || slice_accept(&parser.rest, 'T') ||
        take_variant(&parser, SLICE(" ")));
    TRY(!(fields & FIELD_TIME) || parse_time(&parser, temporal));
    TRY(parse_zone(&parser, temporal) && !parser.rest.length);
    return temporal->hour < 24 || temporal_set_seconds(temporal, temporal_seconds(temporal));
}

bool temporal_parse(Slice text, Fields fields, Temporal *temporal)
{
    return parse((DateParser){text, false}, fields, temporal);
}

bool temporal_parse_leniently(Slice text, Temporal *temporal)
{
    return parse((DateParser){text, true}, FIELDS_ALL, temporal) ||
           parse((DateParser){text, true}, FIELDS_DATE, temporal);
}

int64_t temporal_seconds(const Temporal *temporal)
{
    struct tm fields = {
        .tm_year = (int)(temporal->year - 1900),
        .tm_mon = temporal->month - 1,
        .tm_mday = temporal->day,
        .tm_hour = temporal->hour,
        .tm_min = temporal->minute - temporal->zone,
        .tm_sec = temporal->second,
    };
    return timegm(&fields);
}

bool temporal_set_seconds(Temporal *temporal, int64_t seconds)
{
    time_t local = seconds + (int64_t)temporal->zone * 60;
    struct tm fields;
    TRY(gmtime_r(&local, &fields) && llabs(fields.tm_year + 1900LL) <= CALENDAR_LAST_YEAR);
    if (temporal->fields & FIELD_YEAR) {
        temporal->year = fields.tm_year + 1900;
        temporal->month = fields.tm_mon + 1;
        temporal->day = fields.tm_mday;
    }
    if (temporal->fields & FIELD_TIME) {
        temporal->hour = fields.tm_hour;
        temporal->minute = fields.tm_min;
        temporal->second = fields.tm_sec;
    }
    return true;
}
