// The one table of settings, and how their values are read and shown.
#include "conf/settings.h"

#include "base/memory.h"
#include "base/suggest.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef enum SettingKind { SETTING_SWITCH, SETTING_COUNT, SETTING_SIZE, SETTING_TEXT } SettingKind;

typedef struct Setting {
    const char *name;
    size_t offset;
    SettingKind kind;
    const char *initial;
    int64_t least, most; // of a number, or of a text's length
    const char *help;
} Setting;

#define FIELD(name) #name, offsetof(Settings, name)

// Times are bounded so that they fit in 64 bits as nanoseconds, added to the clock.
static const Setting table[] = {
    {FIELD(threads), SETTING_COUNT, "0", 0, 1024, "Workers. 0 means one for each core that the process may use."},
    {FIELD(pin_threads), SETTING_SWITCH, "true", 0, 0, "Whether each worker is bound to a core."},
    {FIELD(work_stealing), SETTING_SWITCH, "true", 0, 0, "Whether idle workers take messages from busy ones."},
    {FIELD(adaptive_parallelism), SETTING_SWITCH, "true", 0, 0,
     "Whether a heavy step spreads over workers. Without it a query stays on one."},
    {FIELD(ring_size), SETTING_COUNT, "256", 2, 65536, "Entries in a worker's ring of messages."},
    {FIELD(message_rows), SETTING_COUNT, "1024", 1, 16384, "The most rows in a message."},
    {FIELD(message_bytes), SETTING_SIZE, "128KiB", 64, INT64_C(1) << 30, "The most bytes in a message's columns."},
    {FIELD(caller_microseconds), SETTING_COUNT, "200", 0, INT64_C(1000000000000),
     "How long a query runs on its caller's thread before the workers take it over."},
    {FIELD(timeout_ms), SETTING_COUNT, "0", 0, INT64_C(1000000000000),
     "A statement's deadline in milliseconds. 0 means none."},
    {FIELD(query_memory), SETTING_SIZE, "0", 0, INT64_C(1) << 50,
     "A statement's memory budget in bytes. 0 means a third of the machine's memory."},
    {FIELD(plan_cache_size), SETTING_COUNT, "1024", 0, 1048576, "Plans kept for reuse. 0 keeps none."},
    {FIELD(rules_off), SETTING_TEXT, "", 0, sizeof((Settings){0}.rules_off) - 1,
     "Optimizer rules to switch off, separated by commas, or \"all\"."},
};

static const struct {
    const char *letter, *name;
    int shift;
} units[] = {{"G", "GiB", 30}, {"M", "MiB", 20}, {"K", "KiB", 10}};

static const char *const switch_words[][2] = {{"false", "true"}, {"off", "on"}, {"no", "yes"}, {"0", "1"}};

static void append_number(const Setting *setting, int64_t number, Buffer *out)
{
    for (size_t index = 0; setting->kind == SETTING_SIZE && number && index < COUNT_OF(units); index++) {
        if (number % (INT64_C(1) << units[index].shift) == 0) {
            buffer_printf(out, "%" PRId64 "%s", number >> units[index].shift, units[index].name);
            return;
        }
    }
    buffer_printf(out, "%" PRId64, number);
}

static void append_allowed(const Setting *setting, Buffer *out)
{
    if (setting->kind == SETTING_SWITCH) {
        buffer_append_string(out, "true or false");
    } else if (setting->kind == SETTING_TEXT) {
        buffer_printf(out, "text of at most %" PRId64 " bytes", setting->most);
    } else {
        buffer_append_string(out, setting->kind == SETTING_SIZE ? "a size from " : "a whole number from ");
        append_number(setting, setting->least, out);
        buffer_append_string(out, " to ");
        append_number(setting, setting->most, out);
    }
}

static bool parse_switch(const char *text, bool *field)
{
    for (size_t index = 0; index < COUNT_OF(switch_words); index++) {
        for (size_t truth = 0; truth < 2; truth++) {
            if (strcasecmp(text, switch_words[index][truth]) == 0) {
                *field = truth;
                return true;
            }
        }
    }
    return false;
}

// Gives zero for what is not a unit.
static int64_t unit_factor(const char *text)
{
    text += strspn(text, " \t");
    for (size_t index = 0; index < COUNT_OF(units); index++) {
        if (strcasecmp(text, units[index].letter) == 0 || strcasecmp(text, units[index].name) == 0) {
            return INT64_C(1) << units[index].shift;
        }
    }
    return 0;
}

