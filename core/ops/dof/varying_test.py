"""blur --map and dof."""
import os

import numpy as np
import pytest
from PIL import Image

from core.testkit import load, peak_error, pyrblur, save, through, true_gaussian


def by_map(pixels, amounts, *options):
    save("map.exr", amounts)
    return through(pixels, "--map", "map.exr", *options)


@pytest.mark.parametrize("edge", ["mirror", "clamp", "wrap", "zero"])
def test_map_of_0_and_1_gives_the_input_and_the_blur(rng, backend, edge):
    pixels = rng.random((210, 420, 2))
    pixels[:50, -30:] = 9
    amounts = np.broadcast_to(np.arange(420) >= 200, (210, 420))
    result = by_map(pixels, amounts, "-s", "37x14", "-e", edge, "-b", backend)
    assert np.array_equal(result[:, :200], np.float32(pixels[:, :200]))
    assert peak_error(result[:, 200:], true_gaussian(pixels, 37, 14, edge)[:, 200:]) < 2e-3


def test_width_follows_a_ramp_without_bands(backend):
    pixels = np.zeros((301, 600, 1))
    pixels[150] = 1
    amounts = np.broadcast_to(np.linspace(0.05, 1.5, 600), (301, 600))
    result = by_map(pixels, amounts, "-s", 16, "-b", backend)[..., 0]
    widths = np.sqrt(((np.arange(301) - 150) ** 2) @ result)
    assert np.allclose(widths, 16 * amounts[0], rtol=0.003) and np.allclose(result.sum(0), 1, rtol=1e-3)
    assert (np.diff(result[150]) < 0).all()
    assert np.allclose(result[150] * widths * np.sqrt(2 * np.pi), 1, atol=0.025)


@pytest.mark.parametrize("shape", [(1, 1), (7, 5), (200, 333)])
def test_map_of_another_size_is_resampled_and_read_as_stored(rng, shape):
    pixels = rng.random((50, 60, 3))
    save("map.png", np.full(shape, 128 / 255), "uint8")
    assert peak_error(through(pixels, "-s", 8, "--map", "map.png"), true_gaussian(pixels, 8 * 128 / 255)) < 1e-3


def test_map_values_out_of_range(rng):
    pixels = rng.random((20, 30, 1))
    assert np.array_equal(by_map(pixels, np.full((20, 30), -3), "-s", 5), np.float32(pixels))
    assert np.allclose(by_map(pixels, np.full((20, 30), 1e30), "-s", 5), pixels.mean(), atol=1e-3)


@pytest.mark.parametrize("options", ["-m iir", "-f quasi", "-e latlong", "--sigma-z 2"])
def test_map_refuses_what_it_cannot_honour(options):
    save("in.exr", np.ones((4, 4)))
    pyrblur("in.exr", "-o", "out.exr", "-s", 2, "--map", "in.exr", *options.split(), status=2)


def red_before_blue(*options):
    """Red at distance 1 on the left, and striped blue at distance 2 from column 200."""
    pixels = np.zeros((64, 400, 4))
    pixels[:, :200] = (1, 0, 0, 1)
    pixels[:, 200:, 3] = 2
    pixels[::2, 200:, 2] = 1
    save("in.exr", pixels, channels=("R", "G", "B", "Z"))
    pyrblur("dof", "in.exr", "-o", "out.exr", *options)
    result = load("out.exr")
    assert np.array_equal(result[..., 3], pixels[..., 3])
    return result


@pytest.mark.parametrize("sigma", [6, 32])
def test_sharp_foreground_does_not_leak(backend, sigma):
    result = red_before_blue("-s", sigma, "--focus", 1, "-b", backend)
    assert np.allclose(result[:, :200, :3], (1, 0, 0), atol=1e-6) and result[:, 200:, 0].max() == 0
    assert np.allclose(result[25:40, 200:, 2], 0.5, atol=0.01)


