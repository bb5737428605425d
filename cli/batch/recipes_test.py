"""Commands with several outputs, several inputs or side inputs get the same care as blur."""
import os
from pathlib import Path

import numpy as np
import pytest

from core.batchkit import make, records, statuses, tree
from core.testkit import load, pyrblur, save


@pytest.mark.parametrize("arguments, cause", [
    ("split a.ppm -s 1", "--base or --detail"),
    ("split a.ppm -s 1 --base out/ --detail out/", "two outputs"),
    ("split a.ppm -s 1 --base - --detail /dev/stdout", "two outputs"),
    ("split a.ppm -s 1 -s 2 --base b{size}.exr --detail d.exr", "{size}"),
    ("split a.ppm -s 1 --base b.exr --detail a.ppm", "overwrite"),
    ("pyramid a.ppm -o out/", "{level}"),
    ("pyramid a.ppm p2.ppm -o out/{level}.exr", "both go to"),
    ("pyramid p2.ppm -o p{level}.ppm", "overwrite the input p2.ppm"),
    ("collapse a.ppm p2.ppm -o p2.ppm", "overwrite the input p2.ppm"),
    ("tonemap a.ppm -o {size}.png", "{size}"),
    ("fill a.ppm --mask a_mask.ppm -o a_mask.ppm --in-place", "overwrite the input a_mask.ppm"),
    ("fill a.ppm a_mask.ppm --mask a_mask.ppm --in-place", "overwrite the input a_mask.ppm"),
    ("blur a.ppm -s 1 --map {stem}_mask.ppm -o {stem}_mask.ppm", "overwrite the input a_mask.ppm"),
    ("blur - -s 1 --map - -o out.exr", "only once"),
])
def test_a_plan_that_would_lose_something_is_refused_before_any_write(arguments, cause):
    make("a.ppm", "a_mask.ppm", "p2.ppm", side=64)
    assert cause in pyrblur(*arguments.split(), status=2).stderr
    assert sorted(os.listdir()) == ["a.ppm", "a_mask.ppm", "p2.ppm"]


def test_each_target_gets_each_size():
    make("in/a.ppm")
    pyrblur("split", "in", "-s", 1, "-s", 2, "--base", "base{size}/", "--detail", "{stem}.{size}.{ext}")
    assert tree() == ["a.1.exr", "a.2.exr", "base1/a.exr", "base2/a.exr", "in/a.ppm"]


def test_the_levels_come_from_each_header_and_a_bad_one_fails_alone():
    make("in/big.ppm", side=64)
    make("in/small.ppm")
    Path("in/bad.ppm").write_text("P6")
    arguments = ("pyramid", "in", "-o", "{stem}/{level}.exr", "--json")
    planned = records(pyrblur(*arguments, "--dry-run", status=1))
    done = records(pyrblur(*arguments, status=1))
    assert [record["output"] for record in planned] == [record["output"] for record in done]
    assert len(tree("big")) > len(tree("small")) > 0 and not os.path.exists("bad")

    os.remove("big/1.exr")
    resumed = records(pyrblur(*arguments, "--skip-existing", status=1))
    assert [(record["output"], record["level"]) for record in resumed if record["status"] == "ok"] == [("big/1.exr", 1)]


def test_a_default_format_names_the_files_in_a_folder_and_fills_a_pipe():
    save("a.exr", np.full((16, 16, 3), 4.0))
    pyrblur("tonemap", "a.exr", "-o", "out/")
    piped = pyrblur("tonemap", "-", "-o", "-", stdin=Path("a.exr").read_bytes()).stdout
    assert piped.startswith(b"\x89PNG") and piped == Path("out/a.png").read_bytes()


def test_a_side_input_follows_the_frame_and_a_missing_one_fails_it_alone():
    make("s.01.ppm", "s.02.ppm", "s.03.ppm")
    save("map.001.exr", np.zeros((8, 8)))
    save("map.003.exr", np.ones((8, 8)))
    result = pyrblur("s.##.ppm", "--map", "map.###.exr", "-s", 2, "-o", "out/", "--json", status=1)
    assert statuses(result) == ["ok", "failed", "ok"] and "map.002.exr" in result.stderr
    assert np.array_equal(load("out/s.01.ppm"), load("s.01.ppm"))
    assert not np.array_equal(load("out/s.03.ppm"), load("s.03.ppm"))


def test_one_piped_side_input_serves_every_job():
    make(*(f"in/{n}.ppm" for n in range(6)))
    save("map.exr", np.ones((8, 8)))
    pyrblur("in", "--map", "-", "-s", 2, "-o", "out/", "-j", 4, stdin=Path("map.exr").read_bytes())
    pyrblur("in/0.ppm", "--map", "map.exr", "-s", 2, "-o", "alone.ppm")
    assert {Path("out", name).read_bytes() for name in tree("in")} == {Path("alone.ppm").read_bytes()}
