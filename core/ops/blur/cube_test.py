"""Cube maps, and the tag that names an environment map."""
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest

from core.testkit import load, peak_error, pyrblur, save, through, true_gaussian


def directions(side):
    """As OpenEXR's CubeMap::direction() has them."""
    down, right = np.meshgrid(*[np.linspace(-1, 1, side)] * 2, indexing="ij")
    one = np.ones_like(down)
    faces = [(one, -down, right), (-one, -down, -right), (right, one, -down), (right, -one, down), (-right, -down, one),
             (right, -down, -one)]
    return np.vstack([np.dstack(face) for face in faces])


def on_the_sphere(pixels, sigma):
    side = pixels.shape[1]
    rays = directions(side).reshape(-1, 3)
    length = np.linalg.norm(rays, axis=1)
    area = length ** -3 / 2.0 ** (np.isclose(abs(rays), 1).sum(1) - 1)
    rays = rays / length[:, None]
    lit = np.flatnonzero(pixels)

    def weights(sources):
        return np.exp(-0.5 * (np.arccos((rays @ sources.T).clip(-1, 1)) * (side - 1) / 2 / sigma) ** 2)

    totals = weights(rays[lit]).T @ area
    return (weights(rays[lit]) @ ((pixels.ravel() * area)[lit] / totals)).reshape(pixels.shape)


def save_tagged(name, pixels, is_cube):
    """OpenImageIO writes the tag only with mip levels, so it takes the place of an attribute as long."""
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], 1, "float")
    spec.attribute("abcdef", "g")
    image = oiio.ImageBuf(spec)
    image.set_pixels(image.roi, np.float32(pixels))
    assert image.write(name)
    tag = b"envmap\0envmap\0" + (1).to_bytes(4, "little") + bytes([is_cube])
    Path(name).write_bytes(Path(name).read_bytes().replace(b"abcdef\0string\0\1\0\0\0g", tag))


@pytest.mark.parametrize("sigma", [1, 1.7, 2.5, 6, 20, 300])
def test_points_spread_as_on_the_sphere(backend, sigma):
    side = 48
    points = np.zeros((6 * side, side, 6))
    for face, (y, x) in enumerate([(24, 23), (0, 0), (47, 20), (2, 45), (30, 1), (9, 40)]):
        points[face * side + y, x, face] = 1
    save("in.exr", points, channels=[f"face{face}.Y" for face in range(6)])
    pyrblur("in.exr", "-o", "out.exr", "-s", sigma, "-e", "cube", "-b", backend)
    for result, point in zip(np.dsplit(load("out.exr"), 6), np.dsplit(points, 6)):
        assert peak_error(result, on_the_sphere(point, sigma)) < 0.05 and result.min() >= 0


@pytest.mark.parametrize("side", [1, 2, 33])
def test_flat_colour_stays_flat(side):
    for sigma in (0.01, 3, 1e6):
        assert np.allclose(through(np.full((6 * side, side, 3), 0.3), "-s", sigma, "-e", "cube"), 0.3, rtol=1e-4)


@pytest.mark.parametrize("edge, shape", [("cube", (96, 16, 1)), ("latlong", (32, 64, 1))])
def test_the_tag_is_the_default_and_is_kept(rng, edge, shape):
    pixels = rng.random(shape)
    save_tagged("map.exr", pixels, edge == "cube")
    for command in ("blur", "sharpen"):
        assert pyrblur(command, "map.exr", "-o", "out.exr", "-s", 3).stderr == ""
        assert b"envmap" in Path("out.exr").read_bytes()
        assert np.array_equal(load("out.exr"), through(pixels, "-s", 3, "-e", edge, command=command))
    assert pyrblur("map.exr", "-o", "out.exr", "-s", 3, "-e", "mirror").stderr == ""
    assert peak_error(load("out.exr"), true_gaussian(pixels, 3)) < 1e-3


@pytest.mark.parametrize("line", ["blur -s 2x3", "blur -s 2 -m iir", "glow -s 2", "lens --radius 2", "resize --to 8x"])
def test_work_on_the_flat_strip_is_warned_of(line):
    save_tagged("map.exr", np.ones((96, 16, 1)), True)
    assert "cube map" in pyrblur(*line.split(), "map.exr", "-o", "out.exr").stderr


def test_what_is_no_cube_is_refused():
    save_tagged("map.exr", np.ones((90, 16, 1)), True)
    assert "16x90" in pyrblur("map.exr", "-o", "out.exr", "-s", 2, "-e", "cube", status=1).stderr
    pyrblur("map.exr", "-o", "out.exr", "-s", "2x3", "-e", "cube", status=2)
    assert not Path("out.exr").exists()
