"""Transfer curves, profiles and quantising."""
import io
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms

from core.io.formatkit import (ADOBE_RGB, add_png_chunk, board, grey_ink_profile, icc_curve, icc_profile, middle,
                               picture, ramps, rgb_profile, save_with, shown, srgb_to_linear)
from core.testkit import header, load, pyrblur, save


@pytest.mark.parametrize("extension", ["png", "tif", "bmp", "ppm", "tga", "sgi", "gif"])
def test_untagged_integers_are_blurred_as_srgb(extension):
    picture(board()).save(f"in.{extension}")
    assert not pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 6).stderr
    assert middle(shown(f"out.{extension}")) == pytest.approx([187.5] * 3, abs=0.5)


@pytest.mark.parametrize("options, level", [
    (["--encoded"], 127.5), (["--input-space", "linear"], 127.5), (["--input-space", "rec709"], 180),
    (["--input-space", "gamma:3"], 202)])
def test_the_guess_can_be_overridden(options, level):
    picture(board()).save("in.png")
    pyrblur("in.png", "-o", "out.png", "-s", 6, *options)
    assert middle(shown("out.png")) == pytest.approx([level] * 3, abs=0.5)


def test_png_gamma_is_used_and_kept_or_else_converted():
    picture(board()).save("in.png")
    add_png_chunk(Path("in.png"), b"gAMA", struct.pack(">I", 100000))
    pyrblur("in.png", "-o", "out.png", "-s", 6)
    assert middle(shown("out.png"))[0] in (127, 128) and Image.open("out.png").info["gamma"] == 1
    pyrblur("in.png", "-o", "out.ppm", "-s", 6)
    assert middle(shown("out.ppm"))[0] in (187, 188)


@pytest.mark.parametrize("extension", ["png", "tif", "webp"])
def test_each_curve_of_a_profile_is_used(extension):
    steps = np.linspace(0, 1, 256)
    profile = rgb_profile([1.0, 1.8, (steps + steps ** 4) / 2])
    picture(board()).save(f"in.{extension}", icc_profile=profile, lossless=True)
    pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 6)
    assert middle(shown(f"out.{extension}")) == pytest.approx([127.5, 173.4, 184.7], abs=0.7)
    assert Image.open(f"out.{extension}").info["icc_profile"] == profile


def test_a_grey_profile_is_used_but_not_put_on_rgb():
    picture(board(1)).save("in.png", icc_profile=icc_profile(b"GRAY", {b"kTRC": icc_curve(1.0)}))
    pyrblur("in.png", "-o", "out.png", "-s", 6)
    assert middle(shown("out.png"))[0] in (127, 128)
    pyrblur("in.png", "-o", "out.webp", "-s", 6)
    assert middle(shown("out.webp"))[0] in (187, 188) and not Image.open("out.webp").info.get("icc_profile")


def test_a_damaged_profile_is_reported_and_dropped():
    picture(board()).save("in.jpg", icc_profile=b"not a profile" * 20)
    assert "ICC" in pyrblur("in.jpg", "-o", "out.jpg", "-s", 6).stderr
    assert "icc_profile" not in Image.open("out.jpg").info


