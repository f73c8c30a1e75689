// Takes one statement through the engine to the printer.
#include "frontend/program/runner.h"

#include "base/clock.h"

void runner_report(const Runner *runner, const Excerpt *statement, const char *diagnostic)
{
    if (runner->origin) {
        report("%s:%zu: error: %s", runner->origin, statement->line, diagnostic);
    } else {
        // The terminal has echoed ^C, and left the cursor after it.
        report("%serror: %s", runner->interrupted ? "\n" : "", diagnostic);
    }
}

void runner_interrupt(Runner *runner)
{
    runner->interrupted = true;
    tendril_cancel(runner->connection);
}

static bool fail(Runner *runner, const Excerpt *statement, const char *message, const char *diagnostic)
{
    printer_end(&runner->printer, message);
    runner_report(runner, statement, diagnostic);
    return false;
}

static void report_time(size_t rows, int64_t nanoseconds)
{
    double milliseconds = (double)nanoseconds / 1e6;
    bool is_long = milliseconds >= 1000;
    report("(%zu row%s in %.2f %s)", rows, rows == 1 ? "" : "s", is_long ? milliseconds / 1000 : milliseconds,
           is_long ? "s" : "ms");
}

// An interrupt that comes just before the statement starts, or while finished rows are printed, finds nothing for the
// engine to cancel. Looking at the flag before each row covers both.
static bool print_rows(Runner *runner, const Excerpt *statement, tendril_result *result)
{
    tendril_value row;
    bool has_more = true;
    while (has_more && !runner->interrupted) {
        has_more = tendril_next(result, &row) && printer_add_row(&runner->printer, result, row);
    }
    if (has_more) {
        return fail(runner, statement, "the statement was cancelled", "the statement was cancelled");
    }
    if (!runner->printer.output->broken && tendril_result_status(result) != TENDRIL_OK) {
        return fail(runner, statement, tendril_result_message(result), tendril_result_diagnostic(result));
    }
    printer_end(&runner->printer, NULL);
    return !runner->printer.output->broken;
}

static const char *find_problem(const Excerpt *statement)
{
    if (!statement->problem && statement->text[0] == '.') {
        return "a statement cannot begin with a dot; outside a file, end the line before with it to go on";
    }
    return statement->problem;
}

bool runner_run(Runner *runner, const Excerpt *statement)
{
    if (runner->echoes) {
        report("\ngremlin> %.*s", (int)statement->length, statement->text);
        runner->printer.table.above = ABOVE_NOTHING;
    }
    printer_begin(&runner->printer);
    const char *problem = find_problem(statement);
    if (problem) {
        return fail(runner, statement, problem, problem);
    }
    int64_t began = runner->times ? clock_nanoseconds() : 0;
    tendril_result *result = tendril_run(runner->connection, statement->text, statement->length);
    bool succeeded = print_rows(runner, statement, result);
    tendril_result_close(result);
    if (succeeded && runner->times) {
        report_time(runner->printer.row_count, clock_nanoseconds() - began);
    }
    return succeeded;
}
