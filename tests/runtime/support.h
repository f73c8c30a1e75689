// What the tests of the runtime share: a generated graph, running statements, and driving workers by hand.
#pragma once

#include "frontend/library/library.h"
#include "runtime/pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

// Vertex '7' has the `number` 7. Vertex '0' is the hub, with a `spoke` to every other. Each vertex has a `link` to each
// of the LINKS that follow it, round a circle.
enum { VERTICES = 2000, SPOKES = VERTICES - 1, LINKS = 4 };

// One row that circles for ever, and a search that would fill any number of workers for years.
#define ENDLESS_LOOP "g.inject(1).repeat(identity()).until(is(2))"
#define ENDLESS_SEARCH "g.V().repeat(out('link').simplePath()).times(40).count()"

// Two NUMA nodes of twelve cores, which is just enough for a region of two workers for each expert.
#define TWO_SOCKETS "package:2 numa:1 core:12 pu:2"

// Makes hwloc describe this machine from now on, or the real one if NULL.
void pretend_machine(const char *description);

// Settings are written "name=value name=value". The workers of the first have no threads: see pool_turn().
tendril_database *open_by_hand(const char *settings);
tendril_database *open_with_threads(const char *settings);

tendril_result *run(tendril_connection *connection, const char *text);
// Reads the remaining rows, and gives their number.
int64_t read_all(tendril_result *result);
// Reads and closes a result that is one whole number. Gives -1 if it is anything else. Any thread may call it.
int64_t take_number(tendril_result *result);
int64_t ask_number(tendril_connection *connection, const char *text);
// Reads a result to its end, which must be this failure, and closes it.
void expect_failure(tendril_result *result, tendril_status status);

// A statement on a connection of its own.
tendril_result *launch(tendril_database *database, const char *text);
// Both also close the connection. The first gives what take_number() does.
int64_t land(tendril_result *result);
void abandon(tendril_result *result);

// The shortest turn that pool_turn() gives, which is a fixed number of steps, and one that no test outlasts.
#define SHORT_TURN INT64_C(0)
#define LONG_TURN INT64_C(1000000000000)

// Gives each worker short turns until none finds anything to do.
void drive(Pool *pool);
// Takes a waiting stack from whichever ring has one, and puts a stack in a chosen ring without waking anyone.
Message *intercept(Pool *pool);
void place(Pool *pool, uint32_t worker, Message *stack);

// Polls until the condition holds. The test fails if that takes far longer than any machine needs.
void await(bool (*condition)(void *subject), void *subject);
void rest(int milliseconds);
