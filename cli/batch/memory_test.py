"""--max-memory against the peak that the kernel measures."""
import contextlib
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image

from core.io.formatkit import make_spec, save_parts, save_with
from core.testkit import BINARY, pyrblur, save

UNITS = {"B": 1, "KiB": 2**10, "MiB": 2**20, "GiB": 2**30}
# Thread stacks, the allocator's own, and code that a tiny picture does not reach.
SLACK = 6 * 2**20

COMMANDS = [
    "blur -s 0", "blur -s 2", "blur -s 40", "blur -s 20 -e wrap", "blur -s 9 -m iir", "blur -s 30 --grow",
    "blur -s 8 --map MAP", "blur -s 9 --region 90%x90%+0+0 --feather 5", "blur -s 5 --resize 30%", "resize --to 150%",
    "sharpen -s 30", "highpass -s 9 --divide", "glow -s 5 --then tonemap", "tonemap --operator reinhard",
    "shadow -s 5 --grow", "fill --region 50%x50%+0+0", "dof -s 6 --focus 0.3 --depth-map MAP",
    "split -s 9 --edge-aware --detail out.exr", "pyramid --laplacian -o out{level}.exr", "lens --radius 3",
    "motion --length 300 --angle 40", "pixelate --block 9", "resize --to 700x300 --fit pad",
]


def make(kind, rng):
    """Writes an input and a map of its size, and returns the input's name."""
    height, width = {"tiny": (16, 16), "wide": (4, 150000), "tall": (150000, 4), "pages": (8, 8)}.get(kind, (900, 1100))
    pixels = np.resize(rng.random(9973, np.float32), (height, width, 4))
    tifffile.imwrite(f"{kind}_map.tif", pixels[..., 0])
    if kind == "pages":
        tifffile.imwrite("pages.tif", np.resize(pixels, (1500, 8, 8, 3)), photometric="rgb", metadata=None)
        return "pages.tif"
    if kind == "photo":
        Image.fromarray((pixels[..., :3] * 255).astype(np.uint8)).save("photo.jpg", progressive=True)
        return "photo.jpg"
    if kind == "cropped":
        save_with("cropped.exr", pixels[:30, :30], "half", x=500, y=400, full_width=width, full_height=height)
    else:
        pixels[3, 3] = np.nan if kind == "nan" else 0
        save(f"{kind}.exr", pixels, "half", ["R", "G", "B", "Z"], {"compression": "zip" if kind == "nan" else "none"})
    return f"{kind}.exr"


def run(words, limit):
    result = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", BINARY, *words, "-b", "cpu", "-j", "2",
                             "--max-memory", str(limit)], capture_output=True, text=True, timeout=300)
    return result, int(Path("peak").read_text().split()[-1]) * 1024


def peak_of_all_processes(words):
    """The sum of each one's own peak, as last seen."""
    def family(process):
        children = " ".join(path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")).split()
        return [process, *(member for child in children for member in family(child))]

    peaks = {}
    with subprocess.Popen([BINARY, *words, "-b", "cpu", "-j", "2"]) as program:
        while program.poll() is None:
            with contextlib.suppress(OSError, TypeError):
                for process in family(program.pid):
                    peaks[process] = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[1])
    assert program.returncode == 0
    return 1024 * sum(peaks.values())


def least_limit_and_its_peak(words):
    """Raises the limit to each need that a refusal states, until the run succeeds."""
    limit = 2**16
    while (outcome := run(words, limit))[0].returncode != 0:
        assert "--max-memory" in outcome[0].stderr, outcome[0].stderr
        need = re.search(r"needs ([\d.]+) (\w+) of memory", outcome[0].stderr)
        limit = int(float(need[1]) * UNITS[need[2]] * 1.01) if need else 4 * limit
    return limit, outcome[1]


def check(name, line):
    def words(source):
        output = [] if "out" in line else ["-o", "out" + (".png" if "cropped" in name else Path(name).suffix)]
        return [*line.replace("MAP", f"{Path(source).stem}_map.tif").split(), source, *output]

    limit, peak = least_limit_and_its_peak(words(name))
    libraries = run(words("tiny.exr"), "1G")[1]
    return [] if peak <= libraries + limit + SLACK else [(line, limit >> 20, (peak - libraries) >> 20)]


@pytest.mark.parametrize("kind", ["photo", "nan", "wide", "tall", "cropped", "pages"])
def test_every_command_stays_within_the_least_limit_that_it_accepts(rng, kind):
    make("tiny", rng)
    name = make(kind, rng)
    assert [broken for line in COMMANDS for broken in check(name, line)] == []


