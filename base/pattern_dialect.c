// Rewrites a regular expression from Java's dialect into PCRE2's.
//
// They differ in \uXXXX, in the names of properties, in two flags, and in character classes, which Java lets nest and
// intersect.
#include "base/pattern.h"

#include <stdlib.h>

// PCRE2 refuses brackets that are nested deeper than 250, and each class takes two.
enum { DEEPEST_CLASS = 125 };

typedef struct Translation {
    const char *at, *end;
    Buffer *out;
} Translation;

static bool looking_at(const Translation *translation, const char *text)
{
    size_t length = strlen(text);
    return (size_t)(translation->end - translation->at) >= length && memcmp(translation->at, text, length) == 0;
}

static bool take(Translation *translation, const char *text)
{
    bool found = looking_at(translation, text);
    translation->at += found ? strlen(text) : 0;
    return found;
}

static void copy(Translation *translation, size_t length)
{
    size_t left = (size_t)(translation->end - translation->at);
    length = length < left ? length : left;
    buffer_append(translation->out, translation->at, length);
    translation->at += length;
}

// Reads \uXXXX, or gives -1.
static long take_code_unit(Translation *translation)
{
    char digits[5] = {0};
    if (!looking_at(translation, "\\u") || translation->end - translation->at < 6) {
        return -1;
    }
    memcpy(digits, translation->at + 2, 4);
    if (strspn(digits, "0123456789abcdefABCDEF") != 4) {
        return -1;
    }
    translation->at += 6;
    return strtol(digits, NULL, 16);
}

static bool translate_code_point(Translation *translation)
{
    long code = take_code_unit(translation);
    if (code < 0) {
        return false;
    }
    Translation after = *translation;
    long low = take_code_unit(&after);
    if ((code & 0xFC00) == 0xD800 && (low & 0xFC00) == 0xDC00) {
        code = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF);
        *translation = after;
    }
    buffer_printf(translation->out, "\\x{%lx}", code);
    return true;
}

static bool translate_property(Translation *translation, bool in_class)
{
    static const char *const posix_names[] = {"Lower}", "Upper}", "ASCII}", "Alpha}", "Digit}",  "Alnum}", "Punct}",
                                              "Graph}", "Print}", "Blank}", "Cntrl}", "XDigit}", "Space}"};
    bool negated = take(translation, "\\P{");
    if (!negated && !take(translation, "\\p{")) {
        return false;
    }
    for (size_t at = 0; at < COUNT_OF(posix_names); at++) {
        if (take(translation, posix_names[at])) {
            buffer_printf(translation->out, "%s[:%s", in_class ? "" : "[", negated ? "^" : "");
            for (const char *letter = posix_names[at]; *letter != '}'; letter++) {
                buffer_append_char(translation->out, (char)(*letter | 0x20));
            }
            buffer_append_string(translation->out, in_class ? ":]" : ":]]");
            return true;
        }
    }
    buffer_append_string(translation->out, negated ? "\\P{" : "\\p{");
    if (take(translation, "IsLetter}")) {
        buffer_append_string(translation->out, "L}");
    }
    (void)take(translation, "Is");
    return true;
}

static void translate_escape(Translation *translation, bool in_class)
{
    if (looking_at(translation, "\\Q")) {
        const char *close = memmem(translation->at, (size_t)(translation->end - translation->at), "\\E", 2);
        copy(translation, close ? (size_t)(close + 2 - translation->at) : SIZE_MAX);
    } else if (!translate_code_point(translation) && !translate_property(translation, in_class)) {
        copy(translation, looking_at(translation, "\\c") ? 3 : 2);
    }
}

// Writes members up to a nested class, an intersection or the closing bracket, which is a member if it stands first.
static void translate_members(Translation *translation, bool first)
{
    for (bool opening = true; translation->at < translation->end; opening = false) {
        char next = *translation->at;
        if (next == '[' || looking_at(translation, "&&") || (next == ']' && !(first && opening))) {
            return;
        }
        if (next == '\\') {
            translate_escape(translation, true);
            continue;
        }
        // These mean something to PCRE2 at the start of a class.
        buffer_append(translation->out, "\\", opening && next && strchr("^:.=]", next));
        copy(translation, 1);
    }
}

static bool translate_plain_class(Translation *translation)
{
    Translation start = *translation;
    size_t length = translation->out->length;
    copy(translation, looking_at(translation, "[^") ? 2 : 1);
    translate_members(translation, true);
    if (translation->at == translation->end || *translation->at == ']') {
        copy(translation, 1);
        return true;
    }
    *translation = start;
    translation->out->length = length;
    return false;
}

// A class made of others becomes any one character, behind a look-ahead for each side of an intersection.
static void translate_class(Translation *translation, int depth)
{
    if (translate_plain_class(translation)) {
        return;
    }
    Buffer *out = translation->out;
    translation->at++;
    bool negated = take(translation, "^");
    // Each side opens with an alternative that never matches, so that all the real ones can follow a bar.
    buffer_append_string(out, negated ? "(?:(?!(?=(?!)" : "(?:(?=(?!)");
    for (bool first = true; translation->at < translation->end && depth < DEEPEST_CLASS; first = false) {
        if (!first && take(translation, "]")) {
            buffer_append_string(out, negated ? "))(?s:.))" : ")(?s:.))");
            return;
        }
        if (take(translation, "&&")) {
            buffer_append_string(out, first || looking_at(translation, "]") ? "" : ")(?=(?!)");
        } else if (looking_at(translation, "[")) {
            buffer_append_char(out, '|');
            translate_class(translation, depth + 1);
        } else {
            buffer_append_string(out, "|[");
            translate_members(translation, first);
            buffer_append_char(out, ']');
        }
    }
    // It is unclosed or too deep. An open bracket makes sure that PCRE2 refuses it.
    translation->at = translation->end;
    buffer_append_char(out, '[');
}

// PCRE2 always folds case by Unicode's rules, which Java's u asks for. Its U is another flag than Java's, whose
// meaning it offers only for a whole pattern.
static void translate_flags(Translation *translation)
{
    bool leading = translation->out->length == 0;
    const char *flags = translation->at;
    while (translation->at < translation->end && *translation->at && strchr("imsuxU-", *translation->at)) {
        translation->at++;
    }
    if (leading && memchr(flags, 'U', (size_t)(translation->at - flags))) {
        buffer_append_string(translation->out, "(*UCP)");
    }
    buffer_append_string(translation->out, "(?");
    for (; flags < translation->at; flags++) {
        buffer_append(translation->out, flags, *flags != 'u' && *flags != 'U');
    }
}

void pattern_translate(const Text *expression, Buffer *out)
{
    Translation translation = {expression->bytes, expression->bytes + expression->length, out};
    while (translation.at < translation.end) {
        if (*translation.at == '\\') {
            translate_escape(&translation, false);
        } else if (*translation.at == '[') {
            translate_class(&translation, 0);
        } else if (take(&translation, "(?")) {
            translate_flags(&translation);
        } else {
            copy(&translation, 1);
        }
    }
}
