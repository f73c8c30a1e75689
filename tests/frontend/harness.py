"""Runs the real program, which the variable TENDRIL names, on pipes and on a terminal."""

import fcntl
import os
import re
import select
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("TENDRIL", ROOT / "build/tendril")).resolve())

# Seconds after which a wait counts as a hang. No test depends on the program being fast.
PATIENCE = 120

PROMPT = "gremlin> "
CONTINUATION = "     ... "
ENDLESS = "g.inject(1).repeat(identity())"


def read_some(descriptor: int, deadline: float) -> bytes:
    """Returns nothing at the end of the stream."""
    if not select.select([descriptor], [], [], max(0.0, deadline - time.monotonic()))[0]:
        raise TimeoutError
    try:
        return os.read(descriptor, 1 << 16)
    except OSError:  # how a terminal says that its program has left
        return b""


class ProgramTest(unittest.TestCase):
    """Gives each test a folder, which is the program's working directory and its home."""

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        inherited = {name: value for name, value in os.environ.items() if name not in ("TENDRIL_HISTORY", "EDITRC")}
        self.environment = inherited | {"HOME": str(self.folder), "TERM": "vt100", "LC_ALL": "C"}

    def write(self, name: str, content: str | bytes) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def start(self, *words: str, **streams: Any) -> subprocess.Popen[bytes]:
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        process = subprocess.Popen([PROGRAM, *words], cwd=self.folder, env=self.environment, bufsize=0, **streams)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def call(self, *words: str, status: int = 0, text: str | bytes = "", **streams: Any) -> tuple[str, str]:
        """Runs the program to its end, checks its status, and returns its output and its messages."""
        process = self.start(*words, **streams)
        given = text.encode() if isinstance(text, str) else text
        output, messages = process.communicate(given if process.stdin else None, timeout=PATIENCE)
        self.assertEqual(process.returncode, status, messages.decode(errors="replace"))
        return (output or b"").decode(), messages.decode()

    def answer(self, *words: str, **options: Any) -> str:
        """Returns the output of a run that must succeed in silence."""
        output, messages = self.call(*words, **options)
        self.assertEqual(messages, "")
        return output

    def read_line(self, process: subprocess.Popen[bytes]) -> str:
        line = b""
        deadline = time.monotonic() + PATIENCE
        while not line.endswith(b"\n"):
            piece = read_some(process.stdout.fileno(), deadline)
            self.assertTrue(piece, "the output ended within a line")
            line += piece
        return line.decode()


class Terminal:
    """The shell on a pseudo-terminal that is its controlling one, so that Ctrl-C works as it does for a user."""

    def __init__(self, test: ProgramTest, *words: str, **streams: Any) -> None:
        self.keyboard, line = os.openpty()
        test.addCleanup(os.close, self.keyboard)
        fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("4H", 50, 200, 0, 0))
        self.modes_before = termios.tcgetattr(self.keyboard)
        self.process = test.start(
            *words,
            **{"stdin": line, "stdout": line, "stderr": line} | streams,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )
        os.close(line)
        self.unread = b""
        self.greeting = self.wait_for(PROMPT)

    def press(self, keys: str) -> None:
        os.write(self.keyboard, keys.encode())

    def wait_for(self, text: str) -> str:
        """Returns what was shown up to the text, without escape sequences and carriage returns."""
        deadline = time.monotonic() + PATIENCE
        searched = 0
        while (found := self.unread.find(text.encode(), searched)) < 0:
            searched = max(0, len(self.unread) - len(text.encode()))
            try:
                piece = read_some(self.keyboard, deadline)
            except TimeoutError:
                piece = b""
            if not piece:
                raise AssertionError(f"{text!r} did not come after {self.unread[-4000:].decode(errors='replace')}")
            self.unread += piece
        shown, self.unread = self.unread[:found], self.unread[found + len(text.encode()) :]
        return re.sub(r"\x1b\[[0-9;?]*[A-Za-z]|[\r\0]", "", shown.decode(errors="replace"))

    def enter(self, keys: str, prompt: str = PROMPT) -> str:
        """Types a line, and returns what is shown between it and the next prompt."""
        self.press(keys + "\r")
        self.wait_for("\n")
        return self.wait_for(prompt)

    def leave(self, keys: str = "\x04") -> int:
        self.press(keys)
        deadline = time.monotonic() + PATIENCE
        while read_some(self.keyboard, deadline):
            pass
        return self.process.wait(PATIENCE)
