"""glow, shadow and fill."""
import os

import numpy as np
import pytest
from PIL import Image, ImageOps

from core.testkit import header, load, peak_error, pyrblur, save, through, true_gaussian


@pytest.mark.parametrize("sigma, edge", [(1.5, "mirror"), (9, "wrap"), (12, "zero"), (20, "clamp")])
def test_glow_is_the_mean_of_three_blurs_of_the_highlights(backend, sigma, edge):
    light = np.zeros((90, 120, 3))
    light[30, 7] = (100, 50, 0.5)
    pixels = light + 0.9 * (light == 0)
    glow = through(pixels, "-s", sigma, "--strength", 0.5, "-e", edge, "-b", backend, command="glow") - pixels
    expected = sum(true_gaussian(light, sigma * scale, edge_x=edge) for scale in (1, 2, 4)) / 6
    assert peak_error(glow, expected) < 5e-3


def test_glow_of_a_moving_highlight_does_not_pulse(backend):
    pixels = np.zeros((8, 12 * 401, 1))
    places = 200 + 401 * np.arange(12)
    pixels[:, places] = 1000
    peaks = (through(pixels, "-s", 12, "-b", backend, command="glow") - pixels)[4, places, 0]
    assert np.ptp(peaks) / peaks.mean() < 0.002


def test_glow_of_a_highlight_between_pixels_does_not_pulse():
    peaks = []
    for spread in ([[1, 0], [0, 0]], [[0.5, 0.5], [0, 0]], [[0.25, 0.25], [0.25, 0.25]]):
        pixels = np.zeros((200, 200, 1))
        pixels[100:102, 100:102, 0] = 100 * np.array(spread)
        peaks.append((through(pixels, "-s", 8, command="glow") - pixels).max())
    assert np.ptp(peaks) / np.mean(peaks) < 0.01


def test_glow_threshold_is_soft():
    added = [through(np.full((4, 4, 3), value), "-s", 1, "--threshold", 2, command="glow").mean() / value - 1
             for value in (2, 2.02, 3, 4, 40)]
    assert added == pytest.approx([0, 0, 0.125, 0.25, 0.25], abs=1e-3)


def test_glow_shows_outside_a_png_cutout():
    pixels = np.zeros((40, 40, 4))
    pixels[15:25, 15:25] = (1, 0, 0, 1)
    save("in.png", pixels, "uint8")
    pyrblur("glow", "in.png", "-o", "out.png", "-s", 3, "--strength", 1)
    assert np.array_equal(load("out.png")[20, 13, :3], (1, 0, 0)) and load("out.png")[20, 13, 3] > 0.1


def test_shadow_lies_under_the_image(backend):
    pixels = np.zeros((60, 70, 4))
    pixels[20:30, :40] = (0.5, 0.25, 0, 1)
    result = through(pixels, "-s", 4, "--offset", "6,-9", "--color", "#0000ff", "--opacity", 0.5, "-b", backend,
                     command="shadow")
    cover = 0.5 * true_gaussian(np.roll(pixels[..., 3], (-9, 6), (0, 1)), 4, edge_x="zero")
    assert peak_error(result, pixels + (1 - pixels[..., 3:]) * cover * (0, 0, 1, 1)) < 1e-3


@pytest.mark.parametrize("extension", ["png", "exr", "tif"])
def test_grown_canvas_holds_the_shadow_of_an_opaque_photo(extension):
    save("in.png", np.ones((20, 30, 1)), "uint8")
    pyrblur("shadow", "in.png", "-o", f"out.{extension}", "-s", 2, "--offset", "10,0", "--grow", "--color", "0,0,0,1")
    result = load(f"out.{extension}")
    assert result.shape == (32, 46, 4) and header(f"out.{extension}").full_width == 46
    assert (result[6:26, :30] == 1).all() and result[16, 33, 3] > 0.99 and result[:, -1, 3].max() < 0.005


@pytest.mark.parametrize("orientation", range(1, 9))
def test_shadow_offset_and_masks_are_as_displayed(orientation):
    pixels = np.zeros((21, 31, 4), np.uint8)
    pixels[10, 15] = 255
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(pixels).save("in.png", exif=exif)

    def shown(name):
        return np.asarray(ImageOps.exif_transpose(Image.open(name)))[..., 3]

    pyrblur("shadow", "in.png", "-o", "out.png", "-s", 0, "--offset", "5,2", "--opacity", 1)
    y, x = np.argwhere(shown("in.png"))[0]
    assert np.argwhere(shown("out.png")).tolist() == [[y, x], [y + 2, x + 5]]

    mask = np.zeros_like(shown("in.png"))
    mask[y + 2, x + 5] = 255
    Image.fromarray(mask).save("mask.png")
    pyrblur("fill", "out.png", "--mask", "mask.png", "-o", "filled.png")
    assert np.argwhere(shown("filled.png") > 50).tolist() == [[y, x]]


def test_shadow_refuses_what_it_cannot_do():
    save("in.png", np.ones((8, 8, 3)), "uint8")
    assert "--grow" in pyrblur("shadow", "in.png", "-o", "out.png", "-s", 2, status=1).stderr
    for options in ("--color nope", "--color 255,0,0", "--color #12345", "--offset 3", "--color #0008 --opacity 1"):
        pyrblur("shadow", "in.png", "-o", "out.png", "-s", 2, *options.split(), status=2)
    assert os.listdir() == ["in.png"]


