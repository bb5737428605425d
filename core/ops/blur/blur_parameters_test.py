"""Sizes and edges mean what the user sees, whatever the file's orientation and windows."""
import numpy as np
import OpenImageIO as oiio
import pytest

from core.testkit import header, load, peak_error, pyrblur, save, through, true_gaussian


@pytest.mark.parametrize("options, x, y", [("-s 5x0", 5, 0), ("-w 11.7741x4.70964", 5, 2), ("-s 10%x2", 4, 2)])
def test_each_form_of_size(rng, options, x, y):
    pixels = rng.random((40, 60, 3))
    assert peak_error(through(pixels, *options.split()), true_gaussian(pixels, x, y)) < 1e-3


def test_levels_default_to_quasi_and_may_differ_by_axis(rng):
    pixels = rng.random((40, 60, 1))
    assert np.array_equal(through(pixels, "-l", 2), through(pixels, "-l", 2, "-f", "13,19,19,13"))
    assert peak_error(through(through(pixels, "-l", "3x0"), "-l", "0x1"), through(pixels, "-l", "3x1")) < 1e-5


@pytest.mark.parametrize("orientation", [1, 4, 5, 8])
def test_sizes_and_edges_follow_the_displayed_axes(rng, orientation):
    pixels = rng.random((40, 60, 3))
    save("in.tif", pixels, attributes={"Orientation": orientation})
    pyrblur("in.tif", "-o", "out.tif", "-s", "6x2", "-e", "wrap:zero")
    stored = (2, 6, "zero", "wrap") if orientation >= 5 else (6, 2, "wrap", "zero")
    assert peak_error(load("out.tif"), true_gaussian(pixels, *stored)) < 1e-3


def save_window(path, patch, x, y, width, height):
    spec = oiio.ImageSpec(patch.shape[1], patch.shape[0], patch.shape[2], "float")
    spec.x, spec.y, spec.full_width, spec.full_height = x, y, width, height
    output = oiio.ImageOutput.create(path)
    assert output.open(path, spec) and output.write_image(patch) and output.close()


def on_display(path):
    spec = header(path)
    pixels = np.zeros((spec.full_height, spec.full_width, spec.nchannels))
    pixels[spec.y:spec.y + spec.height, spec.x:spec.x + spec.width] = load(path)
    return pixels


@pytest.mark.parametrize("options", ["-s 3", "-s 1% -e wrap", "-s 3 -e clamp", "-l 2.5", "-l 3 -f box2 -e wrap"])
@pytest.mark.parametrize("x, y", [(203, 157), (0, 288)])
def test_a_small_data_window_blurs_as_the_whole_canvas_does(rng, options, x, y):
    save_window("patch.exr", rng.random((12, 10, 3), np.float32), x, y, 400, 300)
    pyrblur("patch.exr", "-o", "soft.exr", *options.split())
    assert peak_error(on_display("soft.exr"), through(on_display("patch.exr"), *options.split())) < 1e-4


def test_a_vast_display_window_costs_nothing(rng):
    save_window("patch.exr", rng.random((12, 10, 3), np.float32), 30000, 20000, 60000, 60000)
    pyrblur("patch.exr", "-o", "soft.exr", "-s", 3, "--max-memory", "64M")
    assert header("soft.exr").width < 100 and load("soft.exr").sum() == pytest.approx(load("patch.exr").sum(), 1e-4)


def test_percentage_is_judged_on_the_image_itself(rng):
    pixels = rng.random((400, 400, 1))
    assert np.array_equal(through(pixels, "-s", "0.25%", "-m", "iir"), through(pixels, "-s", 1, "-m", "iir"))
    assert "sigma 0.5" in pyrblur("in.exr", "-o", "out.exr", "-s", "0.1%", "-m", "iir", status=1).stderr
