"""The images that the benchmarks share, and how things are timed and judged."""
import json
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import fft

from lib import images, scene
from lib.scene import Array

WIDTH, HEIGHT = 3840, 2160


@dataclass
class Workbench:
    build: Path
    first_release: Path  # its build folder
    peers: str  # the Python that has OpenCV, and perhaps libvips
    folder: Path
    image: Path | None
    plot: Path | None
    pictures: list[Path]  # for the quality of effects

    @property
    def pyrblur(self) -> str:
        return str(self.build / "pyrblur")

    @cached_property
    def light(self) -> Array:
        """Linear RGB."""
        if not self.image:
            return scene.render(WIDTH, HEIGHT)[..., :3]
        resized = self.folder / "resized.exr"
        subprocess.run([self.pyrblur, "resize", self.image.resolve(), "--to", f"{WIDTH}x{HEIGHT}", "--fit", "cover",
                        "--strip", "--depth", "float", "-o", resized], check=True)
        pixels = np.nan_to_num(images.load(resized), posinf=0).clip(1e-6, 6e4)
        return pixels[..., :3] if pixels.shape[2] >= 3 else pixels[..., [0, 0, 0]]

    @cached_property
    def photograph(self) -> Array:
        """sRGB values from 0 to 1."""
        return scene.photograph(self.light) if self.light.max() > 2 else scene.to_srgb(self.light.clip(0, 1))

    @cached_property
    def jpeg(self) -> Path:
        images.save(self.folder / "in.jpg", self.photograph, "uint8", compression="jpeg:90")
        return self.folder / "in.jpg"

    @cached_property
    def exr(self) -> Path:
        images.save(self.folder / "in.exr", self.light, "half", compression="zip")
        return self.folder / "in.exr"

    def converted(self, pixels: Array, extension: str) -> Path:
        """By OpenImageIO, so that the file is not one of our own making."""
        path = self.folder / f"in.{extension}"
        images.save(path, pixels, "float" if extension == "hdr" else "uint8")
        return path

    def google_benchmark(self, program: str, pattern: str = ".") -> dict[str, dict[str, float]]:
        report = subprocess.run([str(self.build / program), f"--benchmark_filter={pattern}", "--benchmark_format=json"],
                                capture_output=True, check=True).stdout
        return {entry["name"].split("/iterations")[0]: entry for entry in json.loads(report)["benchmarks"]}


def true_gaussian(pixels: Array, sigma: float) -> Array:
    """With mirrored edges, convolution is a product of cosine transforms. Nothing is cut off."""
    spectrum = fft.dctn(pixels, axes=(0, 1), workers=2)
    for axis in (0, 1):
        length = pixels.shape[axis]
        offsets = np.arange(-int(9 * sigma) - 1, int(9 * sigma) + 2)
        kernel = np.bincount(offsets % (2 * length), np.exp(-0.5 * (offsets / sigma) ** 2), 2 * length)
        gain = fft.rfft(kernel).real[:length] / kernel.sum()
        spectrum *= gain[:, None, None] if axis == 0 else gain[:, None]
    return np.asarray(fft.idctn(spectrum, axes=(0, 1), workers=2))


def peak_error(actual: Array, expected: Array, sigma: float) -> float:
    """As a share of the peak. Tools differ in their edge rules, so the border is left out as far as can be."""
    margin = min(int(4 * sigma) + 1, min(expected.shape[:2]) // 3)
    inner = (slice(margin, -margin),) * 2
    return float(abs(actual[inner][..., :expected.shape[2]] - expected[inner]).max() / expected[inner].max())


def print_table(heading: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    titles = list(heading)
    for row in (titles, ["---"] * len(titles), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