@pytest.mark.parametrize("sigma", [6, 16])
def test_blurred_foreground_spreads_over_a_sharp_background(backend, sigma):
    result = red_before_blue("-s", sigma, "--focus", 2, "--depth-map", "Z", "-b", backend)
    red = true_gaussian(np.broadcast_to(np.arange(400) < 200, (64, 400)), sigma)[..., 0]
    assert abs(result[..., 0] - red).max() < 2e-3
    assert np.allclose(result[::2, 200:, 2], 1 - red[::2, 200:], atol=2e-3) and result[1::2, 200:, 2].max() == 0


def test_flat_colour_stays_flat_at_any_depths(rng, backend):
    depth = np.kron(rng.choice([0, 0.5, 1.9, 2, 3, 50, np.inf, np.nan, -1], (10, 12)), np.ones((20, 20)))
    save("depth.exr", depth, channels=("Z",))
    result = through(np.full((200, 240, 3), 0.4), "-s", 14, "--focus", 2, "--depth-map", "depth.exr", "-b", backend,
                     command="dof")
    assert np.allclose(result, 0.4, atol=1e-4)


@pytest.mark.parametrize("distance, share", [(2, 0), (3, 1 / 3), (1.25, 0.6), (0.1, 1), (1e9, 1)])
def test_blur_follows_the_thin_lens(distance, share):
    pixels = np.zeros((4, 201, 1))
    pixels[:, 100] = 1
    save("depth.exr", np.full((4, 201), distance))
    line = through(pixels, "-s", 15, "--focus", 2, "--depth-map", "depth.exr", command="dof")[0, :, 0]
    assert np.sqrt(line @ (np.arange(201) - 100) ** 2) == pytest.approx(15 * share, rel=0.005)


def through_lens(pixels, depth, *options):
    save("depth.exr", np.broadcast_to(depth, pixels.shape[:2]))
    return through(pixels, "--depth-map", "depth.exr", *options, command="dof")


@pytest.mark.parametrize("distance, most, sigma", [(1, 20, 6), (1, 4, 4), (1e9, 1, 1), (1, 0, 0)])
def test_max_sigma_is_the_cap(distance, most, sigma):
    pixels = np.zeros((4, 201, 1))
    pixels[:, 100] = 1
    line = through_lens(pixels, distance, "-s", 2, "--focus", 4, "--max-sigma", most)[0, :, 0]
    assert np.sqrt(line @ (np.arange(201) - 100) ** 2) == pytest.approx(sigma, rel=0.005)


@pytest.mark.parametrize("sigma, distance", [(6, 1e9), (12, 5), (25, 1e9), (8, 1)])
def test_highlights_take_the_aperture_and_keep_the_gaussians_variance(backend, sigma, distance):
    point = np.zeros((131, 331, 1))
    point[65, 260] = 1
    y, x = np.indices(point.shape[:2]) - np.reshape((65, 260), (2, 1, 1))
    own = sigma * abs(1 - 2 / distance)
    lens = ("-s", sigma, "--focus", 2, "-b", backend)
    disc, triangle = (through_lens(point, distance, *lens, "--aperture", shape)[..., 0] for shape in ("disc", 3))
    assert np.allclose(disc[np.hypot(x, y) < 1.7 * own] * 4 * np.pi * own ** 2, 1, atol=0.05)
    assert disc[np.hypot(x, y) > 2.3 * own].max() < 1e-3 * disc.max()
    for shape in (disc, triangle):
        assert shape.sum() == pytest.approx(1, abs=0.01)
        assert np.sqrt((shape * y ** 2).sum()) == pytest.approx(own, rel=0.02)
    assert np.sign((triangle * x ** 3).sum()) == np.sign(distance - 2)


@pytest.mark.parametrize("least_cover", [0.01, 0.5])
def test_in_focus_silhouette_stays_antialiased(least_cover):
    """The wall's stripes blur to grey, also within the disc's outer pixels."""
    y, x = np.indices((100, 100))
    cover = np.clip(30.5 - np.hypot(x - 50, y - 50), 0, 1)[..., None]
    wall = 0.1 + 0.02 * (-1) ** y[..., None]
    result = through_lens(cover + (1 - cover) * wall, np.where(cover[..., 0] >= least_cover, 3, 30), "-s", 6,
                          "--focus", 3)
    assert abs(result - (cover + (1 - cover) * 0.1)).max() < 0.08


