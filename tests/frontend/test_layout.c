// Tests of how cells of text become tables and CSV.
#include "frontend/program/csv.h"
#include "frontend/program/table.h"
#include "frontend/program/text.h"

#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include <cmocka.h>

static void add_cell(Grid *grid, const char *key, size_t key_length, const char *value, size_t length)
{
    CellKind kind = length && isdigit((unsigned char)value[0]) ? CELL_NUMBER : CELL_TEXT;
    grid_add_key(grid, key, key_length);
    grid_add_value(grid, value, length, length == 4 && memcmp(value, "null", 4) == 0 ? CELL_NULL : kind);
}

// Rows are written as "key=value&key=value;". Returns the rest after a "/", which ends a block.
static const char *add_block(Grid *grid, const char *rows)
{
    while (*rows && *rows != '/') {
        grid_begin_row(grid);
        do {
            size_t key_length = strcspn(rows, "=");
            const char *value = rows + key_length + 1;
            size_t length = strcspn(value, "&;");
            add_cell(grid, rows, key_length, value, length);
            rows = value + length + 1;
        } while (rows[-1] == '&');
    }
    return rows + (*rows == '/');
}

static void expect_text(Buffer *out, const char *expected)
{
    assert_string_equal(buffer_string(out), expected);
    buffer_release(out);
}

static void expect_table(const char *rows, const char *expected)
{
    Grid grid = {.most_columns = 4};
    Table table = {.line_width = 30};
    Buffer out = {0};
    while (*rows) {
        rows = add_block(&grid, rows);
        table_write_block(&table, &grid, &out);
        grid_clear_block(&grid);
    }
    grid_reset(&grid);
    expect_text(&out, expected);
}

// Returns whether one header served all rows.
static bool expect_csv(const char *rows, const char *expected)
{
    Grid grid = {.most_columns = 4};
    Buffer out = {0};
    bool has_one_header = true;
    while (*rows) {
        rows = add_block(&grid, rows);
        has_one_header &= csv_write_block(&grid, &out);
        grid_clear_block(&grid);
    }
    grid_reset(&grid);
    expect_text(&out, expected);
    return has_one_header;
}

static void numbers_align_right_and_text_left(void **state)
{
    (void)state;
    expect_table("name=Odra&age=5&note=x;name=Al&age=null&note=7;", "name |  age | note\n"
                                                                    "-----+------+-----\n"
                                                                    "Odra |    5 | x\n"
                                                                    "Al   | null | 7\n");
}

static void cells_find_their_column_by_key(void **state)
{
    (void)state;
    expect_table("a=1&b=2;b=3&a=4;c=5&b=6;", "a | b | c\n--+---+--\n1 | 2 |\n4 | 3 |\n  | 6 | 5\n");
    expect_table("id=x&id=1;id=y&id=2;", "id | id\n---+---\nx  |  1\ny  |  2\n");
    expect_table("=&a=x;", "  | a\n--+--\n  | x\n");
}

static void width_is_that_on_the_screen(void **state)
{
    (void)state;
    expect_table("a=日本&b=1;a=e\xCC\x81&b=2;a=\t&b=3;", "a    | b\n-----+--\n日本 | 1\ne\xCC\x81    | 2\n\\t   | 3\n");
}

static void spaces_within_a_cell_are_kept(void **state)
{
    (void)state;
    expect_table("step=where&n=x ;step=  out&n=y;", "step  | n\n------+---\nwhere | x \n  out | y\n");
}

static void a_very_long_cell_does_not_widen_other_rows(void **state)
{
    (void)state;
    Grid grid = {.most_columns = 4};
    Buffer rows = {0};
    Buffer out = {0};
    buffer_printf(&rows, "a=x%05000d&b=1;a=y&b=2;", 0);
    add_block(&grid, buffer_string(&rows));
    table_write_block(&(Table){.line_width = 30}, &grid, &out);
    assert_in_range(out.length, 5000, 5500);
    grid_reset(&grid);
    buffer_release(&rows);
    buffer_release(&out);
}

