"""split and tonemap."""
import colorsys
import re
from pathlib import Path

import numpy as np
import pytest

from testkit import header, load, peak_error, pyrblur, save, through, true_gaussian

SCENE = Path(__file__).resolve().parents[2] / "testdata/scene.exr"
OPERATORS = ["laplacian", "base-detail", "reinhard"]


def split(pixels, *options):
    save("in.exr", pixels)
    pyrblur("split", "in.exr", "--base", "b.exr", "--detail", "d.exr", *options)
    return load("b.exr"), load("d.exr")


def window_frame(texture_stops):
    """Ten stops at column 100, under a fine texture."""
    light = np.where(np.arange(200) < 100, 0.05, 50) * np.exp2(texture_stops * (np.indices((96, 200)).sum(0) % 2 - 0.5))
    return np.dstack([light] * 3)


def test_base_is_the_blurred_log_luminance(rng, backend):
    pixels = np.exp2(rng.uniform(-6, 8, (50, 70, 3)))
    base, detail = split(pixels, "-s", "9x3", "-b", backend)
    expected = true_gaussian(np.log2(pixels @ (0.2126, 0.7152, 0.0722)), 9, 3)
    assert abs(np.log2(base) - expected).max() < 1e-3
    assert np.allclose(base * detail, pixels, rtol=1e-6)


@pytest.mark.parametrize("options", [[], ["--edge-aware"], ["-e", "zero"], ["-e", "latlong"]])
def test_black_negative_and_nan_give_finite_layers(rng, backend, options):
    pixels = rng.uniform(-1, 1, (40, 80, 3))
    pixels[:20, :30] = 0
    pixels[30, 60] = np.nan
    base, detail = split(pixels, "-s", 2, "-b", backend, *options)
    assert np.isfinite(detail).all() and (base > 0).all()
    known = np.isfinite(pixels)
    assert np.allclose((base * detail)[known], pixels[known], rtol=1e-6)


def test_edge_aware_base_keeps_the_edge_and_drops_the_texture(backend):
    base, _ = split(window_frame(0.2), "-s", 6, "--edge-aware", "-b", backend)
    stops = np.log2(base / window_frame(0)[..., :1])
    assert abs(stops).max() < 0.25 and stops[:, :50].std() < 0.005


def test_transparent_pixels_do_not_darken_the_base(backend):
    pixels = np.zeros((30, 60, 4))
    pixels[:, :30] = (1, 1, 1, 0.5)
    base, detail = split(pixels, "-s", 5, "-b", backend)
    assert np.allclose(base[:, :30], 2, rtol=1e-4) and np.array_equal(detail[..., 3], pixels[..., 3])


def test_layers_are_float_for_each_size(rng):
    save("in.png", rng.random((20, 30, 3)), "uint8")
    pyrblur("split", "in.png", "-s", 1, "-s", 6, "--base", "b{size}.exr", "--detail", "d{size}.tif")
    assert {str(header(name).format) for name in ("b1.exr", "b6.exr", "d1.tif", "d6.tif")} == {"float"}
    assert load("b1.exr").std() > 2 * load("b6.exr").std()
    assert np.allclose(load("b1.exr") * load("d1.tif"), load("b6.exr") * load("d6.tif"), rtol=1e-5)


@pytest.mark.parametrize("operator", OPERATORS)
def test_tonemap_keeps_hue_and_range(backend, operator):
    colour = np.array([1, 0.4, 0.1])
    shown = through(np.exp2(np.linspace(-8, 8, 120))[None, :, None] * np.ones((30, 1, 1)) * colour,
                    "--operator", operator, "-b", backend, "--depth", "float", command="tonemap")
    assert shown.min() >= 0 and shown.max() <= 1
    hues = [colorsys.rgb_to_hsv(*pixel)[0] for pixel in shown[15]]
    assert np.allclose(hues, colorsys.rgb_to_hsv(*colour)[0], atol=1e-3)
    assert (np.diff(shown[15, :100, 1]) > 0).all()  # further right, the mirrored border is a ridge of light


def test_default_tonemap_has_no_halo_and_keeps_texture(backend):
    save("in.exr", window_frame(0.25))
    pyrblur("tonemap", "in.exr", "-o", "out.png", "--depth", 16, "-b", backend)
    shown = load("out.png")[..., 1]
    for side in (shown[:, :100], shown[:, 100:]):
        assert np.ptp(side.mean(0)) < 0.03 and side.std(0).min() > 0.004 and 0.1 < side.mean() < 0.95


@pytest.mark.parametrize("operator", OPERATORS)
def test_metering_cancels_the_scene_brightness_and_fixed_exposure_does_not(operator):
    scene = load(SCENE)[::2, ::2, :3]

    def shown(scale, *options):
        return through(scale * scene, "--operator", operator, "--depth", "float", *options, command="tonemap")

    assert peak_error(shown(64), shown(1)) < 1e-3
    assert shown(4, "--fixed-exposure", 1).mean() > 1.2 * shown(1, "--fixed-exposure", 1).mean()
    metered = re.search(r"--fixed-exposure \S+ --compress \S+",
                        pyrblur("tonemap", "in.exr", "-o", "x.png", "--operator", operator, "-v").stderr)
    assert peak_error(shown(1, *metered[0].split()), shown(1)) < 1e-3


@pytest.mark.parametrize("operator", OPERATORS)
def test_each_control_does_its_job(operator):
    def shown(*options):
        return through(window_frame(0.25) * (1, 0.8, 0.6), "--operator", operator, "--depth", "float", *options,
                       command="tonemap")

    plain = shown()
    assert shown("--exposure", 1)[:, :50].mean() == pytest.approx(2 * plain[:, :50].mean(), rel=0.05)
    assert np.log2(shown("--detail", 2)[:, :50, 1]).std(0).mean() == pytest.approx(0.25, rel=0.05)
    assert np.ptp(shown("--saturation", 0), axis=2).max() < 1e-6
    assert shown("--compress", 0.9)[:, 150:].mean() < shown("--compress", 0.1)[:, 150:].mean()


def test_tonemap_of_awkward_images(backend):
    for pixels in (np.zeros((9, 9, 3)), np.full((1, 1, 1), 3e38), np.full((2, 37, 3), -1), np.full((5, 4, 4), np.nan)):
        for operator in OPERATORS:
            shown = through(pixels, "--operator", operator, "-b", backend, command="tonemap")
            assert shown.shape == pixels.shape and shown.min() >= 0 and shown.max() <= 1


def test_tonemap_pipes_a_png_without_the_depth_channel():
    result = pyrblur("tonemap", "-", "-o", "-", stdin=SCENE.read_bytes())
    Path("out.png").write_bytes(result.stdout)
    assert result.stderr == "" and str(header("out.png").format) == "uint8" and load("out.png").shape[2] == 3


@pytest.mark.parametrize("scale", [1e-8, 1e-20])
def test_dim_picture_is_treated_like_a_bright_one(rng, scale):
    pixels = np.exp2(4 * rng.random((30, 40, 1)))
    assert abs(through(pixels * scale, command="tonemap") - through(pixels, command="tonemap")).max() < 2e-3
    save("in.exr", pixels * scale)
    pyrblur("split", "in.exr", "-s", 3, "--base", "base.exr")
    assert peak_error(load("base.exr") / scale, np.exp2(true_gaussian(np.log2(pixels), 3))) < 1e-3
