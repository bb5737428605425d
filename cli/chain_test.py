"""--then, --resize, --update, and how a command line finds its command."""
import os
from pathlib import Path

import numpy as np
import pytest

from core.batchkit import records, statuses
from core.testkit import header, load, peak_error, pyrblur, save

CHAINS = [
    "blur -s 2 --then blur -s 9x3 -e wrap",
    "blur -s 6 --then resize --to 31x",
    "resize --to 200% --then sharpen -s 2 --then blur -s 1%",
    "glow -s 3 --threshold 0.5 --then tonemap --then resize --to 40x40 --fit cover",
    "blur -s 4 --region 30x20+5+9 --feather 2 --then highpass -s 8 --divide --region 50x50+20+0",
    "blur -s 3 --grow --then shadow -s 2 --offset 3,3 --then fill",
    "highpass -s 3 --then blur -s 5 -m iir",
]


@pytest.mark.parametrize("chain", CHAINS)
def test_a_chain_equals_separate_runs(rng, backend, chain):
    save("0.exr", rng.random((61, 83, 3)) ** 3 * 4)
    steps = [step.split() for step in chain.split(" --then ")]
    for index, step in enumerate(steps):
        pyrblur(*step, f"{index}.exr", "-o", f"{index + 1}.exr", "--depth", "float", "-b", backend)
    pyrblur(*chain.split(), "0.exr", "-o", "chain.exr", "--depth", "float", "-b", backend)
    assert peak_error(load("chain.exr"), load(f"{len(steps)}.exr")) < 1e-4
    assert header("chain.exr").roi_full == header(f"{len(steps)}.exr").roi_full


def test_shared_options_stand_anywhere_and_only_once(rng):
    save("in.png", rng.random((20, 30, 3)), "uint8")
    pyrblur("in.png", "-o", "a.png", "-s", 2, "--then", "resize", "--to", "50%")
    pyrblur("-s", 2, "--then=resize", "-q", "in.png", "--to", "50%", "-o", "b.png")
    pyrblur("--resize", "50%", "in.png", "-s", 2, "-o", "c.png")
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes() == Path("c.png").read_bytes()
    twice = pyrblur("in.png", "-o", "a.png", "-s", 2, "--then", "blur", "-s", 1, "-o", "d.png", status=2)
    assert "--output is given more than once" in twice.stderr


@pytest.mark.parametrize("line, words", [
    ("blur -s 2 --then collapse", "only come first"), ("pyramid --then blur -s 2", "only come last"),
    ("pyramid --resize 8x", "only come last"), ("blur -s 2 --then", "needs a value"),
    ("blur -s 2 --then sharpn -s 1", "did you mean sharpen"), ("blur -s 2 --then devices", "works on pictures"),
    ("blur -s 2 --then sharpen", "sharpen: no size"), ("blur -s 1 -s 2 --then blur -s 1 -s 2", "several sizes"),
    ("blur -s 2 --then split -s 2 --base b.exr", "neither -o"), ("blur -s 2 --resize 64", "'64'"),
    ("resize --to 0x5", "'0x5'"), ("blur -s 2 --region 5x5", "'5x5'"), ("blur -s 2 --feather 2", "needs --mask"),
    ("blur -s 2 --grow --region 5x5+0+0", "--grow"), ("blur -s 2 --update --skip-existing", "not both"),
])
def test_a_bad_chain_says_why_and_writes_nothing(line, words):
    save("in.exr", np.ones((8, 8, 3)))
    name, *rest = line.split()
    assert words in pyrblur(name, "in.exr", "-o", "out.exr", *rest, status=2).stderr
    assert os.listdir() == ["in.exr"]


def test_several_sizes_share_the_steps_before_them(rng):
    save("in.exr", rng.random((40, 50, 3)))
    line = "resize in.exr --to 50% --then blur -s 1 -s 3 --then sharpen -s 2 -o out{size}.exr --json"
    assert [record["size"] for record in records(pyrblur(*line.split()))] == ["1", "3"]
    pyrblur(*"resize in.exr --to 50% --then blur -s 3 --then sharpen -s 2 -o alone.exr".split())
    assert peak_error(load("out3.exr"), load("alone.exr")) < 1e-5


def test_levels_are_those_of_the_picture_that_they_get(rng):
    save("in.exr", rng.random((64, 64, 3)))
    pyrblur(*"resize in.exr --to 8x --then pyramid --laplacian -o p{level}.exr".split())
    levels = sorted(Path().glob("p?.exr"))
    assert len(levels) == 4
    pyrblur("collapse", *levels, "--then", "blur", "-s", 1, "-o", "again.exr")
    pyrblur(*"resize in.exr --to 8x --then blur -s 1 -o direct.exr".split())
    assert peak_error(load("again.exr"), load("direct.exr")) < 1e-5


def test_a_chain_works_in_a_pipe(rng):
    save("in.png", rng.random((20, 30, 3)), "uint8")
    line = "-s 2 --then sharpen -s 1 --resize x10".split()
    pyrblur("in.png", "-o", "out.png", *line)
    assert pyrblur("-", "-o", "-", *line, stdin=Path("in.png").read_bytes()).stdout == Path("out.png").read_bytes()


@pytest.mark.parametrize("name", ["resize", "sharpen", "highpass"])
def test_a_folder_named_like_a_new_command_is_still_an_input(name):
    Path(name).mkdir()
    save(f"{name}/a.png", np.ones((8, 8, 3)), "uint8")
    pyrblur(name, "-o", "out/", "-s", 3)
    assert os.listdir("out") == ["a.png"]
    pyrblur(name, f"{name}/a.png", "-o", "b.png", *(["--to", "4x"] if name == "resize" else ["-s", 1]))
    assert header("b.png").width == (4 if name == "resize" else 8)


def test_options_may_stand_before_the_command():
    save("in.exr", np.ones((8, 8, 3)))
    pyrblur("--to", "4x", "-o", "out.exr", "resize", "in.exr")
    assert header("out.exr").width == 4
    pyrblur("--exposure", "1", "tonemap", "in.exr", "-o", "out.png")


def test_a_line_in_another_programs_order_shows_the_right_one():
    save("in.jpg", np.ones((8, 8, 3)), "uint8")
    assert "pyrblur in.jpg -o out.jpg -s 8" in pyrblur("in.jpg", "out.jpg", 8, status=2).stderr


def test_update_skips_only_what_is_newer_than_all_its_inputs():
    for name in ("in.png", "mask.png"):
        save(name, np.ones((8, 8)), "uint8")
        os.utime(name, (1000, 1000))

    def update():
        return statuses(pyrblur("in.png", "-o", "out.png", "-s", 2, "--mask", "mask.png", "--update", "--json"))

    assert update() == ["ok"] and update() == ["skipped"]
    for name in ("in.png", "mask.png"):
        os.utime("out.png", (2000, 2000))
        os.utime(name, (3000, 3000))
        assert update() == ["ok"]
        os.utime(name, (1000, 1000))
