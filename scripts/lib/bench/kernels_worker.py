"""Times other kernels in memory beside OpenCV's filter2D, in the Python that has the peers.

Usage: kernels_worker FOLDER LIBRARY. The folder holds light.npy. It prints a line of JSON for each kernel and radius.
"""
import ctypes
import json
import sys
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from lib.bench.turns import median_seconds

Samples = NDArray[Any]

RADII = (8, 32, 128, 512)
ANGLE = 30


def run(library: ctypes.CDLL, kind: str, radius: int, kernel: Samples, source: Samples, target: Samples) -> None:
    def pointer(samples: Samples) -> ctypes.c_void_p:
        return ctypes.c_void_p(samples.ctypes.data)

    library.apply_kernel(kind.encode(), radius, ANGLE, pointer(kernel), pointer(source), pointer(target),
                         *source.shape[1::-1], source.shape[2])


def kernel_of(kind: str, radius: int, ours: Callable[[Samples, Samples, Samples], None]) -> Samples:
    """Of pyrblur's own shapes, OpenCV gets what they make of a point."""
    down, across = np.mgrid[-radius:radius + 1, -radius:radius + 1]
    if kind == "file":
        return np.random.default_rng(1).random(down.shape).astype(np.float32)
    if kind == "glare":
        return np.asarray((1 + (down ** 2 + across ** 2) / 9) ** -1.5, np.float32)
    point = np.asarray((down == 0) & (across == 0), np.float32)[..., None]
    response = np.empty_like(point)
    ours(point, point, response)
    return response[..., 0]


def main() -> None:
    source = np.load(Path(sys.argv[1]) / "light.npy")
    library = ctypes.CDLL(sys.argv[2])
    result, theirs = np.ones_like(source), np.ones_like(source)
    cv2.setNumThreads(2)
    for kind, radius in [*product(("lens", "motion", "angle", "file"), RADII), ("glare", RADII[-1])]:
        ours = partial(run, library, kind, radius)
        kernel = kernel_of(kind, radius, ours)
        turned = np.ascontiguousarray(kernel[::-1, ::-1] / kernel.sum(dtype=float), np.float32)
        peer = partial(cv2.filter2D, source, -1, turned, theirs, borderType=cv2.BORDER_REFLECT)
        times = median_seconds({"ours": partial(ours, kernel, source, result), "filter2D": peer},
                               3 if radius < RADII[-1] else 2)
        error = float(abs(result - theirs).max() / theirs.max())
        print(json.dumps({"kind": kind, "radius": radius, "error": error, **times}), flush=True)


main()
