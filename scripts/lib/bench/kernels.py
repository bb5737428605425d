"""Other kernels in memory, beside OpenCV's filter2D."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np

from lib.bench.workbench import Workbench, print_table

TITLES = {"lens": "`lens`", "motion": "`motion`", "angle": "`blur --angle`", "file": "Noise from a file",
          "glare": "Glare from a file"}


def run(bench: Workbench) -> None:
    np.save(bench.folder / "light.npy", np.ascontiguousarray(bench.light, np.float32))
    lines = subprocess.run([bench.peers, "-B", "-m", "lib.bench.kernels_worker", bench.folder,
                            bench.build / "libkernels_bench.so"], stdout=subprocess.PIPE, check=True,
                           env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}).stdout.splitlines()
    print_table(("Kernel", "Radius", "ms", "`filter2D`, ms", "Ours over it", "Difference"),
                [(TITLES[row["kind"]], row["radius"], f"{1000 * row['ours']:.0f}", f"{1000 * row['filter2D']:.0f}",
                  f"{row['ours'] / row['filter2D']:.2f}", f"{row['error']:.0e}") for row in map(json.loads, lines)])