def test_stacks_levels_and_several_sizes(rng):
    make("tiny", rng)
    tifffile.imwrite("stack.tif", np.ones((40, 300, 300), np.float32), photometric="minisblack")
    pyrblur("pyramid", make("nan", rng), "--laplacian", "--count", 2, "-o", "p{level}.exr")
    assert check("stack.tif", "blur -s 3 --sigma-z 2") + check("nan.exr", "blur -s 3 -s 30 -o out{size}.exr") == []
    limit, peak = least_limit_and_its_peak(["collapse", "p0.exr", "p1.exr", "-o", "out.exr"])
    assert peak <= run(["tiny.exr", "-o", "out.exr", "-s", "1"], "1G")[1] + limit + SLACK


def test_cube_maps_and_apertures(rng):
    make("tiny", rng)
    make("photo", rng)
    tifffile.imwrite("photo_map.tif", np.tile(np.linspace(0, 1, 1100, dtype=np.float32), (900, 1)))
    assert check("photo.jpg", "dof -s 20 --focus 0.3 --depth-map MAP --aperture 5") == []
    tifffile.imwrite("cube.tif", np.ones((1800, 300, 3), np.float32), photometric="rgb")
    limit, peak = least_limit_and_its_peak(["cube.tif", "-o", "out.tif", "-s", "3", "-e", "cube"])
    assert peak <= run(["tiny.exr", "-o", "out.tif", "-s", "1"], "1G")[1] + limit + SLACK


def test_a_resize_to_one_long_row(rng):
    make("tiny", rng)
    limit, peak = least_limit_and_its_peak("resize tiny.exr -o out.exr --to 5000000x1 --fit exact".split())
    libraries = run(["tiny.exr", "-o", "out.exr", "-s", "1"], "1G")[1]
    assert peak <= libraries + limit + SLACK
    refusal, peak = run("resize tiny.exr -o out.exr --to 5000000x1 --fit exact".split(), "32M")
    assert "--max-memory" in refusal.stderr and peak <= libraries + 32 * 2**20


@pytest.mark.parametrize("count, side, compression, tile", [(3000, 4, "zip", 0), (300, 64, "zip", 32),
                                                            (300, 64, "dwaa", 0)])
def test_an_exr_of_many_parts(rng, count, side, compression, tile):
    make("tiny", rng)
    pixels = np.ones((side, side, 4), np.float32)
    save_parts("parts.exr", *((pixels, make_spec(pixels, "half", None, {"compression": compression, "name": f"p{n}"},
                                                 tile_width=tile, tile_height=tile)) for n in range(count)))
    assert check("parts.exr", "blur -s 1") == []
    refusal, peak = run(["parts.exr", "-o", "out.exr", "-s", "1"], "4M")
    assert "--max-memory" in refusal.stderr and peak <= run(["tiny.exr", "-o", "out.exr", "-s", "1"], "1G")[1] + SLACK


def test_headers_alone_cannot_pass_the_limit():
    frames = [Image.new("RGB", (2, 2), (index % 256, index // 256, 0)) for index in range(600)]
    frames[0].save("in.webp", save_all=True, append_images=frames[1:], lossless=True,
                   xmp=b"<x>" + b" " * 2**20 + b"</x>")
    result, peak = run(["in.webp", "-o", "out.webp", "-s", "1"], "32M")
    assert "--max-memory" in result.stderr and peak < 64 * 2**20


def test_a_refusal_that_nan_causes_says_so(rng):
    refusal = pyrblur(make("nan", rng), "-o", "out.exr", "-s", 2, "-j", 1, "-b", "cpu", "--max-memory", "30M", status=1)
    assert "NaN" in refusal.stderr


@pytest.mark.parametrize("extension", ["heic", "avif", "jxl", "fits", "gif"])
def test_codecs_stay_within_the_limit_with_their_workers(rng, extension):
    for name, side in (("tiny", 16), ("large", 900)):
        Image.fromarray(rng.integers(0, 256, (16, 16, 3), np.uint8)).resize((side, side)).save("in.png")
        pyrblur("in.png", "-o", f"{name}.{extension}", "-s", 0)
    limit, _ = least_limit_and_its_peak([f"large.{extension}", "-o", f"out.{extension}", "-s", "2"])
    peaks = [peak_of_all_processes([f"{name}.{extension}", "-o", f"out.{extension}", "-s", "2"])
             for name in ("tiny", "large")]
    assert peaks[1] <= peaks[0] + limit
