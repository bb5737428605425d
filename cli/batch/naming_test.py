"""Which inputs a command line means, and what their outputs are called."""
import os
from pathlib import Path

import pytest

from core.batchkit import make, records, statuses, tree
from core.testkit import header, pyrblur

AWKWARD = ["with space.ppm", "été.ppm", "50%.ppm", "%04d.ppm", "#1.ppm", "a####.ppm", "{stem}{size}.ppm", "-dash.ppm",
           "new\nline.ppm", "LOUD.PPM", os.fsdecode(b"bad\xff\xfe.ppm"), "[a,b]", 'q"\\\x1b[31m\u2028.ppm', "v1.2.ppm",
           "x" * 251 + ".ppm"]


@pytest.mark.parametrize("target", ["out/", "out", "out/{stem}.{ext}"])
@pytest.mark.parametrize("source", ["folder", "arguments", "list"])
def test_awkward_names_survive_and_stay_valid_json(source, target):
    make(*AWKWARD)
    inputs = {"folder": ["."], "arguments": ["--", *AWKWARD], "list": ["--files-from", "-", "-0"]}[source]
    result = pyrblur("-o", target, "-s", 1, "--json", *inputs, stdin=b"\0".join(map(os.fsencode, AWKWARD)))
    assert tree("out") == sorted(AWKWARD)
    assert [record["output"] for record in records(result)] == sorted(
        "out/" + os.fsencode(name).decode(errors="replace") for name in AWKWARD)
    assert result.stderr == ""


@pytest.mark.parametrize("name", ["#1.ppm", "100%done.ppm", "{x}.ppm", "take ##/a.ppm"])
def test_an_awkward_output_name_is_taken_as_it_is(name):
    make("in.ppm")
    pyrblur("in.ppm", "-o", name, "-s", 1)
    assert tree() == sorted([name, "in.ppm"])


def test_a_name_cannot_forge_a_message():
    message = pyrblur("a\n\x1b[2J.ppm", "-o", "b.ppm", "-s", 1, status=1).stderr
    assert message.count("\n") == 1 and "\x1b" not in message and r"a\x0a\x1b[2J.ppm" in message


def test_a_folder_is_mirrored_and_converted():
    make("in/a.ppm", "in/deep/er/b.ppm", "in/shot.0001", "in/._a.ppm")
    Path("in/notes.txt").write_text("not an image")
    os.mkfifo("in/queue.ppm")
    pyrblur("in", "-o", "flat", "-s", 1)
    assert tree("flat") == ["a.ppm", "shot.0001"]
    pyrblur("in/", "-r", "-o", "out/", "-s", 1, "--format", "exr")
    assert tree("out") == ["a.exr", "deep/er/b.exr", "shot.0001.exr"]
    assert header("out/a.exr").format == "half"


def test_a_folder_without_images_is_not_a_success():
    make("in/sub/a.ppm")
    assert "-r" in pyrblur("in", "-o", "out/", "-s", 1, status=1).stderr


def test_symlink_loops_end():
    make("in/a.ppm", "in/z/b.ppm", "elsewhere/c.ppm", "neighbour.ppm")
    for link, target in {"in/self": ".", "in/z/up": "../..", "in/alias": "z", "in/far": "../elsewhere",
                         "elsewhere/back": "../in", "in/knot": "knot"}.items():
        os.symlink(target, link)
    pyrblur("in", "-r", "-o", "out/", "-s", 1)
    assert tree("out") == ["a.ppm", "far/c.ppm", "z/b.ppm"]


@pytest.mark.parametrize("target, outputs", [
    ("in/out", ["out/a.ppm", "out/sub/b.ppm"]),
    ("link/out/", ["out/a.ppm", "out/sub/b.ppm"]),
    ("in/out/x{stem}.ppm", ["out/xa.ppm", "out/xb.ppm"]),
    ("{dir}/out/", ["out/a.ppm", "sub/out/b.ppm"]),
])
def test_an_output_folder_inside_the_input_is_not_read_back(target, outputs):
    make("in/a.ppm", "in/sub/b.ppm")
    os.symlink("in", "link")
    for _ in range(2):
        assert statuses(pyrblur("in", "-r", "-o", target, "-s", 1, "--json")) == ["ok", "ok"]
    assert tree("in") == sorted(["a.ppm", "sub/b.ppm", *outputs])


def test_a_template_names_each_size():
    make("in/a.ppm")
    result = pyrblur("in/a.ppm", "-s", "1.5", "-s", "2x1", "-s", "10%", "-o", "{dir}/{stem}_{size}.{ext}", "--json")
    assert tree("in") == ["a.ppm", "a_1.5.ppm", "a_10%.ppm", "a_2x1.ppm"]
    assert [record["size"] for record in records(result)] == ["1.5", "10%", "2x1"]


def test_a_missing_frame_fails_alone():
    make("s.0001.ppm", "s.0005.ppm")
    result = pyrblur("s.####.ppm", "--frames", "1-5x2", "-o", "out/b.%03d.ppm", "-s", 1, "--json", status=1)
    assert [(record["frame"], record["status"]) for record in records(result)] == [(1, "ok"), (3, "failed"), (5, "ok")]
    assert tree("out") == ["b.001.ppm", "b.005.ppm"] and "s.0003.ppm" in result.stderr


def test_a_pattern_without_a_range_takes_the_frames_on_disk():
    make("s.0009.ppm", "s.10000.ppm", "s.12.ppm")
    pyrblur("s.%04d.ppm", "-o", "out/", "-s", 1)
    assert tree("out") == ["s.0009.ppm", "s.10000.ppm"]


def test_a_literal_name_wins_over_a_pattern():
    make("s.##.ppm", "s.01.ppm")
    pyrblur("s.##.ppm", "--frames", "1", "-o", "out/", "-s", 1)
    assert tree("out") == ["s.##.ppm"]


def test_numbered_files_fill_a_pattern_in_the_output():
    make("in/s_7.ppm", "in/s_12.ppm")
    pyrblur("in", "-o", "out/b.###.ppm", "-s", 1)
    assert tree("out") == ["b.007.ppm", "b.012.ppm"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_list_saved_on_windows(encoding):
    make("in/é.ppm", "b c.ppm")
    Path("list.txt").write_bytes('in\\é.ppm\r\n\r\n"b c.ppm" \r\n'.encode(encoding))
    pyrblur("--files-from", "list.txt", "-o", "out/", "-s", 1)
    assert tree("out") == ["b c.ppm", "é.ppm"]


def test_an_empty_list_is_nothing_to_do():
    assert "empty" in pyrblur("--files-from", "-", "-o", "out/", "-s", 1).stderr


def test_a_dry_run_prints_the_plan_and_writes_nothing():
    make("in/a.ppm", "in/b.ppm", "out/a.ppm")
    arguments = ("in", "-o", "out/", "-s", 1, "--dry-run", "--skip-existing")
    assert pyrblur(*arguments).stdout == b"in/a.ppm -> out/a.ppm (exists, skipped)\nin/b.ppm -> out/b.ppm\n"
    assert statuses(pyrblur(*arguments, "--json")) == ["skipped", "planned"]
    assert "gone.ppm" in pyrblur("gone.ppm", *arguments, status=1).stderr
    assert tree("out") == ["a.ppm"]
