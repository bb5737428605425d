"""pyramid and collapse."""
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

from core.io.formatkit import make_spec, save_parts
from core.testkit import header, load, peak_error, pyrblur, save

TESTDATA = Path(__file__).resolve().parents[3] / "testdata"


def levels():
    return sorted(str(path) for path in Path().glob("p*.*"))


@pytest.mark.parametrize("shape", [(1, 1, 3), (37, 21, 4), (3, 1100, 1)])
@pytest.mark.parametrize("extension", ["exr", "tif"])
def test_round_trip_in_the_order_of_a_glob(rng, backend, shape, extension):
    pixels = rng.random(shape)
    save("in.exr", pixels)
    pyrblur("pyramid", "in.exr", "--laplacian", "-o", "p{level}." + extension, "-b", backend)
    assert len(levels()) == np.ceil(np.log2(max(shape[:2]))) + 1
    pyrblur("collapse", *levels(), "-o", "out.exr", "-b", backend)
    assert peak_error(load("out.exr"), pixels) < 1e-6


def test_gaussian_level_is_the_documented_mask(rng, backend):
    pixels = rng.random((1, 9, 1))
    save("in.exr", pixels)
    pyrblur("pyramid", "in.exr", "-o", "p{level}.exr", "--count", 2, "-b", backend)
    expected = np.convolve(np.pad(pixels[0, :, 0], (1, 2), "symmetric"), np.array([1, 3, 3, 1]) / 8, "valid")[::2]
    assert levels() == ["p0.exr", "p1.exr"] and np.allclose(load("p1.exr")[0, :, 0], expected)


def test_rotated_eight_bit_photo_returns_exactly(rng):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(rng.integers(0, 256, (21, 35, 3), np.uint8)).save("in.jpg", exif=exif)
    pyrblur("pyramid", "in.jpg", "--laplacian", "-o", "p{level}.exr")
    pyrblur("collapse", *levels(), "-o", "out.png", "--depth", 8)
    assert np.array_equal(*(ImageOps.exif_transpose(Image.open(name)) for name in ("out.png", "in.jpg")))


def test_depth_channel_survives_and_the_label_does_not():
    pyrblur("pyramid", TESTDATA / "scene.exr", "--laplacian", "-o", "p{level}.exr", "--count", 3)
    pyrblur("collapse", *levels(), "-o", "out.exr")
    assert peak_error(load("out.exr"), load(TESTDATA / "scene.exr")) < 1e-6
    assert header("p1.exr").getattribute("pyrblur:pyramid") == "1 laplacian 1 3"
    assert header("out.exr").getattribute("pyrblur:pyramid") is None


def test_stored_levels_of_format_1_still_open():
    pyrblur("collapse", *sorted(TESTDATA.glob("levels-v1/*.exr")), "-o", "out.exr")
    y, x = np.indices((5, 7))
    assert np.allclose(load("out.exr"), np.dstack([x * x / 36, y / 4, (x + y) % 2]), atol=1e-6)


def test_levels_without_labels_are_taken_by_their_sizes():
    for name, shape, value in (("p0.exr", (5, 6, 1), -1), ("p1.exr", (3, 3, 1), 3)):
        save(name, np.full(shape, value))
    pyrblur("collapse", *levels(), "-o", "out.exr")
    assert np.allclose(load("out.exr"), 2)


@pytest.mark.parametrize("names, cause", [
    ("p0.exr p2.exr p3.exr", "4 levels, and 3"),
    ("p1.exr p2.exr p3.exr", "level 1 where level 0"),
    ("p1.exr p0.exr p2.exr p3.exr", "must be level 0"),
    ("g0.exr g1.exr g2.exr g3.exr", "Gaussian"),
    ("in.exr odd.exr", "odd.exr: it has 3x4 pixels"),
    ("in.exr grey.exr", "grey.exr: its channels"),
    ("later.exr", "later pyrblur"),
])
def test_levels_that_do_not_fit_write_nothing(rng, names, cause):
    save("in.exr", rng.random((8, 8, 3)))
    save("odd.exr", np.ones((4, 3, 3)))
    save("grey.exr", np.ones((4, 4, 1)))
    save("later.exr", np.ones((1, 1, 1)), attributes={"pyrblur:pyramid": "2 laplacian 0 1"})
    pyrblur("pyramid", "in.exr", "--laplacian", "-o", "p{level}.exr")
    pyrblur("pyramid", "in.exr", "-o", "g{level}.exr")
    assert cause in pyrblur("collapse", *names.split(), "-o", "out.exr", status=1).stderr
    assert not os.path.exists("out.exr")


@pytest.mark.parametrize("options", ["-o p{level}.png", "-o p{level}.tif --depth 16", "-o p.exr"])
def test_outputs_that_cannot_hold_the_levels_are_refused(options):
    save("in.exr", np.ones((8, 8, 3)))
    pyrblur("pyramid", "in.exr", "--laplacian", *options.split(), status=2)
    assert os.listdir() == ["in.exr"]


@pytest.mark.parametrize("compression", ["dwaa", "pxr24"])
def test_layers_do_not_inherit_a_lossy_compression(rng, compression):
    save("in.exr", rng.random((40, 41, 3)), "half", attributes={"compression": compression})
    pyrblur("pyramid", "in.exr", "--laplacian", "-o", "p{level}.exr")
    pyrblur("collapse", *levels(), "-o", "out.exr")
    assert peak_error(load("out.exr"), load("in.exr")) < 1e-6
    pyrblur("split", "in.exr", "-s", 3, "--base", "base.exr", "--detail", "detail.exr")
    assert peak_error(load("base.exr") * load("detail.exr"), load("in.exr")) < 1e-6


def test_parts_that_hold_only_data_survive(rng):
    depth, colour = np.float32(rng.random((9, 7, 1))), np.float32(rng.random((9, 7, 3)))
    save_parts("in.exr", (depth, make_spec(depth, channels=["Z"])), (colour, make_spec(colour)))
    pyrblur("pyramid", "in.exr", "--laplacian", "-o", "p{level}.exr")
    pyrblur("collapse", *levels(), "-o", "out.exr")
    assert np.array_equal(load("out.exr", 0), depth) and peak_error(load("out.exr", 1), colour) < 1e-6
    pyrblur("split", "in.exr", "-s", 3, "--base", "base.exr", "--detail", "detail.exr")
    assert np.array_equal(load("detail.exr", 0), depth)
    assert peak_error(load("base.exr") * load("detail.exr", 1), colour) < 1e-6
    assert "left out" in pyrblur("split", "in.exr", "-s", 3, "--detail", "detail.tif").stderr


@pytest.mark.parametrize("channels", ["all", "R"])
def test_collapse_needs_the_channels_that_pyramid_had(channels):
    pyrblur("pyramid", TESTDATA / "scene.exr", "--laplacian", "-o", "p{level}.exr", "--channels", channels)
    assert "--channels" in pyrblur("collapse", *levels(), "-o", "out.exr", status=1).stderr
    pyrblur("collapse", *levels(), "-o", "out.exr", "--channels", channels)
    assert peak_error(load("out.exr"), load(TESTDATA / "scene.exr")) < 1e-6


def test_cutout_returns_without_a_warning():
    pyrblur("pyramid", TESTDATA / "logo.png", "--laplacian", "-o", "p{level}.exr")
    assert pyrblur("collapse", *levels(), "-o", "out.png", "--depth", 8).stderr == ""
    assert np.array_equal(load("out.png")[..., 3], load(TESTDATA / "logo.png")[..., 3])
