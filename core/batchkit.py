"""Shared by the tests of the batch layer. They use PNM where the format does not matter."""
import contextlib
import json
import os
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterator

from core.testkit import BINARY

PATIENCE = 120


def flat_frame(value: int, side: int = 8) -> bytes:
    """A blur leaves its pixels as they are."""
    return b"P6\n%d %d\n255\n" % (side, side) + bytes([value]) * (3 * side * side)


def frame_values(stream: bytes) -> list[int]:
    """The grey of each frame in a stream of flat frames."""
    return [frame[-1] for frame in stream.split(b"P6\n")[1:]]


def make(*names: str, side: int = 8) -> None:
    """Sawtooth stripes, which any blur changes."""
    pixels = bytes(range(0, 192, 3)) * (3 * side * side // 64)
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(b"P6\n%d %d\n255\n" % (side, side) + pixels)


def tree(folder: str = ".") -> list[str]:
    return sorted(os.path.relpath(os.path.join(parent, name), folder)
                  for parent, _, names in os.walk(folder) for name in names)


def records(result: subprocess.CompletedProcess) -> list[dict[str, Any]]:
    return sorted(map(json.loads, result.stdout.decode().splitlines()), key=lambda record: record["output"])


def statuses(result: subprocess.CompletedProcess) -> list[str]:
    return [record["status"] for record in records(result)]


def shell(script: str) -> subprocess.CompletedProcess:
    """Runs bash with the program on PATH, and checks that every command succeeds."""
    path = os.path.dirname(BINARY) + os.pathsep + os.environ["PATH"]
    result = subprocess.run(["bash", "-euo", "pipefail", "-c", script], stdin=subprocess.DEVNULL,
                            capture_output=True, timeout=PATIENCE, env=os.environ | {"PATH": path})
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result


@contextlib.contextmanager
def started(*arguments: object, **options: Any) -> Iterator[subprocess.Popen]:
    """The program running, with a pipe for each standard stream that is not given."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([BINARY, *map(str, arguments)], **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)
