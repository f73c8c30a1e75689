"""Tests of the scripts in .ci: the count of tests, the check of includes, and the installer."""

import json
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / ".ci"


def run_script(name: str, files: dict[str, str], *options: str) -> tuple[int, list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for path, text in files.items():
            Path(folder, path).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, path).write_text(text)
        command = [sys.executable, SCRIPTS / name, *options, *files]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout.splitlines()


class Tally(unittest.TestCase):
    def total(self, programs: list[tuple[str, str]], *options: str) -> tuple[int, str]:
        log = "".join(json.dumps({"name": "t", "result": result, "stderr": text}) + "\n" for result, text in programs)
        status, lines = run_script("tally.py", {"log.json": log}, *options)
        return status, lines[-1]

    def test_counts_the_cases_of_every_runner(self) -> None:
        programs = [
            ("OK", "[  PASSED  ] 4 test(s).\n"),
            ("OK", "Ran 3 tests in 0.1s\n\nOK (skipped=1)\n"),
            ("OK", "10 passed, 0 failed\n"),
            ("OK", ""),
        ]
        self.assertEqual(self.total(programs), (0, "17 passed, 0 failed, 1 skipped"))

    def test_counts_failures(self) -> None:
        programs = [
            ("FAIL", "[  PASSED  ] 4 test(s).\n[  FAILED  ] 2 test(s), listed below:\n"),
            ("FAIL", "Ran 5 tests in 0.1s\n\nFAILED (failures=1, errors=2)\n"),
        ]
        self.assertEqual(self.total(programs), (1, "6 passed, 5 failed"))

    def test_a_program_that_fails_after_its_cases_has_failed(self) -> None:
        for result in ("FAIL", "TIMEOUT"):
            self.assertEqual(self.total([(result, "[  PASSED  ] 4 test(s).\n")]), (1, "4 passed, 1 failed"))

    def test_a_log_without_tests_is_a_failure(self) -> None:
        self.assertEqual(self.total([], "--passed", "a", "--skipped", "b"), (1, "1 passed, 1 failed, 1 skipped"))


class Includes(unittest.TestCase):
    def faults(self, path: str, header: str) -> list[str]:
        status, lines = run_script("check_includes.py", {path: f'#include <net/if.h>\n#include "{header}"\n'})
        self.assertEqual(status, len(lines))
        return lines

    def test_a_folder_may_use_itself_and_those_above(self) -> None:
        for path, header in [
            ("storage/index/tree.c", "storage/graph.h"),
            ("experts/map/id.c", "runtime/expert.h"),
            ("frontend/library/open.c", "frontend/tendril.h"),
            ("frontend/program/main.c", "frontend/tendril.h"),
            ("tests/base/test_value.c", "experts/experts.h"),
        ]:
            self.assertEqual(self.faults(path, header), [])

    def test_any_other_include_is_named_with_its_line(self) -> None:
        self.assertEqual(self.faults("net/a.c", "storage/b.h"), ["net/a.c:2: net/ may not include storage/b.h"])
        for path, header in [
            ("base/value.c", "conf/settings.h"),
            ("runtime/pool.c", "experts/experts.h"),
            ("parser/build.c", "storage/column.h"),
            ("frontend/program/main.c", "frontend/library/result.h"),
            ("frontend/tendril.h", "base/value.h"),
            ("base/value.c", "base/../conf/settings.h"),
            ("base/value.c", "tests/helper.h"),
        ]:
            self.assertEqual(len(self.faults(path, header)), 1, f"{path} includes {header}")


class Installer(unittest.TestCase):
    def install(self, user: int, has_sudo: bool, installed: str = "") -> tuple[int, str, str]:
        """Runs it among stand-ins for the system's tools. Returns its status, its messages and their calls."""
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        stand_ins = {
            "id": f"echo {user}",
            "dpkg-query": f"printf 'installed %s\\n' {installed}",
            "apt-get": f'echo "apt-get $*" >>{folder}/calls',
        } | ({"sudo": f'echo sudo >>{folder}/calls; "$@"'} if has_sudo else {})
        for name, body in stand_ins.items():
            (folder / name).write_text(f"#!/bin/sh\n{body}\n")
            (folder / name).chmod(0o755)
        for name in ("bash", "env", "grep"):
            (folder / name).symlink_to(shutil.which(name))
        (folder / "calls").touch()
        command = [SCRIPTS / "install", "test"]
        done = subprocess.run(command, env={"PATH": str(folder)}, capture_output=True, text=True, check=False)
        return done.returncode, done.stderr, (folder / "calls").read_text()

    def test_installs_only_what_is_missing_and_says_so(self) -> None:
        status, messages, calls = self.install(user=0, has_sudo=True, installed="python3")
        self.assertEqual((status, messages), (0, "Installing missing packages: libcmocka-dev\n"))
        self.assertRegex(calls, r"^apt-get .* update\napt-get .* --no-install-recommends libcmocka-dev\n$")

    def test_does_nothing_when_nothing_is_missing(self) -> None:
        self.assertEqual(self.install(user=1000, has_sudo=False, installed="python3 libcmocka-dev"), (0, "", ""))

    def test_another_user_needs_sudo(self) -> None:
        self.assertEqual(self.install(user=1000, has_sudo=True)[2].count("sudo\napt-get"), 2)
        status, messages, calls = self.install(user=1000, has_sudo=False)
        self.assertEqual((status, calls), (1, ""))
        self.assertIn("apt-get install libcmocka-dev python3", messages)


if __name__ == "__main__":
    unittest.main()
