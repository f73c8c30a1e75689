"""Tests of the shell, on a terminal and off one."""

import os
import signal
import stat
import subprocess
import termios
import time
import unittest
from pathlib import Path

from harness import CONTINUATION, ENDLESS, PATIENCE, PROMPT, ProgramTest, Terminal, read_some

CONTROL_C = "\x03"
UP = "\x1b[A"
LEFT = "\x1b[D"


def activity(process: subprocess.Popen[bytes]) -> tuple[int, int]:
    """Returns the clock ticks that the process has used, and how often its threads have gone to sleep."""
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    sleeps = 0
    for status in Path(f"/proc/{process.pid}/task").glob("*/status"):
        sleeps += int(status.read_text().partition("\nvoluntary_ctxt_switches:")[2].split()[0])
    return int(fields[11]) + int(fields[12]), sleeps


def wait_until_asleep(process: subprocess.Popen[bytes]) -> None:
    """ThreadSanitizer puts off a signal that comes just before a wait, so tests send theirs once the shell waits."""
    deadline = time.monotonic() + PATIENCE
    looks = 0
    while looks < 5 and time.monotonic() < deadline:
        time.sleep(0.02)
        state = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[0]
        looks = looks + 1 if state == "S" else 0


class Typing(ProgramTest):
    def test_the_sample_comes_with_queries_that_work(self) -> None:
        terminal = Terminal(self, "--sample")
        queries = [line for line in terminal.greeting.splitlines() if line.startswith("g.")]
        self.assertGreaterEqual(len(queries), 3)
        for query in queries:
            self.assertRegex(terminal.enter(query), r"\n\([1-9]\d* rows? in [\d.]+ m?s\)\n$")
        self.assertEqual(terminal.leave(), 0)

    def test_an_empty_graph_is_pointed_out(self) -> None:
        self.assertIn("--sample", Terminal(self).greeting)

    def test_a_statement_may_take_several_lines(self) -> None:
        terminal = Terminal(self)
        terminal.enter("g.inject(1,", CONTINUATION)
        terminal.enter("\t'é", CONTINUATION)
        terminal.enter("日'). // note", CONTINUATION)
        self.assertRegex(terminal.enter("identity()"), r"^1\né\\n日\n\(2 rows in ")
        self.assertEqual(terminal.leave(), 0)

    def test_an_error_does_not_end_the_shell(self) -> None:
        terminal = Terminal(self)
        self.assertRegex(terminal.enter("g.V().hasLable('x')"), r"^error: .*\n.*\n +\^~+\nhint: .*hasLabel")
        self.assertEqual(terminal.enter(""), "")
        self.assertRegex(terminal.enter("g.inject(7)"), r"^7\n")
        self.assertEqual(terminal.leave(), 0)

    def test_tab_completes_steps_labels_and_keys(self) -> None:
        terminal = Terminal(self, "--sample")
        terminal.enter("g.V().hasL\t'sh\t).has('nam\t, 'Thimble').", CONTINUATION)
        self.assertRegex(terminal.enter("values('ton\t)"), r"^35\n")
        self.assertEqual(terminal.leave(), 0)

    def test_tab_lists_the_choices(self) -> None:
        terminal = Terminal(self, "--sample")
        terminal.press("g.V().hasLabel('p\t")
        terminal.wait_for("person  port")
        terminal.wait_for("g.V().hasLabel('p")
        self.assertRegex(terminal.enter("o\t).count()"), r"^10\n")
        self.assertEqual(terminal.leave(), 0)

    def test_only_results_go_to_standard_output(self) -> None:
        terminal = Terminal(self, stdout=subprocess.PIPE)
        self.assertRegex(terminal.enter("g.inject(7)"), r"^\(1 row in ")
        self.assertEqual(terminal.leave(), 0)
        self.assertEqual(terminal.process.stdout.read(), b"7\n")

    def test_every_way_out_restores_the_terminal(self) -> None:
        for keys in ("\x04", ":quit\r", "exit\r"):
            terminal = Terminal(self)
            self.assertEqual(terminal.leave(keys), 0)
            self.assertEqual(termios.tcgetattr(terminal.keyboard), terminal.modes_before)

    def test_a_signal_restores_the_terminal_and_ends_only_the_shell(self) -> None:
        keyboard, line = os.openpty()
        self.addCleanup(os.close, keyboard)
        self.addCleanup(os.close, line)
        modes = termios.tcgetattr(keyboard)
        neighbor = subprocess.Popen(["sleep", "600"], process_group=0)
        self.addCleanup(neighbor.wait)
        self.addCleanup(neighbor.kill)
        shell = self.start("--sample", stdin=line, stdout=line, stderr=line, process_group=neighbor.pid)
        shown = b""
        while PROMPT.encode() not in shown:
            shown += read_some(keyboard, time.monotonic() + PATIENCE)
        self.assertNotEqual(termios.tcgetattr(keyboard), modes)
        wait_until_asleep(shell)
        shell.terminate()
        self.assertEqual(shell.wait(PATIENCE), -signal.SIGTERM)
        self.assertEqual(termios.tcgetattr(keyboard), modes)
        neighbor.kill()
        self.assertEqual(neighbor.wait(), -signal.SIGKILL)

    def test_the_line_is_drawn_again_after_a_suspension(self) -> None:
        terminal = Terminal(self)
        terminal.press("g.inject(7")
        terminal.wait_for("g.inject(7")
        wait_until_asleep(terminal.process)
        terminal.process.send_signal(signal.SIGTSTP)
        os.waitid(os.P_PID, terminal.process.pid, os.WSTOPPED)
        self.assertEqual(termios.tcgetattr(terminal.keyboard), terminal.modes_before)
        terminal.process.send_signal(signal.SIGCONT)
        self.assertIn(PROMPT, terminal.wait_for("g.inject(7"))
        self.assertRegex(terminal.enter(")"), r"^7\n")

    def test_an_idle_shell_uses_no_processor(self) -> None:
        terminal = Terminal(self, "--sample", "--threads", "4", "--set", "caller_microseconds=0")
        terminal.enter("g.V().out().out().path().count()")
        time.sleep(0.5)
        before = activity(terminal.process)
        time.sleep(1)
        ticks, sleeps = (late - early for late, early in zip(activity(terminal.process), before, strict=True))
        # ThreadSanitizer has a thread of its own, which wakes ten times a second.
        self.assertLessEqual(ticks, 2)
        self.assertLessEqual(sleeps, 25)
        self.assertEqual(terminal.leave(), 0)


