"""Files that a run was not meant for stay as they are."""
import fcntl
import os
import re
import resource
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import pytest

from core.batchkit import PATIENCE, make, started, tree, wait_until
from core.testkit import BINARY, pyrblur

SPARED = [".a.ppm", ".git/lfs/objects/79e839f9", ".cache/a.ppm", "@eaDir/a.ppm", "a.ppm~", "#a.ppm#", "a.ppm.bak",
          "a.PPM.BAK2", "a.ppm.orig", "a.ppm.old", "a.ppm_original", "a.bak.ppm", "a.ppm.part", "a.ppm.crdownload",
          "a.ppm.download/a.ppm", "a.ppm.!qB", "a.tmp", "a.ppm.~1~", "photos.bak/a.ppm"]
TAKEN = ["a.ppm", "no_extension", "old.ppm", "car.old.ppm", "spare_part", "shot.ppm.0001", "backup/a.ppm", "v1.2/a.ppm"]


def changed(folder):
    make("original.ppm")
    return [name for name in tree(folder) if Path(folder, name).read_bytes() != Path("original.ppm").read_bytes()]


def test_a_folder_search_spares_hidden_files_backups_and_unfinished_ones():
    make(*(f"in/{name}" for name in SPARED + TAKEN))
    said = pyrblur("in", "-r", "--in-place", "-s", 1, "-v").stderr
    assert changed("in") == sorted(TAKEN)
    assert all(f"in/{name.split('/')[0]}: passed over" in said for name in SPARED)


def test_what_is_named_is_not_spared():
    make(".hidden/a.ppm", "in/a.ppm.bak")
    pyrblur(".hidden", "in/a.ppm.bak", "--in-place", "-s", 1)
    assert changed(".hidden") and changed("in")


@pytest.mark.parametrize("source, template, written", [
    ("../shoot/a.ppm", "soft/{dir}/", "work/soft/shoot/a.ppm"),
    ("../work/../shoot/a.ppm", "soft/x{dir}/{stem}.ppm", "work/soft/xshoot/a.ppm"),
    ("/../..{top}/shoot/a.ppm", "soft/{dir}/", "work/soft{top}/shoot/a.ppm"),
    ("../shoot/a.ppm", "{dir}/soft/", "shoot/soft/a.ppm"),
    ("../shoot/...ppm", "soft/{stem}/b.ppm", "work/soft/.._/b.ppm"),
])
def test_only_a_leading_dir_leaves_the_output_folder(source, template, written, monkeypatch):
    top = os.getcwd()
    make("shoot/a.ppm", "shoot/...ppm", "work/shoot/a.ppm")
    before = tree(top)
    monkeypatch.chdir("work")
    pyrblur(source.format(top=top), "-o", template, "-s", 1)
    assert tree(top) == sorted([*before, written.format(top=top)])


@pytest.mark.parametrize("line", ["kept.ppm --in-place -s 1", "a.ppm -o kept.ppm -s 1", "- -o kept.ppm -s 1",
                                  "analyze --plot kept.ppm"])
def test_a_write_protected_file_is_refused(line, monkeypatch):
    # Root may write anywhere, and another user needs a program and a folder within reach.
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.chdir(folder)
        os.chmod(folder, 0o777)
        for file in (BINARY, Path(BINARY).with_name("pyrblur-direct.so")):
            shutil.copy(file, folder)
        make("a.ppm", "kept.ppm")
        os.chmod("kept.ppm", 0o444)
        result = subprocess.run(["./pyrblur", *line.split()], input=Path("a.ppm").read_bytes(), capture_output=True,
                                user=65534 if os.geteuid() == 0 else None)
        assert result.returncode == 1 and b"kept.ppm: it is write-protected" in result.stderr
        assert Path("kept.ppm").read_bytes() == Path("a.ppm").read_bytes()


@pytest.mark.parametrize("odd_name", ["in/z z.ppm", "in/z\nz.ppm"])
def test_an_interrupted_run_in_place_lists_exactly_what_is_left(odd_name):
    make(*(f"in/{number:03}.ppm" for number in range(200)), odd_name, side=64)
    pyrblur("in/000.ppm", "-o", "once.ppm", "-s", 2)
    once = Path("once.ppm").read_bytes()
    # Nobody reads the records, so the run stalls when their pipe is full.
    reading, writing = os.pipe()
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096)
    with started("in", "--in-place", "-s", 2, "--json", stdout=writing, env={"TMPDIR": os.getcwd()}) as process:
        wait_until(lambda: Path("in/005.ppm").read_bytes() == once)
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        said = process.stderr.read().decode()
    os.close(reading)
    os.close(writing)
    left = sum(Path("in", name).read_bytes() != once for name in tree("in"))
    assert f" {left} files left" in said and "--skip-existing" not in said
    pyrblur(*re.search(r"(-0 )?--files-from \S+", said)[0].split(), "--in-place", "-s", 2)
    assert {Path("in", name).read_bytes() for name in tree("in")} == {once}


def test_many_threads_stay_within_a_hard_limit_on_open_files():
    make(*(f"in/{number}.ppm" for number in range(40)), side=512)
    with started("pyramid", "in", "-o", "out/{stem}_{level}.ppm", "-j", 64,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100))) as process:
        assert process.communicate(timeout=PATIENCE)[1] == b""
    assert len(tree("out")) == 400
