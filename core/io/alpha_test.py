"""Straight and premultiplied alpha."""
from pathlib import Path

import numpy as np
import pytest

from core.io.formatkit import middle, picture, plain_tiff, shown, srgb_to_linear
from core.testkit import header, load, pyrblur, save

ORANGE = (200, 100, 50)


def patch_on_hidden_green():
    pixels = np.full((64, 64, 4), (0, 255, 0, 0))
    pixels[20:44, 20:44] = (*ORANGE, 128)
    return pixels


def assert_soft_orange(rgba):
    assert 0 < rgba[32, 16, 3] < 64
    assert abs(rgba[rgba[..., 3] > 3][:, :3] - ORANGE).max() <= 1


@pytest.mark.parametrize("extension", ["png", "tif", "tga", "webp", "sgi", "jp2"])
def test_hidden_colour_does_not_bleed(extension):
    picture(patch_on_hidden_green()).save(f"in.{extension}", lossless=True, exact=True)
    assert not pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 5).stderr
    assert_soft_orange(shown(f"out.{extension}", "RGBA"))


def test_both_backends_weight_by_alpha(backend):
    picture(patch_on_hidden_green()).save("in.png")
    pyrblur("in.png", "-o", "out.png", "-s", 5, "-b", backend)
    assert_soft_orange(shown("out.png", "RGBA"))


@pytest.mark.parametrize("extension", ["png", "tif", "webp"])
def test_grey_with_alpha(extension):
    picture(patch_on_hidden_green()[..., [1, 3]]).save("in.png")
    pyrblur("in.png", "-o", f"out.{extension}", "-s", 5)
    rgba = shown(f"out.{extension}", "RGBA")
    assert 0 < rgba[32, 16, 3] < 64 and abs(rgba[rgba[..., 3] > 3][:, :3] - 100).max() <= 1


def test_associated_tiff_was_multiplied_after_encoding():
    stored = np.array([*np.array(ORANGE) / 255 * 0.4, 0.4])
    save("in.tif", np.full((16, 16, 4), stored), "uint16")
    pyrblur("in.tif", "-o", "out.tif", "-s", 3)
    assert middle(load("out.tif")) == pytest.approx(stored, abs=1e-4)
    assert "oiio:UnassociatedAlpha" not in header("out.tif")
    pyrblur("in.tif", "-o", "out.png", "-s", 3, "--depth", 8)
    assert middle(shown("out.png", "RGBA")).tolist() == [*ORANGE, 102]


@pytest.mark.parametrize("sigma", [0, 2])
def test_straight_becomes_premultiplied_and_back(sigma):
    picture(np.full((16, 16, 4), (*ORANGE, 51))).save("in.png")
    pyrblur("in.png", "-o", "out.exr", "-s", sigma)
    assert middle(load("out.exr")) == pytest.approx([*srgb_to_linear(np.array(ORANGE) / 255) / 5, 0.2], rel=1e-3)
    pyrblur("out.exr", "-o", "out.png", "-s", sigma, "--depth", 8)
    assert middle(shown("out.png", "RGBA")).tolist() == [*ORANGE, 51]


@pytest.mark.parametrize("sigma", [0, 2])
def test_without_alpha_the_picture_lies_over_black(sigma):
    picture(patch_on_hidden_green()).save("in.png")
    assert "alpha" in pyrblur("in.png", "-o", "out.ppm", "-s", sigma).stderr
    assert shown("out.ppm")[0, 0].tolist() == [0, 0, 0]
    assert middle(shown("out.ppm")) == pytest.approx([147, 72, 34], abs=1)


def test_conversion_keeps_hidden_colour():
    picture(patch_on_hidden_green()).save("in.png")
    pyrblur("in.png", "-o", "out.png", "-s", 0, "--depth", 16)
    assert (np.round(load("out.png") * 65535) == patch_on_hidden_green() * 257).all()


def test_alpha_can_be_blurred_alone():
    picture(patch_on_hidden_green()).save("in.png")
    pyrblur("in.png", "-o", "out.png", "-s", 5, "--channels", "A")
    rgba = shown("out.png", "RGBA")
    assert (rgba[..., :3] == patch_on_hidden_green()[..., :3]).all() and 0 < rgba[32, 16, 3] < 64
    assert "together" in pyrblur("in.png", "-o", "out.exr", "-s", 5, "--channels", "A", status=1).stderr


def test_light_without_coverage_is_kept_in_exr():
    save("in.exr", np.full((8, 8, 4), (2, 1, 0.5, 0)))
    pyrblur("in.exr", "-o", "out.exr", "-s", 2)
    assert middle(load("out.exr")) == pytest.approx([2, 1, 0.5, 0])


def test_a_fourth_tiff_sample_is_alpha_unless_declared_otherwise():
    plain_tiff(Path("in.tif"), 64, 64, 4, 8, 2, np.uint8(patch_on_hidden_green()).tobytes())
    pyrblur("in.tif", "-o", "out.png", "-s", 5)
    assert_soft_orange(shown("out.png", "RGBA"))


def test_bmp_alpha_counts_only_if_it_is_used():
    picture(patch_on_hidden_green()).save("used.bmp")
    picture(np.full((16, 16, 4), (*ORANGE, 0))).save("padding.bmp")
    pyrblur("used.bmp", "padding.bmp", "-o", "{stem}.png", "-s", 5)
    assert_soft_orange(shown("used.png", "RGBA"))
    assert middle(shown("padding.png", "RGBA")).tolist() == [*ORANGE, 255]
