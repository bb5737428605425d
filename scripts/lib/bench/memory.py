"""Blurs in memory, through the installed library's function, beside OpenCV and a copy."""
import ctypes
import math
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from matplotlib import figure
from numpy.typing import NDArray

from lib import scene
from lib.bench.workbench import Workbench, median_seconds, peak_error, print_table, true_gaussian

Pixels = NDArray[Any]

SIGMAS = (0.5, 1, 2, 3.4, 3.5, 5, 8, 16, 32, 64, 256, 1000)
TURNS = 11


class Layout(ctypes.Structure):
    _fields_ = [("width", ctypes.c_int), ("height", ctypes.c_int), ("channels", ctypes.c_int), ("type", ctypes.c_int),
                ("row_bytes", ctypes.c_ssize_t), ("straight_alpha", ctypes.c_int)]


class Settings(ctypes.Structure):
    _fields_ = [("sigma", ctypes.c_double * 2), ("edge", ctypes.c_int * 2), ("backend", ctypes.c_int)]


def pyrblur(library: ctypes.CDLL, source: Pixels, target: Pixels, sigma: float) -> None:
    float32, srgb8, mirror, cpu = 0, 3, 0, 2
    height, width, channels = source.shape
    layout = ctypes.byref(Layout(width, height, channels, srgb8 if source.dtype == np.uint8 else float32, 0, -1))
    gaussian_blur = library["_ZN7pyrblur13gaussian_blurEPKvRKNS_6LayoutEPvS4_RKNS_8SettingsE"]
    gaussian_blur(ctypes.c_void_p(source.ctypes.data), layout, ctypes.c_void_p(target.ctypes.data), layout,
                  ctypes.byref(Settings((sigma, sigma), (mirror, mirror), cpu)))


def copy(pool: ThreadPoolExecutor, source: Pixels, target: Pixels) -> None:
    half = source.nbytes // 2
    list(pool.map(lambda at: ctypes.memmove(target.ctypes.data + at, source.ctypes.data + at, half), (0, half)))


def pyramid_levels(sigma: float) -> int:
    """Each level down and up adds a variance of 2 in its own pixels."""
    return round(math.log(1.5 * sigma ** 2 + 1, 4))


def opencv_pyramid(source: Pixels, target: Pixels, levels: list[Pixels]) -> None:
    for fine, coarse in zip([source, *levels], levels):
        cv2.pyrDown(fine, coarse)
    for fine, coarse in reversed(list(zip([target, *levels], levels))):
        cv2.pyrUp(coarse, fine, fine.shape[1::-1])


def draw(path: Path, curves: dict[str, dict[float, float]]) -> None:
    picture = figure.Figure(figsize=(7, 3.8), layout="constrained")
    axes = picture.subplots()
    for name, times in curves.items():
        axes.loglog(list(times), [1000 * seconds for seconds in times.values()], ":k" if name == "copy" else "o-",
                    label=name, markersize=4)
    axes.set(xlabel="sigma", ylabel="milliseconds", title="3840x2160 RGBA float, two threads")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend()
    picture.savefig(path, dpi=100)


def run(bench: Workbench) -> None:
    library = ctypes.CDLL(str(bench.build / "libpyrblur.so"))
    cv2.setNumThreads(2)
    pool = ThreadPoolExecutor(2)
    source: Pixels = np.ascontiguousarray(np.dstack([bench.light, np.ones(bench.light.shape[:2])]), np.float32)
    ours, theirs, copied = (np.ones_like(source) for _ in range(3))
    green = source[..., 1:2].astype(np.float64)

    rows = []
    curves: dict[str, dict[float, float]] = {}
    for sigma in SIGMAS:
        works = {"copy": partial(copy, pool, source, copied), "pyrblur": partial(pyrblur, library, source, ours, sigma)}
        if sigma <= 16:
            works["GaussianBlur"] = partial(cv2.GaussianBlur, source, (0, 0), sigma, theirs, sigma, cv2.BORDER_REFLECT)
        if sigma >= 16:
            levels = [cv2.pyrDown(source)]
            while len(levels) < pyramid_levels(sigma):
                levels.append(cv2.pyrDown(levels[-1]))
            works["pyrDown, pyrUp"] = partial(opencv_pyramid, source, theirs, levels)
        times = median_seconds(works, TURNS)
        expected = true_gaussian(green, sigma)
        for name, seconds in times.items():
            curves.setdefault(name, {})[sigma] = seconds
        for peer in list(works)[2:]:
            works[peer]()
            rows.append((sigma, f"{1000 * times['pyrblur']:.1f}", f"{times['pyrblur'] / times['copy']:.2f}",
                         f"{peak_error(ours[..., 1:], expected, sigma):.0e}", peer, f"{1000 * times[peer]:.0f}",
                         f"{times[peer] / times['pyrblur']:.1f}",
                         f"{peak_error(theirs[..., 1:], expected, sigma):.0e}"))
    print_table(("Sigma", "ms", "Copies", "Error", "OpenCV", "ms", "Times ours", "Error"), rows)

    stored = np.ascontiguousarray(np.round(255 * bench.photograph), np.uint8)
    blurred = np.ones_like(stored)
    times = median_seconds({"RGBA float": partial(pyrblur, library, source, ours, 32),
                            "RGB 8-bit sRGB": partial(pyrblur, library, stored, blurred, 32)}, 3 * TURNS)
    steps = abs(blurred[..., 1:2] - 255 * scene.to_srgb(true_gaussian(scene.from_srgb(stored[..., 1:2] / 255), 32)))
    print_table(("Sigma 32", "ms", "Times float"),
                ((name, f"{1000 * seconds:.1f}", f"{seconds / times['RGBA float']:.2f}")
                 for name, seconds in times.items()))
    print(f"The 8-bit result is within {steps.max():.2f} steps of the true one.")
    if bench.plot:
        draw(bench.plot, curves)
