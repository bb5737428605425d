"""Shared by the tests that run the real binary, each in a folder of its own."""
import os
import subprocess

import numpy as np
import OpenImageIO as oiio
from scipy import ndimage

BINARY = os.path.abspath(os.environ.get("PYRBLUR", "build/pyrblur"))
SCIPY_EDGES = {"mirror": "reflect", "clamp": "nearest", "wrap": "wrap", "zero": "constant"}


def pyrblur(*arguments, status=0, stdin=b"", env=None):
    """Runs the program and checks its exit status. The result's stderr is text."""
    words = [word if isinstance(word, bytes) else str(word) for word in arguments]
    result = subprocess.run([BINARY, *words], input=stdin, capture_output=True, timeout=300,
                            env=os.environ | (env or {}))
    result.stderr = result.stderr.decode(errors="replace")
    assert result.returncode == status, result.stderr
    return result


def save(path, pixels, depth="float", channels=None, attributes=None):
    """Stores values from 0 to 1 as they are, with no colour or alpha conversion."""
    pixels = np.ascontiguousarray(np.atleast_3d(pixels), dtype=np.float32)
    height, width, count = pixels.shape
    spec = oiio.ImageSpec(width, height, count, depth)
    if channels:
        spec.channelnames = channels
        spec.alpha_channel = list(channels).index("A") if "A" in channels else -1
    for key, value in (attributes or {}).items():
        spec.attribute(key, value)
    output = oiio.ImageOutput.create(str(path))
    assert output.open(str(path), spec) and output.write_image(pixels) and output.close(), output.geterror()


def open_image(path):
    hints = oiio.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    image = oiio.ImageInput.open(str(path), hints)
    assert image, oiio.geterror()
    return image


def header(path, part=0):
    return oiio.ImageSpec(open_image(path).spec(part, 0))


def load(path, part=0):
    """The stored values, shaped (rows, columns, channels)."""
    image = open_image(path)
    return image.read_image(part, 0, 0, image.spec(part, 0).nchannels, "float").astype(np.float64)


def through(pixels, *options, command="blur"):
    """Sends float pixels through a command."""
    save("in.exr", pixels)
    pyrblur(command, "in.exr", "-o", "out.exr", *options)
    return load("out.exr")


def true_gaussian(pixels, sigma_x, sigma_y=None, edge_x="mirror", edge_y=None):
    result = np.atleast_3d(pixels).astype(np.float64)
    for axis, sigma, edge in ((1, sigma_x, edge_x), (0, sigma_x if sigma_y is None else sigma_y, edge_y or edge_x)):
        if sigma > 0:
            result = ndimage.gaussian_filter1d(result, sigma, axis, mode=SCIPY_EDGES[edge], truncate=7)
    return result


def peak_error(actual, expected):
    """The largest difference in any channel, as a share of that channel's peak."""
    actual, expected = np.atleast_3d(actual), np.atleast_3d(expected)
    assert actual.shape == expected.shape
    peaks = np.abs(expected).max(axis=(0, 1)).clip(1e-30)
    return (np.abs(actual - expected).max(axis=(0, 1)) / peaks).max()
