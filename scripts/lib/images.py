"""Reads and writes pixels as they are stored, for the scripts."""
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from lib.scene import Array


def save(path: Path, pixels: Array, depth: str, channels: str = "", compression: str = "") -> None:
    height, width, count = pixels.shape
    spec = oiio.ImageSpec(width, height, count, depth)
    if channels:
        spec.channelnames = tuple(channels)
        spec.alpha_channel = channels.find("A")
    if compression:
        spec.attribute("compression", compression)
    spec.attribute("oiio:UnassociatedAlpha", 1)
    # A date would make each run's file differ.
    spec.attribute("DateTime", "2026:01:01 00:00:00")
    output = oiio.ImageOutput.create(str(path))
    if not (output.open(str(path), spec) and output.write_image(np.ascontiguousarray(pixels, np.float32))
            and output.close()):
        raise OSError(f"{path}: {output.geterror()}")


def load(path: Path) -> Array:
    hints = oiio.ImageSpec()
    hints.attribute("oiio:UnassociatedAlpha", 1)
    image = oiio.ImageInput.open(str(path), hints)
    pixels = image.read_image("float") if image else None
    if pixels is None:
        raise OSError(f"{path}: {image.geterror() if image else oiio.geterror()}")
    return np.asarray(pixels, np.float64)
