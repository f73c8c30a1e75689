"""Adds up the test cases in meson's logs, and prints one line: N passed, N failed[, N skipped]."""

import argparse
import json
import re
import sys
from collections import Counter
from pathlib import Path


def number(pattern: str, output: str) -> int:
    return sum(map(int, re.findall(pattern, output, re.MULTILINE)))


def count_cases(output: str) -> Counter[str]:
    """Reads the closing lines of cmocka, of unittest, and of programs that end as this one does."""
    unittest_failed = number(r"^FAILED \(.*?\bfailures=(\d+)", output) + number(r"^FAILED \(.*\berrors=(\d+)", output)
    unittest_skipped = number(r"^(?:OK|FAILED) \(.*\bskipped=(\d+)", output)
    unittest_passed = max(0, number(r"^Ran (\d+) tests? in ", output) - unittest_failed - unittest_skipped)
    return Counter(
        passed=unittest_passed + number(r"^\[  PASSED  \] (\d+) test", output) + number(r"^(\d+) passed, ", output),
        failed=unittest_failed
        + number(r"^\[  FAILED  \] (\d+) test", output)
        + number(r"^\d+ passed, (\d+) failed", output),
        skipped=unittest_skipped
        + number(r"^\[  SKIPPED \] (\d+) test", output)
        + number(r"^\d+ passed, \d+ failed, (\d+) skipped", output),
    )


def count_program(result: str, output: str) -> Counter[str]:
    """Meson's verdict outranks the program's own: it may leak, crash or hang after its last case has passed."""
    counts = count_cases(output)
    if result == "SKIP":
        return Counter(skipped=max(1, counts["skipped"]))
    if result not in ("OK", "EXPECTEDFAIL"):
        counts["failed"] = max(1, counts["failed"])
        return counts
    counts["failed"] = 0
    return counts if counts.total() else Counter(passed=1)


def count_log(log: Path) -> Counter[str]:
    lines = log.read_text(errors="replace").split("\n") if log.exists() else []
    programs = [json.loads(line) for line in lines if line]
    if not programs:
        print(f"Failed: no test is recorded in {log}")
        return Counter(failed=1)
    total: Counter[str] = Counter()
    for program in programs:
        counts = count_program(program["result"], f"{program.get('stdout', '')}\n{program.get('stderr', '')}")
        if counts["failed"]:
            print(f"Failed: {program['name']}; see {log.with_suffix('.txt')}")
        total += counts
    return total


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="*", type=Path, help="meson's testlog.json files")
    for outcome in ("passed", "failed", "skipped"):
        parser.add_argument(f"--{outcome}", action="append", default=[], metavar="NAME", help="one more check")
    options = parser.parse_args()

    total = Counter(passed=len(options.passed), failed=len(options.failed), skipped=len(options.skipped))
    for name in options.skipped:
        print(f"Skipped: {name}")
    for name in options.failed:
        print(f"Failed: {name}")
    for log in options.logs:
        total += count_log(log)
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main())
