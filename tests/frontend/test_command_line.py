"""Tests of the real program in scripts: its statuses, streams, files and settings."""

import json
import os
import re
import subprocess
import unittest

from harness import ENDLESS, PATIENCE, ROOT, ProgramTest

COUNT = "g.V().count()"
MISTYPED = "g.V().hasLable('port')"


class Usage(ProgramTest):
    def test_help_and_version_go_to_standard_output(self) -> None:
        self.assertIn("Usage:", self.answer("--help"))
        self.assertRegex(self.answer("--version"), r"^tendril \d+\.\d+\.\d+\n$")

    def test_wrong_usage_has_status_two(self) -> None:
        expected = "tendril: unknown option '--laod'\nhint: did you mean '--load'?\n"
        self.assertEqual(self.call("query", "--laod", "x", status=2), ("", expected))

    def test_what_is_not_built_says_so(self) -> None:
        for word in ("load", "dump", "serve", "sql", "bench", "--db", "--connect", "--transport"):
            self.assertIn(f"{word} is not supported yet", self.call(word, "x", status=2)[1])

    def test_the_manual_names_every_option_command_and_setting(self) -> None:
        names = re.findall(r"--[a-z-]+", self.answer("--help"))
        names += re.findall(r"^  (:\w+)", self.answer(text=":help"), re.MULTILINE)
        names += re.findall(r"^(\w+) =", self.answer("settings"), re.MULTILINE)
        manual = (ROOT / "docs/usage.md").read_text()
        self.assertEqual([name for name in names if f"`{name}" not in manual], [])


class Settings(ProgramTest):
    def test_a_flag_wins_over_the_file_wherever_it_stands(self) -> None:
        config = self.write("a.ini", "threads = 3\nring_size = 64\nmessage_rows = 5\n")
        listing = self.answer("--threads", "7", "--set", "ring-size=8", "settings", "--config", config)
        for line in ("threads = 7", "ring_size = 8", "message_rows = 5", "work_stealing = true"):
            self.assertIn(f"\n{line}\n", listing)

    def test_the_listing_is_a_settings_file(self) -> None:
        config = self.write("all.ini", self.answer("settings"))
        self.assertEqual(self.answer("--config", config, "-e", "g.inject(1)"), "1\n")

    def test_a_bad_setting_is_wrong_usage(self) -> None:
        config = self.write("bad.ini", "\nthreads = many\n")
        for command in ("settings", "query"):
            self.assertIn("did you mean 'threads'?", self.call(command, "--set", "thread=1", status=2)[1])
            self.assertIn("threads must be", self.call(command, "--threads", "-1", status=2)[1])
            self.assertIn("bad.ini:2: threads must be", self.call(command, "--config", config, status=2)[1])
            self.assertIn("cannot read none.ini", self.call(command, "--config", "none.ini", status=2)[1])

    def test_settings_reach_the_engine(self) -> None:
        config = self.write("short.ini", "timeout_ms = 20")
        for words in (["--set", "timeout_ms=20"], ["--config", config]):
            self.assertRegex(self.call(*words, "-e", ENDLESS, status=1)[1], "deadline|timeout_ms")


class Graphs(ProgramTest):
    def test_the_graph_is_empty_unless_one_is_loaded(self) -> None:
        self.assertEqual(self.answer("query", "-e", COUNT), "0\n")
        self.assertEqual(self.answer("query", "--sample", "-e", COUNT), "32\n")
        self.assertEqual(self.answer("query", "--load", str(ROOT / "conf/sample"), "-e", COUNT), "32\n")

    def test_a_failed_load_runs_nothing(self) -> None:
        output, messages = self.call("query", "--load", "none.json", "--keep-going", "-e", COUNT, status=1)
        self.assertEqual(output, "")
        self.assertIn("none.json", messages)

    def test_every_query_of_the_tour_has_an_answer(self) -> None:
        output, messages = self.call("query", "--sample", "--echo", "--format=json", str(ROOT / "conf/tour.gremlin"))
        answers = [json.loads(line) for line in output.splitlines()]
        self.assertEqual(len(answers), messages.count("gremlin> g.V("))
        self.assertEqual(answers[0], [{"port": 10, "person": 12, "ship": 4, "good": 6}])
        self.assertNotIn([], answers)