def test_wide_primaries_survive_a_trip_through_exr():
    picture(ramps()).save("in.png", icc_profile=rgb_profile([2.2] * 3, ADOBE_RGB))
    pyrblur("in.png", "-o", "linear.exr", "-s", 0)
    assert header("linear.exr")["chromaticities"][2:4] == pytest.approx((0.21, 0.71), abs=2e-3)
    pyrblur("linear.exr", "-o", "out.png", "-s", 0, "--depth", 8)

    def in_srgb(path):
        image = Image.open(path)
        profile = io.BytesIO(image.info["icc_profile"])
        return np.asarray(ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"))) / 255

    assert abs(srgb_to_linear(in_srgb("out.png")) - srgb_to_linear(in_srgb("in.png"))).max() < 0.02
    assert "look different" in pyrblur("in.png", "-o", "out.ppm", "-s", 0, "--encoded").stderr


def test_a_float_output_does_not_get_the_curves_of_the_input():
    picture(ramps()).save("in.png", icc_profile=rgb_profile([2.0] * 3))
    pyrblur("in.png", "-o", "out.tif", "-s", 0, "--depth", "float")
    assert load("out.tif") == pytest.approx((ramps() / 255) ** 2, abs=1e-4)
    assert "ICCProfile" not in header("out.tif")


@pytest.mark.parametrize("extension", ["tif", "jpg"])
def test_cmyk_comes_out_as_rgb(extension):
    cyan = Image.new("CMYK", (16, 16), (255, 0, 0, 0))
    cyan.save(f"plain.{extension}")
    cyan.save(f"profiled.{extension}", icc_profile=grey_ink_profile())
    pyrblur(f"plain.{extension}", f"profiled.{extension}", "-o", "out/", "-s", 2)
    assert middle(shown(f"out/plain.{extension}")) == pytest.approx([0, 255, 255], abs=2)
    profiled = middle(shown(f"out/profiled.{extension}"))
    assert np.ptp(profiled) <= 2 and profiled[0] < 130
    assert "icc_profile" not in Image.open(f"out/profiled.{extension}").info


@pytest.mark.parametrize("transfer, level", [("Printing density", 0.5), ("Logarithmic", 0.5), ("Linear", 0.5),
                                             ("ITU-R 709-4", 0.7055), ("User defined", 0.7354)])
def test_dpx_transfer_is_honoured_and_kept(transfer, level):
    save_with("in.dpx", board(), "uint16", None, {"dpx:Transfer": transfer, "oiio:BitsPerSample": 10})
    pyrblur("in.dpx", "-o", "out.dpx", "-s", 6)
    assert middle(load("out.dpx")) == pytest.approx([level] * 3, abs=0.6 / 1023)
    assert (header("out.dpx")["dpx:Transfer"], header("out.dpx")["oiio:BitsPerSample"]) == (transfer, 10)


def test_floats_pass_through_but_integers_clip_with_advice():
    save("in.exr", np.full((8, 8, 3), (-2, 0.5, 1e6)))
    assert not pyrblur("in.exr", "-o", "out.exr", "-s", 2).stderr
    assert middle(load("out.exr")) == pytest.approx([-2, 0.5, 1e6], rel=1e-5)
    assert "65504" in pyrblur("in.exr", "-o", "half.exr", "-s", 2, "--depth", "half").stderr
    assert middle(load("half.exr")).tolist() == [-2, 0.5, 65504]
    warnings = pyrblur("in.exr", "-o", "out.png", "-s", 2, "--depth", 8).stderr
    assert "tonemap" in warnings and "negative" in warnings
    assert middle(shown("out.png")).tolist() == [0, 188, 255]


def test_dither_keeps_the_mean_and_repeats():
    save("in.exr", np.full((128, 128, 1), srgb_to_linear(100.3 / 255)))
    for name, threads in (("a.png", 1), ("b.png", 2)):
        pyrblur("in.exr", "-o", name, "-s", 2, "--depth", 8, "--dither", "-j", threads)
    assert shown("a.png").mean() == pytest.approx(100.3, abs=0.03)
    assert Path("a.png").read_bytes() == Path("b.png").read_bytes()


def test_nonfinite_samples_are_counted_and_left_out(backend):
    pixels = np.full((2000, 1200, 2), 0.5)
    pixels[3, 3, 0], pixels[-1, -1, 1] = np.nan, np.inf
    save("in.exr", pixels)
    assert "2 samples" in pyrblur("in.exr", "-o", "out.exr", "-s", 20, "-b", backend).stderr
    assert abs(load("out.exr") - 0.5).max() < 1e-4
    for sigma in (0, 20):
        assert "NaN" in pyrblur("in.exr", "-o", "no.exr", "-s", sigma, "--nonfinite", "error", status=1).stderr
    assert not Path("no.exr").exists()


def test_dither_is_reported_where_it_does_nothing():
    picture(np.zeros((4, 4, 3))).save("in.png")
    assert "dither has no effect" in pyrblur("in.png", "-o", "out.exr", "-s", 1, "--dither").stderr


@pytest.mark.parametrize("extension, space, level", [
    ("dpx", "linear", 0.5), ("dpx", "rec709", 0.7055), ("tga", "linear", 0.5), ("tga", "gamma:1.8", 0.5 ** (1 / 1.8)),
    ("tga", "gamma:2.6", 0.5 ** (1 / 2.6)), ("png", "linear", 0.5), ("png", "gamma:2.2", 0.5 ** (1 / 2.2))])
def test_a_curve_is_written_and_read_through_any_openimageio(extension, space, level):
    picture(board()).save("in.png")
    pyrblur("in.png", "-o", f"labelled.{extension}", "-s", 0, "--output-space", space, "--codec", "oiio")
    # The second pass shows that the first kept the label.
    pyrblur(f"labelled.{extension}", "-o", f"copy.{extension}", "-s", 0, "--codec", "oiio")
    pyrblur(f"copy.{extension}", "-o", f"out.{extension}", "-s", 6, "--codec", "oiio")
    assert middle(load(f"out.{extension}")) == pytest.approx([level] * 3, abs=0.6 / 255)
