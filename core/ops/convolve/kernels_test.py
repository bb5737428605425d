"""lens, motion, convolve, blur --angle and glow --kernel."""
import json

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, signal

from core.io.formatkit import save_with, shown
from core.testkit import header, load, peak_error, pyrblur, save


def response(radius, *words):
    """What a point becomes, and each pixel's place from it, with y up."""
    point = np.zeros((2 * radius + 1,) * 2)
    point[radius, radius] = 1
    save("point.exr", point)
    pyrblur(*words, "point.exr", "-o", "out.exr")
    down, right = np.mgrid[-radius:radius + 1, -radius:radius + 1]
    return load("out.exr")[..., 0], right - 1j * down


def turn(degrees):
    return np.exp(1j * np.radians(degrees))


@pytest.mark.parametrize("long, short, angle", [(1.6, 1.5, 45), (9, 1.5, 20), (25, 8, -70), (7, 2, 90), (7, 2, 180)])
def test_a_gaussian_at_an_angle(long, short, angle):
    result, place = response(int(6 * long), "blur", "-s", f"{long}x{short}", "--angle", angle)
    place = place / turn(angle)
    expected = np.exp(-(place.real / long) ** 2 / 2 - (place.imag / short) ** 2 / 2)
    assert abs(result - expected / expected.sum()).max() < (1e-5 if angle % 90 else 1e-3) * result.max()


@pytest.mark.parametrize("radius, blades, angle", [(3, 0, 0), (40.5, 0, 0), (30, 3, 25), (30, 7, 25), (3, 4, 45),
                                                   (8, 3, 90)])
def test_an_aperture_is_flat_and_has_its_corner_at_the_angle(radius, blades, angle):
    result, place = response(45, "lens", "--radius", radius, "--angle", angle, *["--blades", blades] * bool(blades))
    beyond, area = abs(place) - radius, np.pi * radius ** 2
    if blades:
        sides = [(place / turn(angle + 360 * (side + 0.5) / blades)).real for side in range(blades)]
        beyond = np.max(sides, 0) - radius * np.cos(np.pi / blades)
        area = blades / 2 * radius ** 2 * np.sin(2 * np.pi / blades)
    assert abs(result[beyond < -0.75] * area - 1).max() < 2e-3 and not result[beyond > 0.75].any()
    assert result.sum() == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("length, angle", [(9, 0), (9, 135), (100, 90), (100, 33)])
def test_motion_is_an_even_line(backend, length, angle):
    result, place = response(55, "motion", "--length", length, "--angle", angle, "-b", backend)
    place = place / turn(angle)
    assert result.sum() == pytest.approx(1, abs=1e-5) and abs((result * place).sum()) < 1e-4
    assert (result * place.real ** 2).sum() == pytest.approx(length ** 2 / 12 + 1 / 6, abs=0.03)
    assert (result * place.imag ** 2).sum() < 0.2


@pytest.mark.parametrize("words", ["lens --radius 0", "lens --radius 0.01", "motion --length 0"])
def test_nothing_wide_changes_nothing(words):
    result, place = response(3, *words.split())
    assert np.array_equal(result, place == 0)


def test_a_coloured_kernel_keeps_each_colours_light_and_alpha_takes_the_mean(rng):
    pixels, kernel = rng.random((30, 40, 4)), rng.random((5, 8, 3)) * (1, 2, 9)
    save("in.exr", pixels)
    save("k.exr", kernel)
    pyrblur("convolve", "in.exr", "--kernel", "k.exr", "-o", "out.exr")
    planes = [*np.moveaxis(kernel, 2, 0), kernel.mean(2)]
    expected = np.dstack([ndimage.convolve(pixels[..., c], plane / plane.sum()) for c, plane in enumerate(planes)])
    assert peak_error(load("out.exr"), expected) < 1e-6


def test_a_kernel_is_read_as_stored_and_the_picture_as_displayed(rng):
    kernel = rng.integers(0, 255, (4, 6), "u1")
    Image.fromarray(kernel).save("k.png")
    stored = rng.integers(0, 255, (20, 30, 3), "u1")
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[274] = orientation
        Image.fromarray(stored).save("in.png", exif=exif)
        pyrblur("convolve", "in.png", "--kernel", "k.png", "-o", "out.png", "--encoded", "-e", "wrap")
        expected = ndimage.convolve(shown("in.png") * 1.0, kernel[..., None] / kernel.sum(), mode="wrap")
        assert abs(shown("out.png") - expected).max() < 0.6, orientation


@pytest.mark.parametrize("weights, cause", [([[0, 0]], "is empty"), ([[1, np.nan]], "NaN"),
                                            ([[0.1, -0.3, 0.2]], "sums to zero")])
