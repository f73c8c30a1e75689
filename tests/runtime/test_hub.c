// How the edges of one hub spread over a synthetic two-socket machine, whose workers are driven by hand.
#include "tests/runtime/support.h"

#define TO_FILTER "g.V('0').out('spoke').has('number', gte(500)).count()"
#define TO_BARRIER "g.V('0').out('spoke').dedup().count()"
#define WITH_LABELS "g.V('0').as('hub').out('spoke').dedup().where(neq('hub')).count()"

// Workers of the traversal expert on each node, and one of the branch expert on the second.
enum { FIRST_NODE = 0, SECOND_NODE = 12, OUTSIDER = 20 };
enum { PASSING = VERTICES - 500 };

typedef struct Hub {
    tendril_database *database;
    Pool *pool;
    tendril_result *result;
} Hub;

// What waits in the rings.
typedef struct Census {
    uint32_t workers; // a bit for each whose ring holds something
    uint32_t messages, rows;
    uint32_t most_rows;
    size_t most_bytes;
} Census;

static Hub start_hub(const char *settings, const char *text, uint32_t sender)
{
    Buffer all = {0};
    buffer_printf(&all, "caller_microseconds=0 %s", settings);
    pretend_machine(TWO_SOCKETS);
    tendril_database *database = open_by_hand(buffer_string(&all));
    buffer_release(&all);
    Hub hub = {database, database->pool, launch(database, text)};
    place(hub.pool, sender, intercept(hub.pool));
    return hub;
}

// The sender runs until it has no work of its own left, and so takes back nothing that it has sent.
static void expand(const Hub *hub, uint32_t sender)
{
    assert_true(pool_turn(hub->pool, sender, LONG_TURN));
}

static void finish_hub(const Hub *hub, int64_t answer)
{
    drive(hub->pool);
    assert_true(hub->result->query.finished);
    assert_int_equal(land(hub->result), answer);
    tendril_close(hub->database);
}

static void count_message(Census *census, const Message *message, Category category)
{
    assert_int_equal(message->from->kind, STEP_EXPAND);
    assert_int_equal(step_category(message->step), category);
    assert_null(message->below);
    size_t bytes = 0;
    for (uint32_t slot = 0; slot < message->frame->query->plan->slot_count; slot++) {
        const Vector *column = &message->columns[slot];
        bytes += column->bits ? message->count * (sizeof *column->bits + (column->types != NULL)) : 0;
    }
    census->messages++;
    census->rows += message->count;
    census->most_rows = message->count > census->most_rows ? message->count : census->most_rows;
    census->most_bytes = bytes > census->most_bytes ? bytes : census->most_bytes;
}

// Every waiting message must have come from the hub, and be bound for an expert of this category.
static Census take_census(const Pool *pool, Category category)
{
    Census census = {0};
    for (uint32_t worker = 0; worker < pool->layout.worker_count; worker++) {
        Ring *ring = pool->mailboxes[worker].ring;
        for (uint32_t left = ring_length(ring); left; left--) {
            Message *message = ring_take(ring);
            count_message(&census, message, category);
            census.workers |= 1U << worker;
            assert_true(ring_send(ring, message));
        }
    }
    return census;
}

// A bit for each of the two workers of an expert's region.
static uint32_t region_bits(uint32_t node_start, Category category)
{
    return 3U << (node_start + 2 * category);
}

static void edges_leave_in_messages_bounded_by_rows(void **state)
{
    (void)state;
    Hub hub = start_hub("message_rows=100", TO_FILTER, FIRST_NODE);
    expand(&hub, FIRST_NODE);
    Census census = take_census(hub.pool, CATEGORY_FILTER);
    assert_int_equal(census.most_rows, 100);
    // The sender carries the last message on itself.
    assert_int_equal(census.messages, SPOKES / 100);
    assert_int_equal(census.rows, SPOKES / 100 * 100);
    finish_hub(&hub, PASSING);
}

static void edges_leave_in_messages_bounded_by_bytes(void **state)
{
    (void)state;
    Hub narrow = start_hub("message_bytes=2KiB", TO_BARRIER, FIRST_NODE);
    Hub wide = start_hub("message_bytes=2KiB", WITH_LABELS, FIRST_NODE);
    expand(&narrow, FIRST_NODE);
    expand(&wide, FIRST_NODE);
    Census of_narrow = take_census(narrow.pool, CATEGORY_BARRIER);
    Census of_wide = take_census(wide.pool, CATEGORY_BARRIER);
    assert_in_range(of_narrow.most_bytes, 256, 2048);
    assert_in_range(of_wide.most_bytes, 256, 2048);
    assert_true(of_wide.most_rows < of_narrow.most_rows);
    finish_hub(&narrow, SPOKES);
    finish_hub(&wide, SPOKES);
}

