from pathlib import Path

import numpy as np
import pytest

from core.testkit import header, load, pyrblur, save

# Mantissas that stand for (1, 0.5, 0.25) times a number from 1 to 6, in two rows of three.
GRID = np.array([[[128, 64, 32, 129 + 3 * y + x] for x in range(3)] for y in range(2)], np.uint8)
LIGHT = GRID[..., :3] * 2.0 ** (GRID[..., 3:] - 136.0)


def write(lines="", size="-Y 2 +X 3", pixels=GRID.tobytes(), kind="rgbe"):
    Path("in.hdr").write_bytes(f"#?RADIANCE\n{lines}FORMAT=32-bit_rle_{kind}\n\n{size}\n".encode() + pixels)


def converted(output="out.exr", *options):
    pyrblur("in.hdr", "-o", output, "-s", 0, *options)
    return load(output)


@pytest.mark.parametrize("width", [1, 7, 8, 300, 32768])
def test_values_are_rounded_and_then_copied_exactly(rng, width):
    light = np.exp(rng.uniform(-30, 30, (3, width, 1))) * rng.random((3, width, 3))
    light[1, :width // 2] = light[1, 0]
    light[2, 0] = 0.9999
    save("in.exr", light)
    pyrblur("in.exr", "-o", "in.hdr", "-s", 0)
    stored = load("in.hdr")
    step = 2 ** (np.floor(np.log2(stored.max(axis=2, keepdims=True))) - 7)
    assert (abs(stored - light.astype("f4")) <= step / 2).all()
    assert (converted("out.hdr") == stored).all()


def test_negatives_and_nan_stop_at_zero_with_a_warning():
    save("in.exr", np.array([[[1, -0.1, 0.25], [np.nan, 2, 2], [np.inf, 0, 0]]]))
    message = pyrblur("in.exr", "-o", "out.hdr", "-s", 0).stderr
    assert load("out.hdr")[0].tolist() == [[1, 0, 0.25], [0, 2, 2], [255 * 2.0 ** 119, 0, 0]]
    assert "2 negative or NaN" in message and "1 samples were clipped" in message


def test_exposure_is_undone_and_kept():
    write("EXPOSURE=2\nEXPOSURE= 4.0\nCOLORCORR=1 2 4\nEXPOSURE=0\n# a note\n")
    assert (converted() == LIGHT / (8, 16, 32)).all()
    assert (converted("out.hdr") == LIGHT).all()
    assert all(line in Path("out.hdr").read_bytes() for line in (b"EXPOSURE=2\n", b"COLORCORR=1 2 4\n", b"# a note\n"))
    assert (converted("out.hdr", "--strip") == LIGHT / (8, 16, 32)).all()


def test_primaries_pass_both_ways():
    wide = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
    write(f"PRIMARIES= {' '.join(map(str, wide))}\n")
    converted()
    assert np.allclose(header("out.exr")["chromaticities"], wide)
    pyrblur("out.exr", "-o", "out.hdr", "-s", 1)
    assert b"PRIMARIES= 0.708 0.292 " in Path("out.hdr").read_bytes()


def test_xyze_is_not_taken_for_rgb():
    write(kind="xyze")
    converted()
    assert np.allclose(header("out.exr")["chromaticities"], (1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3))
    pyrblur("in.hdr", "-o", "out.hdr", "-s", 1)
    assert b"32-bit_rle_xyze" in Path("out.hdr").read_bytes()


@pytest.mark.parametrize("size, shown", [
    ("-Y 2 -X 3", LIGHT[:, ::-1]), ("+Y 2 -X 3", LIGHT[::-1, ::-1]), ("+Y 2 +X 3", LIGHT[::-1]),
    ("+X 2 -Y 3", LIGHT.swapaxes(0, 1)), ("-X 2 -Y 3", LIGHT.swapaxes(0, 1)[:, ::-1]),
    ("-X 2 +Y 3", LIGHT.swapaxes(0, 1)[::-1, ::-1]), ("+X 2 +Y 3", LIGHT.swapaxes(0, 1)[::-1])])
def test_every_orientation(size, shown):
    write(size=size)
    assert np.array_equal(converted("out.hdr"), shown)


def test_runs_of_the_old_kind():
    write(size="-Y 1 +X 260", pixels=bytes([128, 64, 32, 129, 1, 1, 1, 3, 1, 1, 1, 1]))
    assert np.array_equal(converted(), np.tile(LIGHT[0, 0], (1, 260, 1)))


@pytest.mark.parametrize("size, pixels", [
    ("-Y 1 +X 8", b"\2\2\0\x08\x89\1"), ("-Y 1 +X 8", b"\2\2\0\x09" + b"\x88\1" * 4),
    ("-Y 1 +X 8", b"\2\2\0\x08\0" * 9),
    ("-Y 1 +X 3", bytes([9, 9, 9, 129, 1, 1, 1, 3])), ("-Y 0 +X 3", b""), ("-Y 2 +Y 3", GRID.tobytes())])
def test_damage_is_named(size, pixels):
    write(size=size, pixels=pixels)
    assert "in.hdr: the Radiance file is corrupt" in pyrblur("in.hdr", "-o", "out.exr", "-s", 1, status=1).stderr
