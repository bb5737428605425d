"""Times blurs in memory, in the Python that has the peers, which may lack all but NumPy and OpenCV.

Usage: memory_worker FOLDER LIBRARY FIRST_RELEASE_LIBRARY. The folder holds floats.npy and bytes.npy. For each sigma on
standard input it prints the seconds as a line of JSON, and leaves the green channel of each result in results.npz.
"""
import ctypes
import json
import math
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from lib.bench.turns import median_seconds

Pixels = NDArray[Any]

TURNS = 7
FLOAT32, UINT8, SRGB8 = 0, 2, 3
# Beyond this OpenCV's convolution takes seconds, and its pyramid is the stronger peer.
WIDEST_CONVOLVED_SIGMA = 8


class Layout(ctypes.Structure):
    _fields_ = [("width", ctypes.c_int), ("height", ctypes.c_int), ("channels", ctypes.c_int), ("type", ctypes.c_int),
                ("row_bytes", ctypes.c_ssize_t), ("straight_alpha", ctypes.c_int)]


class Settings(ctypes.Structure):
    _fields_ = [("sigma", ctypes.c_double * 2), ("edge", ctypes.c_int * 2), ("backend", ctypes.c_int)]


def pyrblur(library: ctypes.CDLL, kind: int, source: Pixels, target: Pixels, sigma: float) -> None:
    mirror, cpu = 0, 2
    height, width, channels = source.shape
    layout = ctypes.byref(Layout(width, height, channels, kind, 0, -1))
    gaussian_blur = library["_ZN7pyrblur13gaussian_blurEPKvRKNS_6LayoutEPvS4_RKNS_8SettingsE"]
    gaussian_blur(ctypes.c_void_p(source.ctypes.data), layout, ctypes.c_void_p(target.ctypes.data), layout,
                  ctypes.byref(Settings((sigma, sigma), (mirror, mirror), cpu)))


def copy(pool: ThreadPoolExecutor, source: Pixels, target: Pixels) -> None:
    half = source.nbytes // 2
    list(pool.map(lambda at: ctypes.memmove(target.ctypes.data + at, source.ctypes.data + at, half), (0, half)))


def opencv(source: Pixels, target: Pixels, sigma: float) -> Callable[[], object]:
    """GaussianBlur, or for a wide blur the pyramid that is nearest in sigma."""
    if sigma <= WIDEST_CONVOLVED_SIGMA:
        return partial(cv2.GaussianBlur, source, (0, 0), sigma, target, sigma, cv2.BORDER_REFLECT)
    levels = [cv2.pyrDown(source)]
    # Each level down and up adds a variance of 2 in its own pixels.
    while len(levels) < round(math.log(1.5 * sigma ** 2 + 1, 4)):
        levels.append(cv2.pyrDown(levels[-1]))

    def down_and_up() -> None:
        for fine, coarse in zip([source, *levels], levels):
            cv2.pyrDown(fine, coarse)
        for fine, coarse in reversed(list(zip([target, *levels], levels))):
            cv2.pyrUp(coarse, fine, fine.shape[1::-1])
    return down_and_up


def open_first_release(path: str) -> ctypes.CDLL:
    """It knows nothing of PYRBLUR_VECTORS, so Highway's library is told."""
    library = ctypes.CDLL(path)
    if os.environ.get("PYRBLUR_VECTORS") == "avx2":
        better_than_avx2 = (1 << 9) - 1
        library["_ZN3hwy14DisableTargetsEl"](ctypes.c_int64(better_than_avx2))
    return library


def main() -> None:
    folder = Path(sys.argv[1])
    now, first = ctypes.CDLL(sys.argv[2]), open_first_release(sys.argv[3])
    cv2.setNumThreads(2)
    pool = ThreadPoolExecutor(2)
    floats, stored = np.load(folder / "floats.npy"), np.load(folder / "bytes.npy")
    grey = floats.reshape(2 * len(floats), -1, 1)
    blurs = {"float": (now, FLOAT32, floats), "float first": (first, FLOAT32, floats), "grey": (now, FLOAT32, grey),
             "uint8": (now, UINT8, stored), "srgb8": (now, SRGB8, stored), "srgb8 first": (first, SRGB8, stored)}
    peers = {"float OpenCV": floats, "uint8 OpenCV": stored}
    sources = {name: blur[2] for name, blur in blurs.items()} | peers | {"copy": floats}
    targets = {name: np.ones_like(source) for name, source in sources.items()}

    for sigma in map(float, sys.stdin):
        works: dict[str, Callable[[], object]] = {"copy": partial(copy, pool, floats, targets["copy"])}
        works |= {name: partial(pyrblur, *blur, targets[name], sigma) for name, blur in blurs.items()}
        works |= {name: opencv(source, targets[name], sigma) for name, source in peers.items()}
        times = median_seconds(works, TURNS)
        judged = ("float", "float OpenCV", "uint8", "srgb8", "uint8 OpenCV")
        np.savez(folder / "results.npz", **{name: targets[name][..., 1:2] for name in judged})
        print(json.dumps(times), flush=True)


main()