class Interrupts(ProgramTest):
    def expect_to_go_on(self, terminal: Terminal) -> None:
        terminal.wait_for(PROMPT)
        self.assertRegex(terminal.enter("g.inject(7)"), r"^7\n")
        self.assertEqual(terminal.leave(), 0)

    def test_control_c_clears_all_lines_of_a_statement(self) -> None:
        terminal = Terminal(self)
        terminal.enter("g.inject('", CONTINUATION)
        terminal.press(f"abc{LEFT}{CONTROL_C}")
        terminal.wait_for("^C")
        terminal.wait_for(PROMPT)
        terminal.press(CONTROL_C)
        self.expect_to_go_on(terminal)

    def test_control_c_cancels_a_query_and_the_rest_of_its_line(self) -> None:
        terminal = Terminal(self, "--echo")
        terminal.press(f"{ENDLESS}; g.inject(8)\r")
        terminal.wait_for(f"\n{PROMPT}{ENDLESS}\r\n")
        time.sleep(0.2)
        terminal.press(CONTROL_C)
        terminal.wait_for("cancelled")
        self.assertNotIn("8", terminal.wait_for(PROMPT))
        terminal.press("g.inject(70)\r")
        terminal.wait_for("\n70\r\n(1 row")
        terminal.wait_for(PROMPT)
        self.assertEqual(terminal.leave(), 0)

    def test_control_c_stops_rows_that_pour_out(self) -> None:
        terminal = Terminal(self)
        terminal.press(f"{ENDLESS}.emit()\r")
        terminal.wait_for("1\r\n1\r\n")
        terminal.press(CONTROL_C)
        terminal.wait_for("cancelled")
        self.expect_to_go_on(terminal)

    def test_an_interrupt_ends_a_batch(self) -> None:
        process = self.start(
            "-e", "g.inject(1)", "-e", ENDLESS, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        )
        self.read_line(process)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), -signal.SIGINT)


