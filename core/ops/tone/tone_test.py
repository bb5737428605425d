"""split and tonemap."""
import colorsys
import re
from pathlib import Path

import numpy as np
import pytest

from core.testkit import header, load, peak_error, pyrblur, save, through, true_gaussian

SCENE = Path(__file__).resolve().parents[3] / "testdata/scene.exr"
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


@pytest.mark.parametrize("sigma", [2, 16])
@pytest.mark.parametrize("stops", [3, 4, 12])
def test_edge_aware_detail_has_no_halo(sigma, stops):
    y, x = np.indices((150, 150))
    for shape in (x > 70, (x > 70) & (y > 70), np.hypot(x - 75, y - 75) < 40):
        assert abs(np.log2(split(np.exp2(stops * shape)[..., None], "-s", sigma, "--edge-aware")[1])).max() < 0.1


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
    metered = re.search(r"--fixed-exposure \S+ --compress .*",
                        pyrblur("tonemap", "in.exr", "-o", "x.png", "--operator", operator, "-v").stderr)
    assert peak_error(shown(1, *metered[0].split()), shown(1)) < 1e-3


@pytest.mark.parametrize("operator", OPERATORS)
def test_each_control_does_its_job(operator):
    def shown(*options):
        return through(window_frame(0.25) * (1, 0.8, 0.6), "--operator", operator, "--depth", "float", *options,
                       *([] if "--black" in options else ["--black", 0]), command="tonemap")

    plain = shown()
    fixed = ("--fixed-exposure", 0.1)
    assert shown(*fixed, "--black", 0.3)[:, :50].mean() < 0.5 * shown(*fixed)[:, :50].mean()
    assert shown(*fixed, "--white", 1)[:, 150:].mean() > shown(*fixed)[:, 150:].mean() + 0.01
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


def test_metered_picture_has_blacks_whites_and_a_usual_brightness(rng):
    stops = true_gaussian(rng.normal(size=(200, 300, 1)), 6) + 0.03 * rng.normal(size=(200, 300, 1))
    save("in.exr", np.exp2(1.5 * stops / stops.std()) * (1, 1, 1))
    pyrblur("tonemap", "in.exr", "-o", "out.png")
    codes = 255 * load("out.png")
    darkest, brightest = np.percentile(codes, (1, 99))
    assert darkest < 28 and brightest > 225 and abs(codes.mean() - 116) < 5 and (codes > 253.5).mean() < 0.01


def test_night_stays_dark(rng):
    night = np.exp2(rng.normal(0, 0.3, (100, 150, 1)))
    night[::20, ::20] = 2000
    save("in.exr", night)
    pyrblur("tonemap", "in.exr", "-o", "out.png")
    assert np.median(255 * load("out.png")) < 70 and load("out.png").max() == 1


def test_fixed_exposure_keeps_the_first_releases_curve():
    light = np.array([0.01, 0.18, 0.5, 1, 4, 100])
    shown = through(light[None, :, None], "--fixed-exposure", 0.18, "--compress", 0, "--depth", "float",
                    command="tonemap")
    assert np.allclose(shown.ravel(), np.where(light > 0.5, 1 - 0.25 / light, light), rtol=1e-4)


@pytest.mark.parametrize("operator", OPERATORS)
@pytest.mark.parametrize("options", [[], ["--fixed-exposure", 0.18, "--compress", 0.9]])
@pytest.mark.parametrize("radius", [3, 14])
def test_a_sun_is_white(operator, options, radius):
    is_sun = np.hypot(*(np.indices((128, 128)) - 64)) < radius
    save("in.exr", np.where(is_sun[..., None], (16000, 11000, 6000), 0.18))
    pyrblur("tonemap", "in.exr", "-o", "out.png", "--operator", operator, *options)
    assert 255 * load("out.png")[is_sun].min() >= 245


def test_light_with_no_alpha_at_all_is_shown_and_an_empty_frame_is_not(rng):
    pixels = np.float32(rng.random((20, 30, 4)) * (1, 1, 1, 0))
    save("in.exr", pixels)
    assert "alpha is zero" in pyrblur("tonemap", "in.exr", "-o", "shown.exr", "--depth", "float").stderr
    opaque = through(pixels[..., :3], "--depth", "float", command="tonemap")
    assert np.allclose(load("shown.exr"), np.dstack([opaque, np.ones((20, 30))]), atol=1e-5)
    assert through(0 * pixels, command="tonemap").max() == 0


def test_meter_all_gives_every_frame_one_look_however_the_work_is_cut(rng):
    scene = np.exp2(rng.uniform(-3, 3, (24, 24, 3)))
    for frame in range(5):
        save(f"in.{frame}.exr", scene * 2 ** frame)
    Path("in.5.exr").write_bytes(b"damaged")

    def looks(*options, status=0):
        said = pyrblur("tonemap", "in.#.exr", "-o", "out/#.png", "-v", "--meter", "all", *options, status=status).stderr
        return re.findall(r"--fixed-exposure .*", said)

    shard, rest = looks("--shard", "1/2", status=1), looks("--skip-existing", status=1)
    assert shard + rest == 5 * shard[:1]
    assert shard[0].split()[1] in pyrblur("tonemap", "in.2.exr", "-o", "x.png", "-v").stderr
    assert (np.diff([load(f"out/{frame}.png").mean() for frame in range(5)]) > 0.01).all()


def test_meter_all_takes_a_streams_first_frames_and_says_if_more_follow(rng):
    scene = rng.uniform(10, 80, (16, 16, 3))
    frames = [b"P6 16 16 255\n" + np.uint8(scale * scene).tobytes() for scale in (1, 2, 3)]
    assert "metered" not in pyrblur("tonemap", "-", "-o", "all.#.png", "--meter", "all", stdin=b"".join(frames)).stderr
    pyrblur("tonemap", "-", "-o", "each.#.png", stdin=b"".join(frames))
    assert load("all.1.png").mean() + 0.1 < load("each.2.png").mean() < load("all.3.png").mean() - 0.1
    longer = pyrblur("tonemap", "-", "-o", "-", "--format", "ppm", "--meter", "all", stdin=6 * b"".join(frames))
    assert "first 16 frames" in longer.stderr and longer.stdout.count(b"P6\n") == 18


def test_a_subject_on_a_black_ground_is_no_sun(rng):
    is_subject = np.hypot(*(np.indices((100, 100)) - 50)) < 12
    save("in.exr", np.where(is_subject, rng.uniform(0.15, 0.35, (100, 100)), 1e-7))
    pyrblur("tonemap", "in.exr", "-o", "out.png")
    shown = load("out.png")
    assert (shown[is_subject] == 1).mean() < 0.1 and shown[~is_subject].mean() < 0.2 * shown[is_subject].mean()


@pytest.mark.parametrize("stops", [6, 10, 13])
@pytest.mark.parametrize("column", [201, 250])
def test_metering_adds_no_halo_between_plain_areas(stops, column):
    save("in.exr", np.exp2(stops * (np.arange(512) >= column) + 0.25 * (np.indices((64, 512)).sum(0) % 2)) / 20)
    pyrblur("tonemap", "in.exr", "-o", "out.png")
    assert max(np.ptp(side) for side in np.split(load("out.png")[..., 0].mean(0), [column])) < 0.03
