"""Exact values for features in combination, where laws_test.py compares runs with each other."""
import json

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image

from core.io.formatkit import make_spec, save_parts
from core.testkit import load, peak_error, pyrblur, save, true_gaussian

GDAL_NO_DATA = 42113
GEO_TAGS = [(33550, "d", 3, (1.0, 1.0, 0.0)), (33922, "d", 6, (0.0,) * 6)]


def test_each_size_reaches_a_split_that_follows(rng):
    pixels = rng.random((40, 50, 1)) + 0.1
    save("in.exr", pixels, channels=["Y"])
    pyrblur("in.exr", "-s", 1, "-s", 20, "--then", "split", "-s", 2, "--base", "base{size}.exr")
    for sigma in (1, 20):
        expected = 2 ** true_gaussian(np.log2(true_gaussian(pixels, sigma)), 2)
        assert peak_error(load(f"base{sigma}.exr"), expected) < 2e-3


def test_a_masked_highpass_is_grey_inside_and_untouched_outside():
    Image.new("RGB", (30, 30), (200, 90, 30)).save("in.png")
    pyrblur("highpass", "in.png", "-o", "out.png", "-s", 2, "--region", "10x30+0+0")
    result = np.asarray(Image.open("out.png")).astype(int)
    assert np.abs(result[:, :10] - 127.5).max() < 1 and (result[:, 10:] == (200, 90, 30)).all()


def test_stored_differences_are_centred_when_they_become_integers():
    save("in.exr", np.full((8, 8, 3), 0.3))
    pyrblur("highpass", "in.exr", "-o", "high.exr", "-s", 2)
    assert np.abs(load("high.exr")).max() < 1e-6
    assert "middle grey" in pyrblur("high.exr", "-o", "grey.png", "-s", 0).stderr
    assert np.abs(load("grey.png") - 0.5).max() < 0.003
    pyrblur("high.exr", "-o", "black.png", "-s", 0, "--input-space", "linear")
    assert load("black.png").max() == 0


@pytest.mark.parametrize("kind", [np.int16, np.uint16, np.float32])
def test_growing_keeps_heights(kind):
    tifffile.imwrite("in.tif", np.full((40, 40), 500, kind), metadata=None, extratags=GEO_TAGS)
    pyrblur("in.tif", "-o", "out.tif", "-s", 2, "--grow")
    result = np.atleast_3d(tifffile.imread("out.tif"))
    assert result[len(result) // 2, len(result) // 2, 0] == pytest.approx(500, abs=0.01)


def test_fill_paints_over_no_data_only_where_it_is_told_to():
    heights = np.full((30, 30), 500, np.int16)
    heights[5:8, 5:8] = heights[20:23, 20:23] = -9999
    tifffile.imwrite("in.tif", heights, metadata=None, extratags=[*GEO_TAGS, (GDAL_NO_DATA, "s", 0, "-9999")])
    pyrblur("fill", "in.tif", "-o", "out.tif", "--region", "10x10+0+0")
    heights[5:8, 5:8] = 500
    assert (tifffile.imread("out.tif") == heights).all()


@pytest.mark.parametrize("command, treatment", [
    ("blur -s 2", "left out of the average"), ("tonemap", "filled in"), ("resize --to 50%", "filled in")])
def test_the_warning_says_what_became_of_nan(rng, command, treatment):
    pixels = rng.random((20, 20, 3))
    pixels[4, 4] = np.nan
    save("in.exr", pixels)
    assert treatment in pyrblur(*command.split(), "in.exr", "-o", "out.exr").stderr


def test_a_method_without_a_gl_form_runs_on_the_cpu(rng):
    save("in.exr", rng.random((20, 20, 3)))
    record = json.loads(pyrblur("in.exr", "-o", "gpu.exr", "-s", 3, "-m", "iir", "-b", "gpu", "--json").stdout)
    pyrblur("in.exr", "-o", "cpu.exr", "-s", 3, "-m", "iir", "-b", "cpu")
    assert record["backend"] == "cpu" and (load("gpu.exr") == load("cpu.exr")).all()


@pytest.mark.parametrize("chain", ["blur -s 2 --sigma-z 1 --grow", "fill --then blur -s 1 --sigma-z 1"])
def test_a_part_of_data_is_no_slice_of_a_volume(chain):
    colour, depth = np.ones((8, 8, 4), np.float32), np.ones((8, 8, 1), np.float32)
    save_parts("in.exr", (colour, make_spec(colour)), (depth, make_spec(depth, channels=["Z"])))
    assert "equal pages" in pyrblur(*chain.split(), "in.exr", "-o", "out.exr", status=1).stderr


def test_a_kernel_works_on_physical_values():
    unit = fits.PrimaryHDU(np.tile(np.arange(20, dtype=np.int16) * 6, (9, 1)))
    unit.header.update(BSCALE=0.5, BZERO=100)
    unit.writeto("in.fits")
    save("slope.exr", [[1, 0, -1]], channels=["Y"])
    pyrblur("convolve", "in.fits", "-o", "out.fits", "--kernel", "slope.exr", "--no-normalize", "--depth", "float")
    assert np.abs(fits.getdata("out.fits")[:, 1:-1] - 6).max() < 1e-3