class Files(ProgramTest):
    def test_texts_files_and_standard_input_run_in_order(self) -> None:
        script = self.write("a", "g.inject(2); g.inject(3)")
        output = self.answer("query", "-e", "g.inject(1)", script, "-", "-e", "g.inject(5)", text="g.inject(4)")
        self.assertEqual(output, "1\n2\n3\n4\n5\n")

    def test_an_error_names_the_file_and_line_and_stops_the_run(self) -> None:
        script = self.write("a.gremlin", f"g.inject(1)\n\n// note\n{MISTYPED}\ng.inject(2)\n")
        output, messages = self.call("query", script, "-e", "g.inject(3)", status=1)
        self.assertEqual(output, "1\n")
        self.assertRegex(messages, r"^a\.gremlin:4: error: .*\n.*hasLable.*\n +\^~+\nhint: .*hasLabel")

    def test_keep_going_runs_the_rest_and_still_fails(self) -> None:
        output, messages = self.call("query", "--keep-going", text=f"g.inject(1)\n{MISTYPED}\ng.inject(2)", status=1)
        self.assertEqual(output, "1\n2\n")
        self.assertIn("<stdin>:2: error: ", messages)

    def test_an_unreadable_file_is_found_before_anything_runs(self) -> None:
        for name, cause in (("none", "No such file"), (".", "it is a folder"), (COUNT, "put -e before it")):
            output, messages = self.call("query", "-e", "g.inject(1)", name, status=1)
            self.assertEqual(output, "")
            self.assertIn(f"cannot read {name}: ", messages)
            self.assertIn(cause, messages)

    def test_files_give_the_same_answers_however_they_were_saved(self) -> None:
        text = "// café\ng.inject('é\n😀')\n  .identity()\ng.inject(2)\n"
        for encoding, mark in (("utf-8", ""), ("utf-8", "\ufeff"), ("utf-16-le", "\ufeff"), ("utf-16-be", "\ufeff")):
            for line_end in ("\n", "\r\n", "\r"):
                script = self.write("a", (mark + text.replace("\n", line_end)).encode(encoding))
                self.assertEqual(self.answer("query", script), "é\\n😀\n2\n", (encoding, line_end))

    def test_an_unknown_encoding_is_named(self) -> None:
        text = "g.inject('café')"
        for content in (text.encode("cp1252"), text.encode("utf-16-le"), text.encode("utf-16")[:-1], b"\x1f\x8b\x08\0"):
            output, messages = self.call("query", self.write("a", content), status=1)
            self.assertEqual(output, "")
            self.assertIn("as UTF-8", messages)

    def test_a_leading_dot_goes_on_in_a_file_and_is_explained_on_a_pipe(self) -> None:
        text = "g.inject(1)\n.identity()\n"
        with (self.folder / self.write("a", text)).open() as file:
            self.assertEqual(self.answer("query", stdin=file), "1\n")
        self.assertIn(
            "<stdin>:2: error: a statement cannot begin with a dot", self.call("query", text=text, status=1)[1]
        )

    def test_a_statement_may_span_many_reads(self) -> None:
        word = "x" * 300_000
        self.assertEqual(self.answer("query", text=f"g.inject('{word}')\ng.inject(1)"), f"{word}\n1\n")

    def test_a_statement_that_never_ends_is_refused(self) -> None:
        with open("/dev/zero", "rb") as endless:
            self.assertIn("longer than 64 MiB", self.call("query", stdin=endless, status=1)[1])


class Streams(ProgramTest):
    def test_a_pipe_is_answered_statement_by_statement(self) -> None:
        process = self.start("query", "--format", "graphson", "--keep-going")
        for statement, key in (
            ("g.inject(1);", "result"),
            ("\ng.V(;\n", "error"),
            (f"{MISTYPED};\n", "error"),
            ("g.inject(1)\n", "result"),
        ):
            process.stdin.write(statement.encode())
            self.assertEqual(list(json.loads(self.read_line(process))), [key])
        self.assertEqual(process.communicate(timeout=PATIENCE)[0], b"")
        self.assertEqual(process.returncode, 1)

    def test_streams_that_do_not_block_are_waited_for(self) -> None:
        def unblock() -> None:
            os.set_blocking(0, False)
            os.set_blocking(1, False)

        word = "x" * 500_000
        self.assertEqual(self.answer("query", text=f"g.inject('{word}')", preexec_fn=unblock), f"{word}\n")

    def test_a_closed_pipe_ends_an_endless_result_in_silence(self) -> None:
        for name in ("table", "json", "csv"):
            process = self.start("--format", name, "--keep-going", "-e", f"{ENDLESS}.emit()", "-e", ENDLESS)
            self.assertIn(b"1", process.stdout.read(100))
            process.stdout.close()
            self.assertEqual(process.wait(PATIENCE), 1)
            self.assertEqual(process.stderr.read(), b"")

    def test_a_full_disk_is_reported_once(self) -> None:
        expected = "tendril: cannot write the results: No space left on device\n"
        with open("/dev/full", "wb") as full:
            for words in (["--help"], ["settings"], ["--keep-going", "-e", "g.inject(1); g.inject(2)"]):
                self.assertEqual(self.call(*words, stdout=full, status=1)[1], expected)

    def test_closed_streams_are_errors(self) -> None:
        messages = self.call("-e", "g.inject(1)", preexec_fn=lambda: os.close(1), status=1)[1]
        self.assertIn("cannot write the results", messages)
        messages = self.call("query", stdin=subprocess.DEVNULL, preexec_fn=lambda: os.close(0), status=1)[1]
        self.assertIn("cannot read <stdin>", messages)


if __name__ == "__main__":
    unittest.main()
