"""--mask, --region, --invert-mask and --feather."""
import os

import numpy as np
import pytest
from PIL import Image, ImageOps

from core.testkit import load, peak_error, pyrblur, save, through, true_gaussian


def rectangle(shape, width, height, x, y):
    mask = np.zeros((*shape[:2], 1))
    mask[max(y, 0):y + height, max(x, 0):x + width] = 1
    return mask


def masked_blur(pixels, mask, sigma):
    average = true_gaussian(pixels * mask, sigma) / true_gaussian(mask, sigma).clip(1e-30)
    return pixels + mask * (average - pixels)


@pytest.mark.parametrize("sigma", [1.5, 12])
def test_a_blur_averages_only_what_the_mask_covers(rng, backend, sigma):
    pixels = rng.random((70, 90, 3))
    mask = rng.random((70, 90, 1)) * rectangle(pixels.shape, 50, 40, 10, 20)
    save("mask.exr", mask, channels=["Y"])
    result = through(pixels, "-s", sigma, "--mask", "mask.exr", "-b", backend)
    assert peak_error(result, masked_blur(pixels, mask, sigma)) < 1e-3


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("feather", [0, 3])
def test_regions_add_up(rng, backend, invert, feather):
    pixels = rng.random((120, 90, 3))
    mask = np.maximum.reduce([rectangle(pixels.shape, *r)
                              for r in [(30, 20, -5, 4), (30, 9, 20, 20), (9, 99, 70, 100)]])
    mask = true_gaussian(1 - mask if invert else mask, feather)
    regions = "--region 30x20-5+4 --region 30x10%+20+20 --region 9x99+70+100".split()
    result = through(pixels, "-s", 5, *regions, "--feather", feather, *["--invert-mask"] * invert, "-b", backend)
    assert peak_error(result, masked_blur(pixels, mask, 5)) < 2e-3


@pytest.mark.parametrize("line", ["sharpen -s 2", "glow -s 3 --threshold 0.2", "tonemap --depth float", "highpass -s 3",
                                  "highpass -s 9 --divide", "dof -s 3 --focus 0.3 --depth-map mask.exr"])
def test_other_commands_mix_with_the_input(rng, line):
    pixels, mask = rng.random((40, 50, 3)), rng.random((40, 50, 1)).clip(0.3, 1) - 0.3
    save("mask.exr", mask, channels=["Y"])
    command, *options = line.split()
    effect = through(pixels, *options, command=command)
    result = through(pixels, *options, "--mask", "mask.exr", command=command)
    assert peak_error(result, pixels + mask * (effect - pixels)) < 1e-5


@pytest.mark.parametrize("name, depth", [("in.png", "uint8"), ("in.png", "uint16"), ("in.exr", "half")])
def test_what_is_not_selected_keeps_its_bits_even_under_no_alpha(rng, name, depth):
    pixels = rng.random((40, 50, 4))
    pixels[::2, :, 3] = 0
    save(name, pixels, depth, attributes={"oiio:UnassociatedAlpha": 1})
    pyrblur(name, "-o", "out" + name, "-s", 4, "--region", "20x10+7+9", *["--dither"] * (depth != "half"))
    changed = (load("out" + name) != load(name)).any(axis=2, keepdims=True)
    assert np.array_equal(changed, rectangle(pixels.shape, 20, 10, 7, 9) > 0)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_region_lies_on_the_picture_as_displayed(rng, orientation):
    exif = Image.Exif()
    exif[274] = orientation
    Image.fromarray(rng.integers(0, 256, (30, 40, 3), np.uint8)).save("in.png", exif=exif)
    pyrblur("in.png", "-o", "out.png", "-s", 9, "--region", "12x6+3+5")
    before, after = (np.asarray(ImageOps.exif_transpose(Image.open(name))) for name in ("in.png", "out.png"))
    assert np.array_equal((before != after).any(axis=2, keepdims=True), rectangle(before.shape, 12, 6, 3, 5) > 0)


def test_a_mask_of_one_colour_is_its_alpha_and_a_smaller_one_is_resampled(rng):
    pixels = rng.random((60, 80, 3))
    stencil = np.zeros((30, 40, 4), np.uint8)
    stencil[:, 20:, 3] = 255
    Image.fromarray(stencil).save("mask.png")
    result = through(pixels, "-s", 6, "--mask", "mask.png")
    assert np.array_equal(result[:, :34], pixels[:, :34].astype(np.float32)) and result[:, 46:].std() < 0.05


def test_nan_is_left_out_inside_and_copied_outside(rng):
    pixels = rng.random((40, 50, 3))
    pixels[5, 5] = pixels[25, 25] = np.nan
    result = through(pixels, "-s", 3, "--region", "20x20+15+15")
    assert np.isnan(result[5, 5]).all() and np.isnan(result).sum() == 3


@pytest.mark.parametrize("options, words", [
    ("--mask tall.png", "tall.png"), ("--mask black.png", "nothing"), ("--region 5x5+50+0", "5x5+50+0"),
    ("--region 5x5+1+1 --region 5x5-5+0", "5x5-5+0"), ("--region 50x40+0+0 --invert-mask", "nothing"),
    ("--mask missing.png", "missing.png")])
def test_a_selection_that_cannot_be_meant_fails_the_file(options, words):
    save("in.png", np.ones((40, 50, 3)), "uint8")
    save("tall.png", np.ones((50, 40)), "uint8")
    save("black.png", np.zeros((40, 50)), "uint8")
    assert words in pyrblur("in.png", "-o", "out.png", "-s", 3, *options.split(), status=1).stderr
    assert not os.path.exists("out.png")


def test_a_map_that_would_hide_nothing_warns():
    save("in.png", np.ones((40, 50, 3)), "uint8")
    save("dim.png", np.full((40, 50), 1 / 255), "uint8")
    save("tall.png", np.ones((50, 40)), "uint8")
    save("fine.png", np.ones((20, 25)), "uint8")
    warned = {name: name in pyrblur("in.png", "-o", "out.png", "-s", 8, "--map", name).stderr
              for name in ("dim.png", "tall.png", "fine.png")}
    assert warned == {"dim.png": True, "tall.png": True, "fine.png": False}