def test_fill_keeps_known_pixels_and_follows_a_gradient(backend):
    ramp = np.broadcast_to(np.linspace(0, 1, 91)[:, None], (61, 91, 3))
    pixels = np.dstack([ramp, np.ones((61, 91))]).astype(np.float32)
    hole = np.zeros((61, 91), bool)
    hole[20:40, 30:55] = True
    result = through(pixels * ~hole[..., None], "-b", backend, command="fill")
    assert np.array_equal(result[~hole], pixels[~hole]) and abs(result - pixels).max() < 0.05


def test_fill_stays_within_the_range_of_each_holes_own_rim(rng):
    pixels = np.dstack([rng.uniform(1, 2, (90, 120, 3)), np.ones((90, 120))])
    y, x = np.indices((90, 120))
    hole, neighbour = np.hypot(x - 50, y - 45) < 30, (abs(x - 86) < 4) & (abs(y - 45) < 9)
    pixels[45, 82, :3] = 30000  # on the neighbour's rim alone
    result = through(pixels * ~(hole | neighbour)[..., None], command="fill")[..., :3]
    assert 1 <= result[hole].min() and result[hole].max() <= 2 and result[neighbour].max() > 100


def test_fill_of_heights_is_a_plane_through_a_planes_rim():
    y, x = np.indices((70, 90))
    heights = (x - 2.0 * y)[..., None]
    hole = np.hypot(x - 45, y - 35) < 20
    save("mask.exr", hole)
    assert abs(through(heights * ~hole[..., None], "--mask", "mask.exr", command="fill") - heights).max() < 2


def test_one_known_pixel_fills_everything(backend):
    pixels = np.zeros((33, 700, 4))
    pixels[32, 699] = (0.1, 0.2, 0.3, 0.5)
    assert np.allclose(through(pixels, "-b", backend, command="fill"), (0.2, 0.4, 0.6, 1), atol=1e-5)


def test_masked_pixels_do_not_bleed(rng, backend):
    pixels = np.round(rng.uniform(0.4, 0.6, (40, 50, 3)) * 255) / 255
    mask = np.zeros((40, 50))
    mask[10:30, 5:20] = 1
    pixels[mask == 1] = (1, 0, 1)
    save("in.png", pixels, "uint8")
    save("mask.png", np.dstack([mask] * 3), "uint8")
    pyrblur("fill", "in.png", "--mask", "mask.png", "-o", "out.png", "-b", backend)
    result = load("out.png")
    assert np.array_equal(result[mask == 0], load("in.png")[mask == 0]) and abs(result - 0.5).max() < 0.11


def test_fill_with_nothing_to_go_on_writes_nothing():
    save("in.exr", np.zeros((8, 8, 4)))
    save("all.png", np.ones((8, 8)), "uint8")
    save("small.png", np.zeros((4, 8)), "uint8")
    for options, cause in (("", "transparent"), ("--mask all.png", "all.png covers"), ("--mask small.png", "8x4"),
                           ("--mask absent.png", "absent.png")):
        assert cause in pyrblur("fill", "in.exr", "-o", "out.exr", *options.split(), status=1).stderr
    assert not os.path.exists("out.exr")


@pytest.mark.parametrize("command", ["glow -s 3 -o out.exr", "shadow -s 3 -o out.exr", "fill -o out.exr",
                                     "tonemap -o out.exr", "dof -s 3 --focus 1 --depth-map A -o out.exr",
                                     "split -s 3 --detail out.exr", "pyramid --count 1 -o out{level}.exr"])
def test_effects_share_the_nan_and_memory_rules(command):
    pixels = np.ones((300, 400, 4))
    pixels[5, 5, 1] = np.inf
    save("in.exr", pixels)
    name, *options = command.split()
    assert "--max-memory" in pyrblur(name, "in.exr", *options, "--max-memory", "1M", status=1).stderr
    pyrblur(name, "in.exr", *options, "--nonfinite", "error", status=1)
    assert os.listdir() == ["in.exr"]
    assert "infinit" in pyrblur(name, "in.exr", *options).stderr
    result = load("out0.exr" if name == "pyramid" else "out.exr")
    assert np.ptp(result[..., 1]) < 1e-3


def test_shadow_far_outside_the_picture_costs_nothing(rng):
    pixels = np.float32(rng.random((8, 8, 4)))
    options = "-s 2 --offset 1000000,-1000000 --color Red --max-memory 100M".split()
    assert np.allclose(through(pixels, *options, command="shadow"), pixels, rtol=0, atol=1e-6)


def test_what_an_effect_leaves_out_is_reported():
    save("in.exr", np.ones((8, 8, 4)), channels=("R", "G", "B", "Z"))
    assert "left out" in pyrblur("shadow", "in.exr", "-o", "out.exr", "-s", 1, "--grow").stderr
    save("black.png", np.zeros((8, 8)), "uint8")
    assert "black.png is all black" in pyrblur("fill", "in.exr", "-o", "out.exr", "--mask", "black.png").stderr
    save("in.exr", np.ones((8, 8, 4)))
    assert "--channels" in pyrblur("fill", "in.exr", "-o", "out.exr", "--channels", "R,G,B").stderr


def test_fill_keeps_known_pixels_beside_the_largest_floats(rng):
    pixels = np.ones((20, 20, 4), np.float32)
    pixels[..., :3] = np.finfo(np.float32).max
    known = rng.random((20, 20)) < 0.5
    result = through(pixels * known[..., None], command="fill")
    assert np.isfinite(result).all() and np.array_equal(result[known], pixels[known])
