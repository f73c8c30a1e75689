// Reads and writes dates in the proleptic Gregorian calendar, and UUIDs.
#include "base/date.h"

enum {
    SECONDS_PER_DAY = 86400,
    DAYS_PER_ERA = 146097,     // an era is 400 years, after which the calendar repeats
    DAYS_BEFORE_1970 = 719468, // from the first of March in the year 0
    LARGEST_OFFSET = 18 * 3600,
};

typedef struct Day {
    int64_t year, month, day;
} Day;

typedef struct Cursor {
    const char *at, *end;
} Cursor;

static int64_t divide_down(int64_t dividend, int64_t divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

// Both conversions start the year in March, which puts the leap day last.
static int64_t days_since_1970(Day day)
{
    int64_t year = day.year - (day.month <= 2);
    int64_t era = divide_down(year, 400);
    int64_t year_of_era = year - era * 400;
    int64_t day_of_year = (153 * ((day.month + 9) % 12) + 2) / 5 + day.day - 1;
    int64_t day_of_era = year_of_era * 365 + year_of_era / 4 - year_of_era / 100 + day_of_year;
    return era * DAYS_PER_ERA + day_of_era - DAYS_BEFORE_1970;
}

static Day day_after_1970(int64_t days)
{
    int64_t era = divide_down(days + DAYS_BEFORE_1970, DAYS_PER_ERA);
    int64_t day_of_era = days + DAYS_BEFORE_1970 - era * DAYS_PER_ERA;
    int64_t year_of_era = (day_of_era - day_of_era / 1460 + day_of_era / 36524 - day_of_era / 146096) / 365;
    int64_t day_of_year = day_of_era - (365 * year_of_era + year_of_era / 4 - year_of_era / 100);
    int64_t months = (5 * day_of_year + 2) / 153;
    int64_t month = (months + 2) % 12 + 1;
    return (Day){era * 400 + year_of_era + (month <= 2), month, day_of_year - (153 * months + 2) / 5 + 1};
}

static int64_t days_in_month(Day day)
{
    static const uint8_t lengths[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = day.year % 4 == 0 && (day.year % 100 != 0 || day.year % 400 == 0);
    return lengths[day.month - 1] + (day.month == 2 && leap);
}

static bool take(Cursor *cursor, char character)
{
    bool found = cursor->at < cursor->end && *cursor->at == character;
    cursor->at += found;
    return found;
}

// Reads up to `most` digits, and returns how many there were.
static int take_digits(Cursor *cursor, int most, int64_t *number)
{
    int count = 0;
    *number = 0;
    for (; count < most && cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9'; count++) {
        *number = 10 * *number + (*cursor->at++ - '0');
    }
    return count;
}

static bool take_pair(Cursor *cursor, int64_t largest, int64_t *number)
{
    return take_digits(cursor, 2, number) == 2 && *number <= largest;
}

// A full date has fixed widths, and a plus sign exactly when the year exceeds four digits. A year and month need not.
static bool take_day(Cursor *cursor, Day *day)
{
    bool plus = take(cursor, '+');
    bool minus = !plus && take(cursor, '-');
    int year_digits = take_digits(cursor, 9, &day->year);
    if (!year_digits || (minus && day->year == 0) || !take(cursor, '-')) {
        return false;
    }
    day->year = minus ? -day->year : day->year;
    day->day = 1;
    int month_digits = take_digits(cursor, 2, &day->month);
    if (day->month < 1 || day->month > 12) {
        return false;
    }
    if (cursor->at == cursor->end) {
        return !plus;
    }
    bool full_year = year_digits >= 4 && (minus || plus == (year_digits > 4));
    if (!full_year || month_digits != 2 || !take(cursor, '-') || !take_pair(cursor, 31, &day->day) || day->day == 0) {
        return false;
    }
    // Java takes the 30th of February for the last day of that month.
    day->day = day->day < days_in_month(*day) ? day->day : days_in_month(*day);
    return true;
}

static int32_t take_fraction(Cursor *cursor)
{
    int64_t nanoseconds = 0;
    for (int count = take_digits(cursor, 9, &nanoseconds); count < 9; count++) {
        nanoseconds *= 10;
    }
    return (int32_t)nanoseconds;
}

static bool take_time(Cursor *cursor, Date *date)
{
    int64_t hour = 0;
    int64_t minute = 0;
    int64_t second = 0;
    if (!take_pair(cursor, 24, &hour) || !take(cursor, ':') || !take_pair(cursor, 59, &minute)) {
        return false;
    }
    if (take(cursor, ':')) {
        if (!take_pair(cursor, 59, &second)) {
            return false;
        }
        date->nanoseconds = take(cursor, '.') ? take_fraction(cursor) : 0;
    }
    date->seconds += hour * 3600 + minute * 60 + second;
    // 24:00 is the midnight that ends the day.
    return hour < 24 || (minute == 0 && second == 0 && date->nanoseconds == 0);
}

static bool take_offset(Cursor *cursor, Date *date)
{
    bool minus = take(cursor, '-');
    if (!minus && !take(cursor, '+')) {
        return cursor->at == cursor->end || take(cursor, 'Z') || take(cursor, 'z');
    }
    int64_t hours = 0;
    int64_t minutes = 0;
    int64_t seconds = 0;
    if (!take_pair(cursor, 18, &hours)) {
        return false;
    }
    bool colons = take(cursor, ':');
    if (!take_pair(cursor, 59, &minutes)) {
        return false;
    }
    if (cursor->at < cursor->end && (take(cursor, ':') != colons || !take_pair(cursor, 59, &seconds))) {
        return false;
    }
    int64_t offset = hours * 3600 + minutes * 60 + seconds;
    date->offset_seconds = (int32_t)(minus ? -offset : offset);
    date->seconds -= date->offset_seconds;
    return offset <= LARGEST_OFFSET;
}

bool date_parse(const char *bytes, size_t length, Date *date)
{
    Cursor cursor = {bytes, bytes + length};
    Day day = {0};
    if (!take_day(&cursor, &day)) {
        return false;
    }
    *date = (Date){.seconds = days_since_1970(day) * SECONDS_PER_DAY};
    if ((take(&cursor, 'T') || take(&cursor, 't')) && !(take_time(&cursor, date) && take_offset(&cursor, date))) {
        return false;
    }
    return cursor.at == cursor.end;
}

// Writes `lead`, unless it is zero, and then at least `width` digits.
static void write_field(char lead, int64_t number, size_t width, Buffer *out)
{
    char text[24];
    size_t at = sizeof text;
    for (; number > 0 || sizeof text - at < width; number /= 10) {
        text[--at] = (char)('0' + number % 10);
    }
    if (lead) {
        text[--at] = lead;
    }
    buffer_append(out, text + at, sizeof text - at);
}

// Seconds and their fraction appear only as far as they are needed, in groups of three digits.
static void write_time(int64_t seconds, int32_t nanoseconds, Buffer *out)
{
    write_field('T', seconds / 3600, 2, out);
    write_field(':', seconds / 60 % 60, 2, out);
    if (seconds % 60 || nanoseconds) {
        write_field(':', seconds % 60, 2, out);
    }
    if (nanoseconds) {
        size_t width = 9;
        for (; nanoseconds % 1000 == 0; nanoseconds /= 1000) {
            width -= 3;
        }
        write_field('.', nanoseconds, width, out);
    }
}

static void write_offset(int64_t offset, Buffer *out)
{
    if (offset == 0) {
        buffer_append_char(out, 'Z');
        return;
    }
    int64_t seconds = offset < 0 ? -offset : offset;
    write_field(offset < 0 ? '-' : '+', seconds / 3600, 2, out);
    write_field(':', seconds / 60 % 60, 2, out);
    if (seconds % 60) {
        write_field(':', seconds % 60, 2, out);
    }
}

void date_format(const Date *date, Buffer *out)
{
    int64_t local = date->seconds + date->offset_seconds;
    int64_t days = divide_down(local, SECONDS_PER_DAY);
    Day day = day_after_1970(days);
    if (day.year < 0) {
        write_field('-', -day.year, 4, out);
    } else {
        write_field(day.year > 9999 ? '+' : '\0', day.year, 4, out);
    }
    write_field('-', day.month, 2, out);
    write_field('-', day.day, 2, out);
    write_time(local - days * SECONDS_PER_DAY, date->nanoseconds, out);
    write_offset(date->offset_seconds, out);
}

static int hexadecimal_digit(char character)
{
    if (character >= '0' && character <= '9') {
        return character - '0';
    }
    int lower = character | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

// Shifts a group of `width` digits into `half`. As in Java, its leading zeros may be left out.
static bool take_group(Cursor *cursor, int width, uint64_t *half)
{
    uint64_t group = 0;
    int count = 0;
    for (; count < width && cursor->at < cursor->end && hexadecimal_digit(*cursor->at) >= 0; count++) {
        group = group << 4 | (uint64_t)hexadecimal_digit(*cursor->at++);
    }
    *half = *half << 4 * width | group;
    return count > 0;
}

bool uuid_parse(const char *bytes, size_t length, Uuid *uuid)
{
    static const int widths[] = {8, 4, 4, 4, 12};
    Cursor cursor = {bytes, bytes + length};
    *uuid = (Uuid){0};
    for (size_t group = 0; group < COUNT_OF(widths); group++) {
        if ((group && !take(&cursor, '-')) ||
            !take_group(&cursor, widths[group], group < 3 ? &uuid->high : &uuid->low)) {
            return false;
        }
    }
    return cursor.at == cursor.end;
}

void uuid_format(const Uuid *uuid, Buffer *out)
{
    char text[36];
    size_t at = 0;
    for (int digit = 0; digit < 32; digit++) {
        if (digit >= 8 && digit <= 20 && digit % 4 == 0) {
            text[at++] = '-';
        }
        uint64_t half = digit < 16 ? uuid->high : uuid->low;
        text[at++] = "0123456789abcdef"[half >> (60 - 4 * (digit % 16)) & 0xF];
    }
    buffer_append(out, text, sizeof text);
}
