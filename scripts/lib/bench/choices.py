"""What pyrblur's own commands, methods and filters cost."""
import re
import subprocess

import numpy as np

from lib import images
from lib.bench.files import Program
from lib.bench.workbench import HEIGHT, WIDTH, Workbench, print_table, true_gaussian

COMMANDS = {
    "blur": "blur in.exr -s 32 -o out.exr",
    "split": "split in.exr -s 32 --base base.exr --detail out.exr",
    "split --edge-aware": "split in.exr -s 32 --edge-aware --base base.exr --detail out.exr",
    "tonemap": "tonemap in.exr -o out.png",
    "tonemap base-detail": "tonemap in.exr -o out.png --operator base-detail",
    "tonemap reinhard": "tonemap in.exr -o out.png --operator reinhard",
    "pyramid": "pyramid in.exr --laplacian --count 4 -o p{level}.exr",
    "collapse": "collapse p0.exr p1.exr p2.exr p3.exr -o out.exr",
    "glow": "glow in.exr -s 32 -o out.exr",
    "shadow": "shadow in.exr -s 32 -o out.exr",
    "fill": "fill in.exr --mask ramp.exr -o out.exr",
    "blur --map": "blur in.exr -s 32 --map ramp.exr -o out.exr",
    "dof": "dof in.exr -s 32 --depth-map ramp.exr --focus 0.5 -o out.exr",
    "dof --aperture disc": "dof in.exr -s 32 --depth-map ramp.exr --focus 0.5 --aperture disc -o out.exr",
}


def reserved_megabytes(program: Program) -> float:
    """What the program says it needs, when it is allowed next to nothing."""
    refusal = subprocess.run([*program.words, "--max-memory", "1M"], cwd=program.folder, capture_output=True, text=True)
    amount, unit = re.findall(r"([\d.]+) ([MG])iB", refusal.stderr)[0]
    return float(amount) * (2 ** 20 if unit == "M" else 2 ** 30) / 1e6


def effects(bench: Workbench) -> None:
    folder = bench.folder / "effects"
    folder.mkdir()
    ramp = np.broadcast_to(np.linspace(0, 1, WIDTH)[:, None], (HEIGHT, WIDTH, 1))
    images.save(folder / "in.exr", np.dstack([bench.light, np.ones_like(ramp)]), "half")
    images.save(folder / "ramp.exr", ramp, "half")
    times = bench.google_benchmark("ops_bench")
    megapixels = WIDTH * HEIGHT / 1e6
    rows = []
    for name, words in COMMANDS.items():
        program = Program(folder, [bench.pyrblur, *words.split()])
        program()
        timing = (f"{times[name]['ms']:.0f}", f"{times[name]['vs_blur']:.1f}") if name in times else ("", "")
        rows.append((f"`{name}`", *timing, f"{program.megabytes / megapixels:.0f}",
                     f"{reserved_megabytes(program) / megapixels:.0f}"))
    print_table(("Command", "ms in memory", "Blurs", "MB a megapixel, used", "Reserved"), rows)


def methods(bench: Workbench) -> None:
    """Points at 32 positions along a diagonal, each with room around it."""
    sigma, room, count = 16, 257, 32
    points = np.zeros((room + count, room * count, 1))
    places = (room // 2 + np.arange(count), room // 2 + room * np.arange(count))
    points[places] = 1
    images.save(bench.folder / "points.exr", points, "float")
    expected = true_gaussian(points, sigma)

    rows = []
    for name, timing in bench.google_benchmark("blur_bench", "choice/").items():
        options = name.removeprefix("choice/")
        subprocess.run([bench.pyrblur, "points.exr", "-s", str(sigma), "-o", "out.exr", "-b", "cpu", *options.split()],
                       cwd=bench.folder, check=True)
        actual = images.load(bench.folder / "out.exr")
        rows.append((f"`{options}`", f"{abs(actual - expected).max() / expected.max():.1e}",
                     f"{np.ptp(actual[places]) / actual[places].mean():.1e}", f"{timing['vs_copy']:.1f}"))
    print_table(("Sigma 16", "Error", "Shift variance", "Copies"), rows)
    volumes = bench.google_benchmark("blur_bench", "volume/")
    print_table(("256x256x128, sigma 8", "ms"),
                ((f"`{name.removeprefix('volume/')}`", f"{timing['ms']:.0f}") for name, timing in volumes.items()))