static void a_message_has_one_row_however_few_bytes_are_allowed(void **state)
{
    (void)state;
    Hub hub = start_hub("message_bytes=64",
                        "g.V('0').as('a').out('link').as('b').out('link').as('c').out('link').as('d').out('link')"
                        ".as('e').out('link').as('f').out('link').as('g').select('a','b','c','d','e','f','g').count()",
                        FIRST_NODE);
    assert_int_equal(hub.result->query.rows, 1);
    finish_hub(&hub, 4096);
}

static void expect_region(const char *text, uint32_t sender, Category category, int64_t answer)
{
    Hub hub = start_hub("message_rows=100", text, sender);
    expand(&hub, sender);
    assert_int_equal(take_census(hub.pool, category).workers, region_bits(sender, category));
    finish_hub(&hub, answer);
}

static void edges_enter_the_next_experts_region_on_the_senders_node(void **state)
{
    (void)state;
    expect_region(TO_FILTER, FIRST_NODE, CATEGORY_FILTER, PASSING);
    expect_region(TO_FILTER, SECOND_NODE, CATEGORY_FILTER, PASSING);
    expect_region(TO_BARRIER, FIRST_NODE, CATEGORY_BARRIER, SPOKES);
    expect_region(TO_BARRIER, SECOND_NODE, CATEGORY_BARRIER, SPOKES);
}

static void workers_of_other_regions_and_nodes_steal_them_from_there(void **state)
{
    (void)state;
    Hub hub = start_hub("message_rows=100", TO_FILTER, SECOND_NODE);
    expand(&hub, SECOND_NODE);
    for (uint32_t left = SPOKES / 100; left; left--) {
        Census census = take_census(hub.pool, CATEGORY_FILTER);
        assert_int_equal(census.messages, left);
        assert_int_equal(census.workers & ~region_bits(SECOND_NODE, CATEGORY_FILTER), 0);
        assert_true(pool_turn(hub.pool, left % 2 ? OUTSIDER : FIRST_NODE, LONG_TURN));
    }
    finish_hub(&hub, PASSING);
}

static void no_more_is_sent_than_idle_workers_can_take(void **state)
{
    (void)state;
    Hub hub = start_hub("message_rows=10", TO_FILTER, FIRST_NODE);
    expand(&hub, FIRST_NODE);
    assert_int_equal(take_census(hub.pool, CATEGORY_FILTER).messages, 23);
    finish_hub(&hub, PASSING);
}

static void without_stealing_they_wait_for_their_own_region(void **state)
{
    (void)state;
    Hub hub = start_hub("message_rows=100 work_stealing=false", TO_FILTER, FIRST_NODE);
    expand(&hub, FIRST_NODE);
    for (uint32_t worker = 0; worker < 24; worker++) {
        assert_int_equal(pool_turn(hub.pool, worker, LONG_TURN),
                         region_bits(FIRST_NODE, CATEGORY_FILTER) >> worker & 1);
    }
    finish_hub(&hub, PASSING);
}

static void without_adaptive_parallelism_one_worker_does_it_all(void **state)
{
    (void)state;
    Hub hub = start_hub("message_rows=100 adaptive_parallelism=false", TO_FILTER, FIRST_NODE);
    while (!hub.result->query.finished) {
        assert_true(pool_turn(hub.pool, FIRST_NODE, SHORT_TURN));
        assert_int_equal(hub.pool->queued, 0);
    }
    finish_hub(&hub, PASSING);
}

static void a_full_ring_loses_nothing(void **state)
{
    (void)state;
    const char *const settings[] = {"message_rows=100 ring_size=2", "message_rows=100 ring_size=2 work_stealing=false"};
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        Hub hub = start_hub(settings[index], TO_BARRIER, FIRST_NODE);
        expand(&hub, FIRST_NODE);
        assert_int_equal(hub.pool->queued, SPOKES / 100);
        assert_true(take_census(hub.pool, CATEGORY_BARRIER).messages < SPOKES / 100);
        finish_hub(&hub, SPOKES);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_leave_in_messages_bounded_by_rows),
        cmocka_unit_test(edges_leave_in_messages_bounded_by_bytes),
        cmocka_unit_test(a_message_has_one_row_however_few_bytes_are_allowed),
        cmocka_unit_test(edges_enter_the_next_experts_region_on_the_senders_node),
        cmocka_unit_test(workers_of_other_regions_and_nodes_steal_them_from_there),
        cmocka_unit_test(no_more_is_sent_than_idle_workers_can_take),
        cmocka_unit_test(without_stealing_they_wait_for_their_own_region),
        cmocka_unit_test(without_adaptive_parallelism_one_worker_does_it_all),
        cmocka_unit_test(a_full_ring_loses_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
