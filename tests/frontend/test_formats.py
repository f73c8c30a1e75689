"""Tests of the four formats, through the real program."""

import csv
import io
import json
import subprocess
import time
import unittest

from harness import ENDLESS, PATIENCE, PROMPT, ProgramTest, Terminal, read_some

OLDEST = "g.V().hasLabel('person').order().by('age', desc).limit(2).project('name', 'age').by('name').by('age')"
AWKWARD = r"g.inject([a: 'x,\"y\"\n\u001b', b: null, c: ['p', 1]], [a: '', b: 1.5, c: true])"
MISTYPED = "g.V().hasLable('port')"


class FormatTest(ProgramTest):
    name = "table"

    def show(self, statement: str) -> str:
        return self.answer("query", "--sample", "--format", self.name, text=statement)

    def cut_short(self, statement: str) -> bytes:
        """Returns the output of an endless statement that is cancelled once some of its rows have come."""
        terminal = Terminal(self, "--format", self.name, stdout=subprocess.PIPE)
        terminal.press(f"{statement}\r")
        descriptor = terminal.process.stdout.fileno()
        deadline = time.monotonic() + 3 * PATIENCE
        pieces = [read_some(descriptor, deadline)]
        terminal.press("\x03")
        while pieces[-1] and not pieces[-1].endswith(b"\n"):
            pieces.append(read_some(descriptor, deadline))
        terminal.wait_for("cancelled")
        terminal.wait_for(PROMPT)
        self.assertEqual(terminal.leave(), 0)
        return b"".join(pieces)


class Table(FormatTest):
    def test_maps_become_columns(self) -> None:
        self.assertEqual(self.show(OLDEST), "name    | age\n--------+----\nWystra  |  73\nQuillon |  61\n")

    def test_other_rows_are_plain_lines(self) -> None:
        self.assertEqual(self.show("g.inject(1, 'a\\tb', null, [1, 2], [:])"), "1\na\\tb\nnull\n[1,2]\n[:]\n")
        self.assertEqual(self.show("g.V('odra')"), "v[odra]\n")
        self.assertEqual(self.show("g.V('nobody')"), "")

    def test_maps_and_other_rows_keep_their_order(self) -> None:
        self.assertEqual(self.show("g.inject(1, [a: 2], 3)"), "1\n\na\n-\n2\n\n3\n")

    def test_entries_become_pairs(self) -> None:
        statement = "g.V().hasLabel('ship', 'good').groupCount().by(label).unfold().order().by(keys)"
        self.assertEqual(self.show(statement), "key  | value\n-----+------\ngood | 6\nship | 4\n")

    def test_a_map_of_many_keys_loses_none(self) -> None:
        entries = ", ".join(f"k{number:05}: {number}" for number in range(17_000))
        lines = self.show(f"g.inject([{entries}])").splitlines()
        self.assertEqual(lines[2:], [f"k{number:05} | {number}" for number in range(17_000)])

    def test_an_endless_result_streams(self) -> None:
        process = self.start("-e", "g.inject([a: 1, b: 'x']).repeat(identity()).emit()")
        self.assertTrue(process.stdout.read(100).startswith(b"a | b\n--+--\n1 | x\n1 | x\n"))

    def test_plans_keep_their_indentation(self) -> None:
        for report in ("explain", "profile"):
            statement = f"g.V().union(out().out(), both().count()).{report}()"
            rows = json.loads(self.answer("--sample", "--format", "json", "-e", statement))
            indented = [cell for row in rows for cell in row.values() if str(cell).startswith("  ")]
            self.assertTrue(indented)
            self.assertIn(indented[0], self.show(statement))


class Csv(FormatTest):
    name = "csv"

    def test_maps_become_columns(self) -> None:
        self.assertEqual(self.show(OLDEST), "name,age\nWystra,73\nQuillon,61\n")

    def test_other_rows_are_one_column(self) -> None:
        self.assertEqual(self.show("g.inject(1, 'a')"), "value\n1\na\n")
        self.assertEqual(self.show("g.V('nobody')"), "")

    def test_another_reader_gets_the_values_back(self) -> None:
        first, second = csv.DictReader(io.StringIO(self.show(AWKWARD)))
        self.assertEqual((first["a"], first["b"], json.loads(first["c"])), ('x,"y"\n\x1b', "", ["p", 1]))
        self.assertEqual(second, {"a": "", "b": "1.5", "c": "true"})

    def test_a_key_that_comes_late_gets_a_new_header_and_a_warning(self) -> None:
        rows = "[a: 1, b: 2], " * 9000
        output, messages = self.call("query", "--format", "csv", text=f"g.inject({rows}[a: 3, c: 4])")
        self.assertEqual([line for line in output.splitlines() if line[:1] != "1"], ["a,b", "", "a,b,c", "3,,4"])
        self.assertEqual(output.count("1,2"), 9000)
        self.assertIn("warning: later rows have other keys", messages)


class Json(FormatTest):
    name = "json"

    def test_each_statement_gives_an_array_on_one_line(self) -> None:
        self.assertEqual(
            [json.loads(line) for line in self.show(f"{AWKWARD}; g.V('nobody'); {OLDEST}").splitlines()],
            [
                [{"a": 'x,"y"\n\x1b', "b": None, "c": ["p", 1]}, {"a": "", "b": 1.5, "c": True}],
                [],
                [{"name": "Wystra", "age": 73}, {"name": "Quillon", "age": 61}],
            ],
        )

    def test_a_failed_statement_gives_nothing(self) -> None:
        self.assertEqual(self.call("--format", "json", "-e", MISTYPED, status=1)[0], "")

    def test_an_answer_that_is_cut_short_does_not_parse(self) -> None:
        output = self.cut_short(f"{ENDLESS}.emit()")
        self.assertTrue(output.startswith(b"[1, 1"))
        self.assertRaises(json.JSONDecodeError, json.loads, output)


class Graphson(FormatTest):
    name = "graphson"

    def test_results_are_typed_lists(self) -> None:
        self.assertEqual(
            [json.loads(line) for line in self.show("g.inject(1L, 'a'); CREATE INDEX ON name").splitlines()],
            [
                {"result": {"@type": "g:List", "@value": [{"@type": "g:Int64", "@value": 1}, "a"]}},
                {"result": {"@type": "g:List", "@value": []}},
            ],
        )

    def test_an_error_is_a_line_of_output_and_a_message(self) -> None:
        output, messages = self.call("--format", "graphson", "-e", MISTYPED, status=1)
        self.assertEqual(list(json.loads(output)), ["error"])
        self.assertIn("hasLable", json.loads(output)["error"])
        self.assertIn("hasLabel", messages)

    def test_an_error_replaces_the_rows_before_it(self) -> None:
        statement = "g.inject(1, 2, 3, 'x').math('_ + 1')"
        output = self.call("--format", "graphson", "--set", "message_rows=1", "-e", statement, status=1)[0]
        self.assertEqual(list(json.loads(output)), ["error"])

    def test_an_error_follows_rows_that_were_too_many_to_hold(self) -> None:
        reply = json.loads(self.cut_short(f"g.inject('{'x' * 2000}').repeat(identity()).emit()"))
        self.assertEqual(set(reply["result"]["@value"]), {"x" * 2000})
        self.assertIn("cancelled", reply["error"])


if __name__ == "__main__":
    unittest.main()