static bool parse_number(const Setting *setting, const char *text, int64_t *field)
{
    char *rest = NULL;
    errno = 0;
    int64_t number = strtoll(text, &rest, 10);
    if (errno || rest == text) {
        return false;
    }
    if (*rest) {
        int64_t factor = setting->kind == SETTING_SIZE ? unit_factor(rest) : 0;
        if (!factor || __builtin_mul_overflow(number, factor, &number)) {
            return false;
        }
    }
    if (number < setting->least || number > setting->most) {
        return false;
    }
    *field = number;
    return true;
}

static bool parse_value(const Setting *setting, const char *text, Settings *settings)
{
    void *field = (char *)settings + setting->offset;
    if (setting->kind == SETTING_SWITCH) {
        return parse_switch(text, field);
    }
    if (setting->kind != SETTING_TEXT) {
        return parse_number(setting, text, field);
    }
    size_t length = strlen(text);
    if (length > (size_t)setting->most) {
        return false;
    }
    memcpy(field, text, length + 1);
    return true;
}

static bool refuse_value(const Setting *setting, const char *text, Error *error)
{
    Buffer allowed = {0};
    append_allowed(setting, &allowed);
    error_set(error, ERROR_USAGE, "%s must be %s, not '%.60s'", setting->name, buffer_string(&allowed), text);
    buffer_release(&allowed);
    return setting->kind == SETTING_SIZE && error_hint(error, "a size is a whole number, with K, M or G if you like");
}

// Case does not count, and a hyphen or a space may stand for an underscore.
static bool spells(const char *text, const char *name)
{
    for (; *text && *name; text++, name++) {
        int letter = *text == '-' || *text == ' ' ? '_' : tolower((unsigned char)*text);
        if (letter != *name) {
            return false;
        }
    }
    return *text == *name;
}

static const Setting *find_setting(const char *name, Error *error)
{
    Suggestion suggestion = {.word = name, .length = strlen(name)};
    for (size_t index = 0; index < COUNT_OF(table); index++) {
        if (spells(name, table[index].name)) {
            return &table[index];
        }
        suggestion_offer(&suggestion, table[index].name);
    }
    error_set(error, ERROR_USAGE, "unknown setting '%.60s'", name);
    if (suggestion.best) {
        error_hint(error, "did you mean '%s'?", suggestion.best);
    } else {
        error_hint(error, "'tendril settings' lists them all");
    }
    return NULL;
}

static const char *trimmed(const char *text, Buffer *copy)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length && isspace((unsigned char)text[length - 1])) {
        length--;
    }
    copy->length = 0;
    buffer_append(copy, text, length);
    return buffer_string(copy);
}

Settings settings_default(void)
{
    Settings settings = {0};
    for (size_t index = 0; index < COUNT_OF(table); index++) {
        parse_value(&table[index], table[index].initial, &settings);
    }
    return settings;
}

bool settings_set(Settings *settings, const char *name, const char *value, Error *error)
{
    Buffer copy = {0};
    const Setting *setting = find_setting(trimmed(name, &copy), error);
    const char *text = trimmed(value, &copy);
    bool accepted = setting && (parse_value(setting, text, settings) || refuse_value(setting, text, error));
    buffer_release(&copy);
    return accepted;
}

static void append_value(const Setting *setting, const Settings *settings, Buffer *out)
{
    const void *field = (const char *)settings + setting->offset;
    if (setting->kind == SETTING_SWITCH) {
        buffer_append_string(out, switch_words[0][*(const bool *)field]);
    } else if (setting->kind == SETTING_TEXT) {
        buffer_printf(out, "\"%s\"", (const char *)field);
    } else {
        append_number(setting, *(const int64_t *)field, out);
    }
}

void settings_describe(const Settings *settings, Buffer *out)
{
    Settings defaults = settings_default();
    buffer_append_string(out, "# Tendril's settings. Name a file like this one with --config.\n");
    for (size_t index = 0; index < COUNT_OF(table); index++) {
        const Setting *setting = &table[index];
        buffer_printf(out, "\n# %s\n# Takes ", setting->help);
        append_allowed(setting, out);
        buffer_append_string(out, ". The default is ");
        append_value(setting, &defaults, out);
        buffer_printf(out, ".\n%s = ", setting->name);
        append_value(setting, settings, out);
        buffer_append_char(out, '\n');
    }
}