def test_a_bad_kernel_is_named_and_nothing_is_written(tmp_path, weights, cause):
    save("in.exr", np.ones((9, 9)))
    save("k.exr", np.array(weights))
    message = pyrblur("convolve", "in.exr", "--kernel", "k.exr", "-o", "out.exr", status=1).stderr
    assert "k.exr" in message and cause in message and not (tmp_path / "out.exr").exists()


def test_a_tinted_kernel_may_lack_a_colour():
    save("in.exr", np.ones((9, 9, 3)))
    save("k.exr", np.full((3, 3, 3), (1, 0.5, 0)))
    pyrblur("convolve", "in.exr", "--kernel", "k.exr", "-o", "out.exr")
    assert abs(load("out.exr") - (1, 1, 0)).max() < 1e-6


@pytest.mark.parametrize("channels", [1, 4])
def test_weights_can_be_taken_as_they_are_and_alpha_stays(rng, channels):
    pixels = rng.random((9, 12))
    save("in.exr", np.dstack([pixels, pixels, pixels, np.ones_like(pixels)])[..., :channels])
    save("k.exr", np.array([[2, 0, -2]]))
    pyrblur("convolve", "in.exr", "--kernel", "k.exr", "--no-normalize", "-o", "out.exr")
    assert abs(load("out.exr")[..., 0] - ndimage.convolve(pixels, [[2, 0, -2]])).max() < 1e-6
    assert abs(load("out.exr")[..., 3:] - 1).max(initial=0) < 1e-6


def test_a_region_takes_only_its_own_light_and_nan_is_left_out():
    pixels = np.full((60, 80, 3), 0.25)
    pixels[:, 40:], pixels[30, 20] = 100, np.nan
    save("in.exr", pixels)
    pyrblur("lens", "in.exr", "--radius", 12, "--region", "40x60+0+0", "-o", "out.exr")
    assert peak_error(load("out.exr")[:, :40], np.full((60, 40, 3), 0.25)) < 1e-6
    assert (load("out.exr")[:, 40:] == 100).all()


def test_a_data_window_grows_by_the_kernels_reach():
    save_with("in.exr", np.ones((4, 4, 3), "f4"), "float", x=100, y=90, full_width=300, full_height=200)
    pyrblur("lens", "in.exr", "--radius", 20, "-o", "out.exr")
    assert load("out.exr").sum() == pytest.approx(48, rel=1e-5) and header("out.exr").width < 50


def test_a_grown_canvas_holds_a_turned_blur():
    save("in.exr", np.ones((4, 4, 4)))
    pyrblur("in.exr", "-s", "12x2", "--angle", 80, "--grow", "-o", "out.exr")
    assert load("out.exr").sum() == pytest.approx(64, rel=0.01) and header("out.exr").width < 25


def test_glow_by_a_kernel_in_a_chain(rng):
    pixels, kernel = np.full((400, 50, 3), 0.5), rng.random((15, 15))
    pixels[rng.integers(0, 400, 30), rng.integers(0, 50, 30)] = 1000
    save("in.exr", pixels)
    save("k.exr", kernel)
    pyrblur("glow", "in.exr", "--kernel", "k.exr", "-e", "zero", "--then", "lens", "--radius", 0.01, "-o", "out.exr")
    glow = signal.convolve(pixels * (pixels > 1), kernel[..., None] / kernel.sum(), "same")
    assert abs(load("out.exr") / (pixels + glow / 4) - 1).max() < 1e-5


@pytest.mark.parametrize("words, way, runs_on", [("motion --length 30", "separable", "gpu"),
                                                 ("lens --radius 3", "direct", "cpu"),
                                                 ("lens --radius 30", "Fourier", "cpu")])
def test_the_way_is_named_and_no_pixel_depends_on_the_threads(rng, words, way, runs_on):
    save("in.exr", rng.random((300, 900)))
    result = pyrblur(*words.split(), "in.exr", "-o", "out.exr", "-v", "-b", "gpu", "--json")
    assert result.stderr.count(way) == 1 and json.loads(result.stdout)["backend"] == runs_on
    for threads in (1, 3):
        pyrblur(*words.split(), "in.exr", "-o", f"{threads}.exr", "-j", threads, "-b", "cpu")
    assert np.array_equal(load("1.exr"), load("3.exr"))


@pytest.mark.parametrize("line", ["lens", "lens --radius 3 --blades 2", "motion --length 3x4", "convolve",
                                  "lens --radius 3 -e latlong", "glow -s 3 --kernel k.exr",
                                  "blur -s 3x1 --angle 9 -m iir"])
def test_usage_errors(line):
    save("in.exr", np.ones((9, 9)))
    pyrblur(*line.split(), "in.exr", "-o", "out.exr", status=2)
