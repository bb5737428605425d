"""resize, blur --grow and --background, with what follows a picture's size."""
import numpy as np
import pytest
import tifffile
from PIL import Image

from core.io.formatkit import save_with
from core.testkit import header, load, peak_error, pyrblur, through, true_gaussian


def resized(pixels, to, *options):
    return through(pixels, "--to", to, *options, command="resize")


@pytest.mark.parametrize("to, fit, size", [
    ("30x", "inside", (30, 20)), ("x10", "cover", (15, 10)), ("30x30", "inside", (30, 20)),
    ("30x30", "cover", (30, 30)),
    ("30x31", "exact", (30, 31)), ("250%", "inside", (150, 100)), ("0.01%", "inside", (1, 1))])
def test_sizes_and_a_flat_picture(backend, to, fit, size):
    result = resized(np.full((40, 60, 3), 0.3), to, "--fit", fit, "-b", backend)
    assert result.shape[1::-1] == size and np.abs(result - 0.3).max() < 1e-5


@pytest.mark.parametrize("width", [37, 100, 171, 950])
def test_a_wave_keeps_its_place_and_its_strength(backend, width):
    def wave(count):
        return np.tile(1 + 0.2 * np.cos((np.arange(count) + 0.5) / count * np.pi * 10), (3, 1))[..., None]
    assert np.abs(resized(wave(400), f"{width}x3", "--fit", "exact", "-b", backend) - wave(width)).max() < 0.01


def test_detail_that_is_too_fine_vanishes():
    stripes = np.tile(1 + np.cos(np.arange(1000) * 2 * np.pi / 5.5), (4, 1))
    assert np.abs(resized(stripes, "200x4", "--fit", "exact")[:, 4:-4] - 1).max() < 0.01


@pytest.mark.parametrize("to", ["37%", "260%"])
def test_a_sun_leaves_no_dark_ring_and_keeps_its_light(to):
    sky = np.full((100, 100, 3), 0.1)
    sky[48:51, 48:51] = 6e4
    result = resized(sky, to)
    assert result.min() > 0.05 and result.mean() == pytest.approx(sky.mean(), rel=0.01)


def test_light_is_averaged_and_hidden_colour_is_not():
    pixels = np.zeros((32, 32, 4), np.uint8)
    pixels[:, ::4], pixels[:, 1::4], pixels[:, 2::4] = (255, 255, 255, 255), (0, 0, 0, 255), (255, 0, 0, 0)
    Image.fromarray(pixels).save("in.png")
    pyrblur("resize", "in.png", "-o", "out.png", "--to", "1x")
    assert np.abs(np.asarray(Image.open("out.png"))[0, 0].astype(int) - (188, 188, 188, 128)).max() <= 1


def test_data_takes_the_nearest_sample_and_windows_follow(rng):
    pixels = rng.random((30, 60, 4)).astype(np.float32)
    save_with("in.exr", pixels, "float", ["R", "G", "B", "Z"], x=30, y=60, full_width=150, full_height=120)
    pyrblur("resize", "in.exr", "-o", "out.exr", "--to", "50x")
    spec = header("out.exr")
    assert (spec.full_width, spec.full_height) == (50, 40) and spec.width < 30
    depth = load("out.exr")[20 - spec.y:30 - spec.y, 10 - spec.x:30 - spec.x, 3]
    assert np.array_equal(depth, pixels[1::3, 1::3, 3])


def test_the_size_is_as_displayed_and_the_tags_follow():
    exif = Image.Exif()
    exif[274] = 6
    Image.new("RGB", (80, 40)).save("in.jpg", exif=exif, dpi=(300, 300))
    pyrblur("resize", "in.jpg", "-o", "out.jpg", "--to", "20x")
    result = Image.open("out.jpg")
    assert (result.size, result.info["dpi"], result.getexif()[274]) == ((40, 20), (150, 150), 6)


@pytest.mark.parametrize("raster_type, corner", [(1, (1200, 5000)), (2, (1215, 4970))])
def test_georeferencing_follows(raster_type, corner):
    tags = [(33550, "d", 3, (10, 20, 0)), (33922, "d", 6, (0, 0, 0, 1000, 5000, 0)),
            (34735, "H", 8, (1, 1, 0, 1, 1025, 0, 1, raster_type))]
    tifffile.imwrite("in.tif", np.ones((40, 80), np.float32), extratags=tags, resolution=(300, 300))
    pyrblur("resize", "in.tif", "-o", "out.tif", "--to", "10x10", "--fit", "cover")
    found = tifffile.TiffFile("out.tif").pages[0].tags
    assert found[33550].value == (40, 80, 0) and found[33922].value == (0, 0, 0, *corner, 0)
    assert found[282].value[0] / found[282].value[1] == 75


def test_grow_holds_the_whole_blur(rng, backend):
    pixels = rng.random((20, 30, 4))
    expected = true_gaussian(np.pad(pixels, ((6, 6), (12, 12), (0, 0))), 4, 2, "zero")
    assert peak_error(through(pixels, "-s", "4x2", "--grow", "-b", backend), expected) < 1e-3


@pytest.mark.parametrize("sigma", [0, 1])
def test_background_shows_through_in_linear_light(sigma):
    Image.new("LA", (8, 8), (0, 128)).save("in.png")
    assert pyrblur("in.png", "-o", "out.ppm", "-s", sigma, "--background", "#ff8000").stderr == ""
    assert Image.open("out.ppm").getpixel((3, 3)) == (187, 92, 0)
    assert "--background" in pyrblur("in.png", "-o", "out.ppm", "-s", sigma).stderr


def test_alpha_that_hides_nothing_is_dropped_quietly():
    Image.new("RGBA", (8, 8), (9, 9, 9, 255)).save("in.png")
    assert pyrblur("in.png", "-o", "out.jpg", "-s", 5).stderr == ""


def test_highpass_of_integers_is_about_middle_grey(rng):
    stored = rng.integers(100, 140, (30, 40, 3), np.uint8)
    Image.fromarray(stored).save("in.png")
    pyrblur("highpass", "in.png", "-o", "out.png", "-s", 3)
    assert np.abs(load("out.png") * 255 - (stored - true_gaussian(stored, 3) + 127.5)).max() < 0.6
    pyrblur("highpass", "in.png", "-o", "out.exr", "-s", 3, "--depth", "float")
    assert np.abs(load("out.exr") * 255 - (stored - true_gaussian(stored, 3))).max() < 0.01


@pytest.mark.parametrize("shape, inside", [((60, 20, 3), np.s_[:, 20:30]), ((20, 100, 3), np.s_[10:20, :])])
@pytest.mark.parametrize("options, sigma", [([], 1.2), (["--pad-blur", "5"], 5)])
def test_padding_is_a_blurred_copy_that_covers_the_box(rng, backend, shape, inside, options, sigma):
    pixels = rng.random(shape)
    expected = true_gaussian(resized(pixels, "50x30", "--fit", "cover"), sigma)
    expected[inside] = resized(pixels, "50x30")
    assert peak_error(resized(pixels, "50x30", "--fit", "pad", *options, "-b", backend), expected) < 2e-3


def test_max_pixels_bounds_a_result():
    Image.new("RGB", (10, 10)).save("in.png")
    pyrblur("resize", "in.png", "-o", "out.png", "--to", "20x", "--max-pixels", 400)
    for words in (["resize", "--to", "21x"], ["blur", "-s", 5, "--grow"]):
        assert "--max-pixels" in pyrblur(*words, "in.png", "-o", "big.png", "--max-pixels", 400, status=1).stderr
