import contextlib
import os
import pty
import re
import select
import termios
from pathlib import Path

import pytest

from core.batchkit import PATIENCE, flat_frame, make, started


class Terminal:
    def __init__(self):
        self.screen, self.device = pty.openpty()
        self.shown = ""

    def read_until(self, pattern):
        while not re.search(pattern, self.shown):
            assert select.select([self.screen], [], [], PATIENCE)[0], self.shown
            self.shown += os.read(self.screen, 65536).decode()

    def read_all(self):
        os.write(self.device, b"<end>")
        self.read_until("<end>")
        return self.shown.removesuffix("<end>")


@pytest.fixture
def terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal = Terminal()
    with contextlib.ExitStack() as stack:
        stack.callback(os.close, terminal.screen)
        stack.callback(os.close, terminal.device)
        yield terminal


@pytest.mark.parametrize("name", ["-", "/dev/stdout", "the terminal's own"])
def test_image_bytes_never_reach_a_terminal(terminal, name):
    make("a.ppm")
    name = os.ttyname(terminal.device) if " " in name else name
    with started("a.ppm", "-o", name, "-s", 1, stdout=terminal.device) as process:
        assert process.wait(PATIENCE) == 2 and b"terminal" in process.stderr.read()
    assert terminal.read_all() == ""


def test_a_terminal_is_not_waited_on_for_an_image(terminal):
    with started("-", "-o", "a.ppm", "-s", 1, stdin=terminal.device) as process:
        assert process.wait(PATIENCE) == 2


@pytest.mark.parametrize("columns", [100, 50])
def test_the_bar_fits_shows_rate_and_time_left_and_gives_way_to_the_count(terminal, columns):
    make("a.ppm", "b.ppm")
    termios.tcsetwinsize(terminal.device, (24, columns))
    with started("a.ppm", "b.ppm", "gone.ppm", "-", "-o", "out/{stem}.ppm", "-s", 1, stderr=terminal.device) as process:
        terminal.read_until(r" 75%  3/4  [\d.]+ (files|MP)/s  \d+:\d\d left")
        process.communicate(flat_frame(1), PATIENCE)
    shown = terminal.read_all()
    assert max(map(len, re.findall(r"\r([^\r]*left)\x1b", shown))) < columns
    assert ("[###" in shown) == (columns == 100)
    assert re.search(r"\r\x1b\[Kpyrblur: 3 images written, 1 failed in [\d.]+ s\r\n$", shown)


def test_the_bar_moves_within_one_image(terminal):
    make("a.ppm", side=2048)
    sizes = [word for sigma in range(200, 206) for word in ("-s", sigma)]
    with started("a.ppm", "-o", "{size}.ppm", *sizes, "-m", "direct", "-j", 1, stderr=terminal.device):
        terminal.read_until(r"\] +[1-9]\d?%  [\d.]+ MP/s  \d+:\d\d left")


def test_the_bar_moves_while_an_effect_computes(terminal):
    """Reading is a half of this job, and no row is written before the first face is done."""
    Path("cube.pgm").write_bytes(b"P5 1500 9000 255\n" + bytes(1500 * 9000))
    with started("cube.pgm", "-o", "b.pgm", "-s", 1.6, "-e", "cube", "-j", 1, stderr=terminal.device):
        terminal.read_until(r"(?s) 5[1-7]%.* 6\d%")


def test_quiet_leaves_a_terminal_blank(terminal):
    make("a.ppm")
    with started("a.ppm", "-o", "b.ppm", "-s", 1, "-q", stderr=terminal.device) as process:
        assert process.wait(PATIENCE) == 0
    assert terminal.read_all() == ""
