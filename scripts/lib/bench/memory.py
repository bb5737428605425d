"""Blurs in memory, through the installed library's function, beside the first release, OpenCV and a copy."""
import json
import os
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from matplotlib import figure

from lib import scene
from lib.bench.workbench import Workbench, peak_error, print_table, true_gaussian

Times = dict[str, float]

SIGMAS = (0.5, 1, 2, 3.5, 4, 6, 8, 32, 256)
# OpenCV has a variable of its own for that.
NARROWER = {"PYRBLUR_VECTORS": "avx2", "OPENCV_CPU_DISABLE": "AVX512-SKX"}


def measure(bench: Workbench, sigmas: tuple[float, ...], variables: dict[str, str]) -> Iterator[tuple[float, Times]]:
    """The worker waits between sigmas, so its results can be looked at."""
    libraries = [bench.build / "libpyrblur.so", next(bench.first_release.rglob("libpyrblur.so"))]
    search_path = str(Path(__file__).parents[2])
    with subprocess.Popen([bench.peers, "-B", "-m", "lib.bench.memory_worker", bench.folder, *libraries], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          env=os.environ | variables | {"PYTHONPATH": search_path}) as worker:
        assert worker.stdin and worker.stdout
        for sigma in sigmas:
            print(sigma, file=worker.stdin, flush=True)
            yield sigma, json.loads(worker.stdout.readline())


def draw(path: Path, all_times: dict[float, Times]) -> None:
    picture = figure.Figure(figsize=(7, 3.8), layout="constrained")
    axes = picture.subplots()
    for name, label, style in (("float", "pyrblur", "o-"), ("float OpenCV", "OpenCV", "o-"), ("copy", "copy", ":k")):
        axes.loglog(list(all_times), [1000 * times[name] for times in all_times.values()], style, label=label,
                    markersize=4)
    axes.set(xlabel="sigma", ylabel="milliseconds", title="3840x2160 RGBA float, two threads")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.set_yticks([10, 20, 50, 100, 200, 500])
    axes.grid(alpha=0.3)
    axes.legend()
    picture.savefig(path, dpi=100)


def print_ratios(title: str, all_times: dict[float, Times]) -> None:
    def ratio(ours: str, theirs: str) -> Callable[[Times], str]:
        return lambda times: f"{times[ours] / times[theirs]:.2f}"

    def milliseconds(name: str) -> Callable[[Times], str]:
        return lambda times: f"{1000 * times[name]:.0f}"

    rows = {"RGBA float, ms": milliseconds("float"), "over a copy": ratio("float", "copy"),
            "over OpenCV": ratio("float", "float OpenCV"), "over the first release": ratio("float", "float first"),
            "One channel, over RGBA": ratio("grey", "float"),
            "`uint8` RGB, ms": milliseconds("uint8"), "over OpenCV ": ratio("uint8", "uint8 OpenCV"),
            "`srgb8` RGB, ms": milliseconds("srgb8"), "over OpenCV's `uint8`": ratio("srgb8", "uint8 OpenCV"),
            "over the first release ": ratio("srgb8", "srgb8 first")}
    print_table((f"{title}, sigma", *(f"{sigma:g}" for sigma in all_times)),
                ((name.strip(), *map(cell, all_times.values())) for name, cell in rows.items()))


def run(bench: Workbench) -> None:
    floats = np.dstack([bench.light, np.ones(bench.light.shape[:2])]).astype(np.float32)
    stored = np.round(255 * bench.photograph).astype(np.uint8)
    np.save(bench.folder / "floats.npy", floats)
    np.save(bench.folder / "bytes.npy", stored)
    green = stored[..., 1:2] / 255
    sources = np.dstack([floats[..., 1], green, scene.from_srgb(green)])

    all_times = {}
    errors: dict[str, list[str]] = {}
    for sigma, times in measure(bench, SIGMAS, {}):
        all_times[sigma] = times
        light, plain, linear = np.dsplit(true_gaussian(sources, sigma), 3)
        results = np.load(bench.folder / "results.npz")
        for name, label in (("float", "Float"), ("float OpenCV", "OpenCV's float")):
            errors.setdefault(label, []).append(f"{peak_error(results[name], light, sigma):.0e}")
        for name, label, truth in (("uint8", "`uint8`", plain), ("srgb8", "`srgb8`", scene.to_srgb(linear)),
                                   ("uint8 OpenCV", "OpenCV's `uint8`", plain)):
            steps = abs(results[name] - 255 * truth).max()
            errors.setdefault(f"{label}, in steps", []).append(f"{steps:.2f}")
    has_avx512 = "avx512bw" in Path("/proc/cpuinfo").read_text()
    print_ratios("AVX-512" if has_avx512 else "In memory", all_times)
    if has_avx512:
        print_ratios("AVX2", dict(measure(bench, SIGMAS, NARROWER)))
    print_table(("Error, sigma", *(f"{sigma:g}" for sigma in SIGMAS)), ((name, *row) for name, row in errors.items()))
    if bench.plot:
        draw(bench.plot, all_times)
