"""Runs pyrblur and its peers in turn on two cores, and prints Markdown tables."""
import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lib.bench import choices, files, gl, kernels, memory, quality
from lib.bench.workbench import Workbench

SECTIONS = {"memory": memory.run, "files": files.single_files, "jpegs": files.jpegs, "huge": files.huge,
            "startup": files.startup, "effects": choices.effects, "methods": choices.methods,
            "kernels": kernels.run, "quality": quality.run, "gl": gl.run}


def find_peers(wanted: str) -> str:
    """Debian's own Python stands in, with its older OpenCV and no libvips."""
    script = "import cv2, pyvips; print(f'OpenCV {cv2.__version__}, libvips {pyvips.version(0)}.{pyvips.version(1)}')"
    if shutil.which(wanted) and subprocess.run([wanted, "-c", script], stderr=subprocess.DEVNULL).returncode == 0:
        return wanted
    print(f"{wanted} lacks OpenCV or libvips, so Debian's OpenCV is the peer")
    return sys.executable


def main() -> None:
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (all)")
    parser.add_argument("--image", type=Path, help="use this image, resized to 3840x2160, in place of the test scene")
    parser.add_argument("--picture", type=Path, action="append", default=[], dest="pictures",
                        help="an HDR picture for the quality section, in place of the test scene; may be repeated")
    parser.add_argument("--plot", type=Path, help="where the memory section draws time against sigma")
    parser.add_argument("--peers", default="python3", metavar="PYTHON",
                        help="one for which pip has installed pyvips[binary] and opencv-python-headless (python3)")
    parser.add_argument("--first-release", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    if arguments.image and not arguments.image.is_file():
        parser.error(f"{arguments.image}: no such file")

    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[attr-defined]
    cores = sorted(os.sched_getaffinity(0))[:2]
    os.sched_setaffinity(0, cores)
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"{model[1] if model else os.uname().machine}, {len(cores)} cores")
    with tempfile.TemporaryDirectory(prefix="pyrblur-bench-") as folder:
        bench = Workbench(arguments.build.resolve(), arguments.first_release.resolve(), find_peers(arguments.peers),
                          Path(folder), arguments.image, arguments.plot, arguments.pictures)
        for name in arguments.sections or SECTIONS:
            print(f"\n## {name}\n")
            SECTIONS[name](bench)


main()
