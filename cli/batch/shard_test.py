import os

import pytest

from core.batchkit import flat_frame, make, records, shell, tree
from core.testkit import pyrblur

NAMES = [f"shot.{n:03}.ppm" for n in range(12)] + ["a.ppm", "b.ppm", "sub/a.ppm", "sub/c.ppm"]


def share(shard, *arguments, **options):
    result = pyrblur(*arguments, "-s", 1, "--json", "--shard", shard, **options)
    return [record["output"] for record in records(result)]


@pytest.mark.parametrize("target", ["in/out/", "{dir}/{stem}_soft.{ext}"])
def test_shards_that_start_one_after_another_are_disjoint_and_complete(target):
    make(*(f"in/{name}" for name in NAMES))
    shares = [share(f"{k}/3", "in", "-r", "-o", target) for k in (1, 2, 3)]
    assert sum(map(len, shares)) == len(set().union(*shares)) == len(NAMES) and min(map(len, shares)) >= 4
    assert len(tree("in")) == 2 * len(NAMES)

    os.remove(shares[1][0])
    assert [share(f"{k}/3", "in", "-r", "-o", target, "--skip-existing") for k in (1, 2, 3)] == shares
    assert len(tree("in")) == 2 * len(NAMES)


def test_a_share_depends_on_neither_the_order_nor_the_other_files():
    make(*NAMES[:14], "0 first.ppm")
    before = share("2/3", *NAMES[:14], "-o", "out/")
    after = share("2/3", "0 first.ppm", *reversed(NAMES[:14]), "-o", "out/")
    assert [name for name in after if "first" not in name] == before


def test_a_frame_range_is_dealt_out_in_turn():
    make(*NAMES[:12])
    assert share("2/2", "shot.###.ppm", "--frames", "1-11x2", "-o", "##.ppm") == ["03.ppm", "07.ppm", "11.ppm"]
    assert share("2/2", "-", "-o", "f##.ppm", stdin=flat_frame(1) * 5) == ["f02.ppm", "f04.ppm"]
    assert share("9/9", "shot.###.ppm", "--frames", "1-2", "-o", "##.ppm") == []


def test_gnu_parallel_runs_the_shards():
    make(*(f"in/{name}" for name in NAMES))
    result = shell("HOME=$PWD parallel --will-cite -j 4 pyrblur in -r -o out/ -s 1 --json --shard {}/4 ::: 1 2 3 4")
    assert [record["output"] for record in records(result)] == sorted(f"out/{name}" for name in NAMES)
    assert tree("out") == sorted(NAMES)