class History(ProgramTest):
    def test_a_statement_of_several_lines_is_recalled_whole_by_the_next_shell(self) -> None:
        first = Terminal(self)
        first.enter("g.inject('é', // note", CONTINUATION)
        first.enter("2)")
        self.assertEqual(first.leave(":quit\r"), 0)
        self.assertEqual(stat.S_IMODE((self.folder / ".tendril_history").stat().st_mode), 0o600)

        second = Terminal(self)
        second.press(f"{UP}\r")
        second.wait_for("\né\r\n2\r\n(2 rows")
        second.wait_for(PROMPT)
        self.assertEqual(second.leave(), 0)

    def test_shells_side_by_side_share_the_file(self) -> None:
        self.environment["TENDRIL_HISTORY"] = "shared"
        terminals = [Terminal(self), Terminal(self)]
        for number in range(3):
            terminals[number % 2].enter(f"g.inject({number})")
        lines = (self.folder / "shared").read_text().splitlines()
        self.assertEqual(lines[1:], ["g.inject(0)", "g.inject(1)", "g.inject(2)"])

    def test_the_file_can_be_done_without(self) -> None:
        self.environment["TENDRIL_HISTORY"] = ""
        terminal = Terminal(self)
        terminal.enter("g.inject(7)")
        self.assertRegex(terminal.enter(UP), r"^7\n")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_file_that_cannot_be_written_is_reported_once(self) -> None:
        self.environment["TENDRIL_HISTORY"] = "no/such/folder"
        terminal = Terminal(self)
        self.assertIn("cannot keep the history in no/such/folder", terminal.enter("g.inject(1)"))
        self.assertNotIn("history", terminal.enter("g.inject(2)"))


class WithoutTerminal(ProgramTest):
    def test_lines_are_plain_and_kept_in_no_history(self) -> None:
        self.assertEqual(self.answer("--sample", text="g.inject(1,\n2)\n:format csv\ng.inject(3)"), "1\n2\nvalue\n3\n")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_error_shows_in_the_status_and_stops_nothing(self) -> None:
        output, messages = self.call("shell", text=":lables\n:format xml\n:keys x\ng.inject(1)\n", status=1)
        self.assertEqual(output, "1\n")
        self.assertIn("<stdin>:1: error: unknown command ':lables'\nhint: did you mean ':labels'?", messages)
        self.assertIn("<stdin>:2: error: unknown format 'xml'", messages)
        self.assertIn("<stdin>:3: error: :keys takes nothing after it", messages)

    def test_quit_skips_the_rest(self) -> None:
        self.assertEqual(self.answer(text="g.inject(1)\n:quit\ng.inject(2)\n"), "1\n")

    def test_timing_can_be_switched(self) -> None:
        messages = self.call(text=":timing\ng.inject(1)\n:timing off\ng.inject(2)\n:format\n")[1]
        self.assertRegex(messages, r"^Timing is on\.\n\(1 row in .*\)\nTiming is off\.\nThe format is table\.\n$")

    def test_names_are_listed(self) -> None:
        self.assertLess({"port", "ferry"}, set(self.answer("--sample", text=":labels").split()))
        self.assertLess({"name", "fare"}, set(self.answer("--sample", text=":keys").split()))
        self.assertIn("hasLabel", self.answer(text=":steps").split())

    def test_the_listed_rules_can_be_switched_off(self) -> None:
        rules = self.answer(text=":rules").split()
        self.assertTrue(rules)
        self.assertEqual(self.answer("--set", f"rules_off={','.join(rules)}", "-e", "g.inject(1)"), "1\n")


if __name__ == "__main__":
    unittest.main()
