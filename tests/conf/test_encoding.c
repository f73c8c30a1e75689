// Tests of byte-order marks, UTF-16 and the check of UTF-8.
#include "conf/encoding.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static void expect_conversion(const char *bytes, size_t length, const char *expected)
{
    Buffer text = {0};
    buffer_append(&text, bytes, length);
    assert_true(encoding_is_utf16(&text));
    assert_int_equal(encoding_convert_utf16(&text), expected != NULL);
    if (expected) {
        assert_string_equal(buffer_string(&text), expected);
    } else {
        assert_int_equal(text.length, length);
        assert_memory_equal(text.bytes, bytes, length);
    }
    buffer_release(&text);
}

static void utf16_converts_in_both_byte_orders(void **state)
{
    (void)state;
    expect_conversion("\xFF\xFEg\0\xE9\0\xE5\x65\x3D\xD8\x00\xDE", 12, "gé日😀");
    expect_conversion("\xFE\xFF\0g\0\xE9\x65\xE5\xD8\x3D\xDE\x00", 12, "gé日😀");
    expect_conversion("\xFF\xFE", 2, "");
}

static void malformed_utf16_is_left_as_it_was(void **state)
{
    (void)state;
    expect_conversion("\xFF\xFEg\0x", 5, NULL);
    expect_conversion("\xFF\xFE\x3D\xD8g\0", 6, NULL);
}

static void marks_and_blanks_must_be_whole(void **state)
{
    (void)state;
    assert_false(encoding_is_utf16(&(Buffer){0}));
    assert_int_equal(encoding_mark_length("\xEF\xBB\xBFg", 4), 3);
    assert_int_equal(encoding_mark_length("\xEF\xBB\xBF", 2), 0);
    assert_int_equal(encoding_blank_length("\xC2\xA0", 2), 2);
    assert_int_equal(encoding_blank_length("\xC2\xA0", 1), 0);
    assert_int_equal(encoding_blank_length("\xE2\x80\x8B", 3), 3);
    assert_int_equal(encoding_blank_length("£", 2), 0);
}

static void only_well_formed_utf8_passes(void **state)
{
    (void)state;
    assert_true(encoding_is_utf8("", 0));
    assert_true(encoding_is_utf8("gé日😀", 10));
    assert_false(encoding_is_utf8("gé日😀", 9));
    assert_false(encoding_is_utf8("caf\xE9s", 5));
    assert_false(encoding_is_utf8("\xC0\x80", 2));
    assert_false(encoding_is_utf8("\xED\xA0\x80", 3));
    assert_false(encoding_is_utf8("g\0V", 3));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(utf16_converts_in_both_byte_orders),
        cmocka_unit_test(malformed_utf16_is_left_as_it_was),
        cmocka_unit_test(marks_and_blanks_must_be_whole),
        cmocka_unit_test(only_well_formed_utf8_passes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