def test_sharp_background_shows_through_a_blurred_wire():
    y, x = np.indices((80, 120))
    stripes = (y // 10 % 2)[..., None]
    is_wire = abs(x - 60) < 2
    result = through_lens(stripes * ~is_wire[..., None], np.where(is_wire, 1, 2), "-s", 8, "--focus", 2)
    assert abs(result - stripes * (1 - true_gaussian(is_wire, 8)))[is_wire].mean() < 0.06


def test_a_lamp_at_a_blurred_edge_is_not_drawn_out_behind_it():
    pixels = np.zeros((80, 120, 1))
    pixels[39:42, 60:63] = 100
    result = through_lens(pixels, np.where(np.arange(120) < 60, 1, 2), "-s", 12, "--focus", 2)
    assert result[:, :52].max() < 1.5


def test_grey_texture_in_focus_does_not_change(rng):
    pixels = np.float32(rng.random((100, 100, 1)))
    is_near = np.hypot(*(np.indices((100, 100)) - 50)) < 35
    result = through_lens(pixels, np.where(is_near, 2, 100), "-s", 6, "--focus", 2)
    assert np.allclose(result[is_near], pixels[is_near], atol=1e-6)


def test_missing_depth_or_focus_writes_nothing():
    save("in.exr", np.ones((8, 8, 3)))
    assert "R, G, B" in pyrblur("dof", "in.exr", "-o", "out.exr", "-s", 2, "--focus", 1, status=1).stderr
    assert "z.exr" in pyrblur("dof", "in.exr", "-o", "out.exr", "-s", 2, "--focus", 1, "--depth-map", "z.exr",
                              status=1).stderr
    assert "--focus" in pyrblur("dof", "in.exr", "-o", "out.exr", "-s", 2, status=2).stderr
    assert os.listdir() == ["in.exr"]


@pytest.mark.parametrize("name", ["Z", "ViewLayer.Depth.Z", "depth"])
def test_depth_channel_is_found_in_the_input_and_in_a_file(rng, name):
    pixels = rng.random((20, 30, 3))
    depth = np.broadcast_to(np.where(np.arange(30) < 15, 0, 2), (20, 30))
    save("render.exr", np.dstack([pixels, depth]), channels=("R", "G", "B", name))
    pyrblur("dof", "render.exr", "-o", "own.exr", "-s", 3, "--focus", 2)
    from_file = through(pixels, "-s", 3, "--focus", 2, "--depth-map", "render.exr", command="dof")
    assert np.allclose(from_file[:, 15:], pixels[:, 15:]) and from_file[:, :15].std() < 0.1
    assert np.allclose(load("own.exr")[..., :3], from_file)


def test_slight_defocus_leaves_no_sharp_ghost(rng):
    pixels = rng.random((40, 40, 1)) ** 8
    save("depth.exr", np.full((40, 40), 5.3))
    result = through(pixels, "-s", 30, "--focus", 5, "--depth-map", "depth.exr", command="dof")
    assert peak_error(result, true_gaussian(pixels, 30 * (1 - 5 / 5.3))) < 0.2


def test_each_page_has_its_own_page_of_the_map(rng):
    page = np.float32(rng.random((20, 30)))
    for name, pages in (("in.tif", [page, page]), ("map.tif", [0 * page, 0 * page + 1])):
        Image.fromarray(pages[0]).save(name, save_all=True, append_images=[Image.fromarray(pages[1])])
    pyrblur("in.tif", "-o", "out.tif", "-s", 3, "--map", "map.tif")
    assert np.array_equal(load("out.tif", 0)[..., 0], page)
    assert peak_error(load("out.tif", 1), true_gaussian(page, 3)) < 1e-3
