"""--sigma-z, NaN under filters that ring, analyze and kernel."""
import json
import os
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from core.testkit import SCIPY_EDGES, load, pyrblur, through


def save_stack(pages):
    first, *others = (Image.fromarray(np.float32(page)) for page in pages)
    first.save("in.tif", save_all=True, append_images=others)


def load_stack(count):
    return np.array([load("out.tif", page)[..., 0] for page in range(count)])


@pytest.mark.parametrize("options, edge, limit", [("-b cpu", "mirror", 1e-3), ("-b gpu", "zero", 1e-3),
                                                  ("-m direct", "wrap", 1e-5), ("-m diffusion", "clamp", 5e-3)])
def test_volume_is_blurred_across_pages(rng, options, edge, limit):
    volume = rng.random((18, 12, 15))
    save_stack(volume)
    pyrblur("in.tif", "-o", "out.tif", "-s", "3x2", "--sigma-z", 4, "-e", edge, *options.split())
    expected = ndimage.gaussian_filter(volume, (4, 2, 3), mode=SCIPY_EDGES[edge], truncate=7)
    assert abs(load_stack(18) - expected).max() < limit * expected.max()


def test_nan_in_a_volume_is_left_out():
    volume = np.ones((3, 4, 4))
    volume[1] = np.nan
    save_stack(volume)
    pyrblur("in.tif", "-o", "out.tif", "-s", 0, "--sigma-z", 1)
    assert np.allclose(load_stack(3), 1)


@pytest.mark.parametrize("options", ["-f quasi --synthesis four-point", "-f -1,9,9,-1"])
def test_filter_that_rings_stays_in_range_beside_an_area_of_nan(rng, options):
    pixels = rng.random((160, 160))
    pixels[np.hypot(*(np.indices(pixels.shape) - 80)) < 60] = np.nan
    assert abs(through(pixels, "-s", 5, *options.split()) - 0.5).max() < 0.6


def test_what_is_not_a_volume_is_refused():
    save_stack([np.ones((4, 4)), np.ones((4, 5))])
    assert "page 2" in pyrblur("in.tif", "-o", "out.tif", "-s", 1, "--sigma-z", 1, status=1).stderr
    pyrblur("in.tif", "-o", "out.tif", "-s", 1, "--sigma-z", 1, "-m", "iir", status=2)
    pyrblur("in.tif", "-o", "out.tif", "-s", 1, "--sigma-z", 1e6, "-m", "diffusion", "-e", "zero", status=2)
    assert "--sigma 0" in pyrblur("in.tif", "-o", "out.tif", "--sigma-z", 1, status=2).stderr
    save_stack([np.ones((4, 4))])
    assert "only one" in pyrblur("in.tif", "-o", "out.tif", "-s", 1, "--sigma-z", 1, status=1).stderr
    assert os.listdir() == ["in.tif"]


def test_analyze_reports_and_plots():
    report = json.loads(pyrblur("analyze", "-f", "1,1,1,1", "--json", "--plot", "box.svg").stdout)
    assert (report["epsilon"], report["epsilon0"]) == pytest.approx((0.0376, 0.0186), abs=1e-4)
    assert report["sigma"] == pytest.approx(np.sqrt(5 / 12 + 1 / 4), abs=1e-4)
    curves = [line.get("points") for line in ElementTree.parse("box.svg").findall("{*}polyline")]
    assert len(set(curves)) == 5
    assert ElementTree.fromstring(pyrblur("analyze", "--plot", "-").stdout).tag.endswith("svg")


def test_analyze_refuses_what_it_cannot_honour():
    for options in ("-f gaussian --synthesis cubic", "-f 1,2", "--best-mask -f box2", "--json --plot -", "in.exr"):
        pyrblur("analyze", *options.split(), status=2)
    os.mkdir("folder")
    assert "folder" in pyrblur("analyze", "--plot", "folder", status=1).stderr


def test_kernel_prints_weights_and_equivalent_taps(rng):
    assert json.loads(pyrblur("kernel", "-s", 1, "--binomial", "--json").stdout)["weights"] == pytest.approx(
        np.array([1, 4, 6, 4, 1]) / 16)
    kernel = json.loads(pyrblur("kernel", "-s", 2.5, "--json").stdout)
    offsets = np.arange(-15, 16)
    assert np.allclose(kernel["weights"], np.exp(-offsets ** 2 / 12.5) / np.sqrt(12.5 * np.pi))
    signal = rng.random(31)
    merged = sum(tap["weight"] * np.interp(tap["offset"], offsets, signal) for tap in kernel["taps"])
    assert len(kernel["taps"]) == 16 and merged == pytest.approx(signal @ kernel["weights"])
    assert b"\n0\t1\n" in pyrblur("kernel", "-s", 0).stdout


def test_kernel_refuses_what_it_cannot_honour():
    for options in ("", "-s 2x3", "-s 1%", "-s 1e6", "-s 1 -w 2", "-s 1 --binomial --radius 3"):
        pyrblur("kernel", *options.split(), status=2)
