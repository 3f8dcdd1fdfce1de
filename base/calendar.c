#include "base/calendar.h"

#include "base/error.h"

#include <stdlib.h>
#include <time.h>

enum {
    LEAP_YEAR = 1972, /* Stands in for a missing year, as in XSD. */
};

typedef struct {
    Slice rest;
    bool is_lenient;
} Parser;

static bool take_char(Parser *parser, char c)
{
    TRY(parser->rest.length && parser->rest.data[0] == c);
    parser->rest = slice_drop(parser->rest, 1);
    return true;
}

/* Takes what XSD does not allow. */
static bool take_variant(Parser *parser, Slice text)
{
    TRY(parser->is_lenient &&
        slice_equal_ignoring_case(slice_take(parser->rest, text.length), text));
    parser->rest = slice_drop(parser->rest, text.length);
    return true;
}

static Slice take_digits(Parser *parser, size_t most)
{
    Slice rest = slice_take(parser->rest, most);
    size_t count = 0;
    while (count < rest.length && rest.data[count] >= '0' && rest.data[count] <= '9') {
        count++;
    }
    parser->rest = slice_drop(parser->rest, count);
    return slice_take(rest, count);
}

static bool take_field(Parser *parser, int lowest, int highest, int *field)
{
    Slice digits = take_digits(parser, 2);
    TRY(digits.length == 2);
    *field = (digits.data[0] - '0') * 10 + (digits.data[1] - '0');
    return *field >= lowest && *field <= highest;
}

static bool take_date_separator(Parser *parser)
{
    return take_char(parser, '-') || take_variant(parser, SLICE("/")) ||
           take_variant(parser, SLICE("."));
}

int calendar_days_in_month(int64_t year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && is_leap);
}

static bool parse_date(Parser *parser, Moment *moment)
{
    bool is_negative = take_char(parser, '-');
    Slice digits = take_digits(parser, SIZE_MAX);
    uint64_t year = 0;
    TRY(digits.length == 4 || (digits.length > 4 && digits.data[0] != '0'));
    TRY(slice_to_unsigned(digits, &year) && year <= CALENDAR_LAST_YEAR);
    moment->year = is_negative ? -(int64_t)year : (int64_t)year;
    TRY(!(moment->fields & FIELD_MONTH) ||
        (take_date_separator(parser) && take_field(parser, 1, 12, &moment->month)));
    return !(moment->fields & FIELD_DAY) ||
           (take_date_separator(parser) &&
            take_field(parser, 1, calendar_days_in_month(moment->year, moment->month),
                       &moment->day));
}

static bool parse_time(Parser *parser, Moment *moment)
{
    TRY(take_field(parser, 0, 24, &moment->hour) && take_char(parser, ':') &&
        take_field(parser, 0, 59, &moment->minute));
    TRY(take_char(parser, ':') ? take_field(parser, 0, 59, &moment->second) : parser->is_lenient);
    if (take_char(parser, '.')) {
        moment->fraction = take_digits(parser, SIZE_MAX);
        TRY(moment->fraction.length);
    }
    while (slice_ends_with(moment->fraction, SLICE("0"))) {
        moment->fraction.length--;
    }
    return moment->hour < 24 || !(moment->minute || moment->second || moment->fraction.length);
}

static bool parse_zone(Parser *parser, Moment *moment)
{
    moment->has_zone = parser->rest.length > 0;
    /* After a bare date, a space could be a "+" that a URL's decoding has lost. */
    if (moment->fields & FIELD_TIME) {
        take_variant(parser, SLICE(" "));
    }
    if (!moment->has_zone || take_char(parser, 'Z') || take_variant(parser, SLICE("UTC")) ||
        take_variant(parser, SLICE("GMT"))) {
        return true;
    }
    bool is_west = take_char(parser, '-');
    int hours = 0;
    int minutes = 0;
    TRY((is_west || take_char(parser, '+')) && take_field(parser, 0, 14, &hours));
    /* 2020-02-01-10 is likelier an hour, or a serial number, than a zone. */
    if (parser->rest.length || !parser->is_lenient || !(moment->fields & FIELD_TIME)) {
        TRY((take_char(parser, ':') || parser->is_lenient) && take_field(parser, 0, 59, &minutes));
    }
    moment->zone = (hours * 60 + minutes) * (is_west ? -1 : 1);
    return parser->is_lenient || abs(moment->zone) <= CALENDAR_WIDEST_ZONE;
}

static bool parse(Parser parser, Fields fields, Moment *moment)
{
    *moment = (Moment){.fields = fields, .year = LEAP_YEAR, .month = 1, .day = 1};
    TRY(!(fields & FIELD_YEAR) || parse_date(&parser, moment));
    TRY(fields != FIELDS_ALL || take_char(&parser, 'T') || take_variant(&parser, SLICE(" ")));
    TRY(!(fields & FIELD_TIME) || parse_time(&parser, moment));
    TRY(parse_zone(&parser, moment) && !parser.rest.length);
    return moment->hour < 24 || moment_set_seconds(moment, moment_seconds(moment));
}

bool moment_parse(Slice text, Fields fields, Moment *moment)
{
    return parse((Parser){text, false}, fields, moment);
}

bool moment_parse_leniently(Slice text, Moment *moment)
{
    return parse((Parser){text, true}, FIELDS_ALL, moment) ||
           parse((Parser){text, true}, FIELDS_DATE, moment);
}

int64_t moment_seconds(const Moment *moment)
{
    struct tm fields = {
        .tm_year = (int)(moment->year - 1900),
        .tm_mon = moment->month - 1,
        .tm_mday = moment->day,
        .tm_hour = moment->hour,
        .tm_min = moment->minute - moment->zone,
        .tm_sec = moment->second,
    };
    return timegm(&fields);
}

bool moment_set_seconds(Moment *moment, int64_t seconds)
{
    time_t local = seconds + (int64_t)moment->zone * 60;
    struct tm fields;
    TRY(gmtime_r(&local, &fields) && llabs(fields.tm_year + 1900LL) <= CALENDAR_LAST_YEAR);
    if (moment->fields & FIELD_YEAR) {
        moment->year = fields.tm_year + 1900;
        moment->month = fields.tm_mon + 1;
        moment->day = fields.tm_mday;
    }
    if (moment->fields & FIELD_TIME) {
        moment->hour = fields.tm_hour;
        moment->minute = fields.tm_min;
        moment->second = fields.tm_sec;
    }
    return true;
}
