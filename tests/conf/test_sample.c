// Tests that the sample's files are built in whole, and in an order that loads.
#include "conf/encoding.h"
#include "conf/sample.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

static void files_are_whole_text(void **state)
{
    (void)state;
    assert_int_equal(sample_file_count(), 7);
    for (size_t index = 0; index < sample_file_count(); index++) {
        SampleFile file = sample_file(index);
        assert_memory_equal(file.bytes, "~id,", 4);
        assert_int_equal(file.bytes[file.size - 1], '\n');
        assert_true(encoding_is_utf8(file.bytes, file.size));
    }
    assert_null(sample_file(sample_file_count()).name);
}

static void vertices_come_before_edges(void **state)
{
    (void)state;
    bool has_seen_edges = false;
    for (size_t index = 0; index < sample_file_count(); index++) {
        bool holds_edges = strstr(sample_file(index).bytes, "~from");
        assert_true(holds_edges || !has_seen_edges);
        has_seen_edges = holds_edges;
    }
    assert_true(has_seen_edges);
}

static void the_tour_keeps_its_lines_and_quotes(void **state)
{
    (void)state;
    assert_non_null(strstr(sample_tour(), "\ng.V().hasLabel('port')"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_are_whole_text),
        cmocka_unit_test(vertices_come_before_edges),
        cmocka_unit_test(the_tour_keeps_its_lines_and_quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