static void entries_and_wide_maps_become_pairs(void **state)
{
    (void)state;
    expect_table("port=10;ship=;/x=4;", "key  | value\n-----+------\nport | 10\nship |\nx    | 4\n");
    expect_table("first=aaaaaaaaaaaaaaa&second=bbbbbbbbbbbbbbb;",
                 "key    | value\n-------+----------------\nfirst  | aaaaaaaaaaaaaaa\nsecond | bbbbbbbbbbbbbbb\n");
    expect_table("a=1&b=2&c=3;d=4&e=5;/a=6;",
                 "key | value\n----+------\na   | 1\nb   | 2\nc   | 3\n\nd   | 4\ne   | 5\n\na   | 6\n");
}

static void the_header_returns_only_when_the_layout_changes(void **state)
{
    (void)state;
    expect_table("a=10&b=x;/a=2&b=y;/a=300&b=z;", " a | b\n---+--\n10 | x\n 2 | y\n\n  a | b\n----+--\n300 | z\n");
}

static void an_empty_line_sets_a_table_apart(void **state)
{
    (void)state;
    Grid grid = {.most_columns = 4};
    Table table = {.line_width = 30};
    Buffer out = {0};
    table_write_line(&table, "one", 3, &out);
    table_write_line(&table, "t\no", 3, &out);
    add_block(&grid, "a=1;");
    table_write_block(&table, &grid, &out);
    table_write_line(&table, "end", 3, &out);
    grid_reset(&grid);
    expect_text(&out, "one\nt\\no\n\na\n-\n1\n\nend\n");
}

static void a_block_is_bounded(void **state)
{
    (void)state;
    Grid grid = {.most_columns = 4};
    while (!grid_is_full(&grid) && grid.row_count < 100000) {
        add_block(&grid, "a=1;");
    }
    assert_in_range(grid.row_count, 1000, 99999);
    grid_clear_block(&grid);
    assert_false(grid_is_full(&grid));
    grid_reset(&grid);
}

static void control_characters_are_spelled_out(void **state)
{
    (void)state;
    static const char text[] = "a\0\r\x1B[2J\x7F\xC2\x9B\xFF\xE2\x80\xA8\xE6\x97";
    static const char visible[] = "a\\u0000\\r\\u001b[2J\\u007f\\u009b\\xff\\u2028\\xe6\\x97";
    Buffer out = {0};
    assert_int_equal(text_append_visible(&out, text, sizeof text - 1), strlen(visible));
    assert_int_equal(text_append_visible(NULL, text, sizeof text - 1), strlen(visible));
    expect_text(&out, visible);
}

static void json_strings_are_escaped(void **state)
{
    (void)state;
    Buffer out = {0};
    text_append_json(&out, "é\"\\\n\x01");
    expect_text(&out, "\"é\\\"\\\\\\n\\u0001\"");
}

static void csv_quotes_only_what_needs_it(void **state)
{
    (void)state;
    expect_csv("a,b=x y&c=say \"é\";a,b=1\n2&c= z;", "\"a,b\",c\nx y,\"say \"\"é\"\"\"\n\"1\n2\",\" z\"\n");
    expect_csv("a=&b=null&c=1;", "a,b,c\n\"\",,1\n");
}

static void csv_has_one_header_while_it_can(void **state)
{
    (void)state;
    assert_true(expect_csv("a=1&b=2;c=3;/b=4;", "a,b,c\n1,2,\n,,3\n,4,\n"));
    assert_true(expect_csv("a=1;b=2;/c=3;", "key,value\na,1\nb,2\nc,3\n"));
    assert_false(expect_csv("a=1&b=2;/a=3&c=4;", "a,b\n1,2\n\na,b,c\n3,,4\n"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_align_right_and_text_left),
        cmocka_unit_test(cells_find_their_column_by_key),
        cmocka_unit_test(width_is_that_on_the_screen),
        cmocka_unit_test(spaces_within_a_cell_are_kept),
        cmocka_unit_test(a_very_long_cell_does_not_widen_other_rows),
        cmocka_unit_test(entries_and_wide_maps_become_pairs),
        cmocka_unit_test(the_header_returns_only_when_the_layout_changes),
        cmocka_unit_test(an_empty_line_sets_a_table_apart),
        cmocka_unit_test(a_block_is_bounded),
        cmocka_unit_test(control_characters_are_spelled_out),
        cmocka_unit_test(json_strings_are_escaped),
        cmocka_unit_test(csv_quotes_only_what_needs_it),
        cmocka_unit_test(csv_has_one_header_while_it_can),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
