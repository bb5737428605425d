"""Whole programs, from file to file."""
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from lib import images, scene
from lib.bench.workbench import Workbench, median_seconds, peak_error, print_table, true_gaussian

TIME_LIMIT = 40
TIMED_OUT = 124
OPENCV = """import cv2, os, sys
os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
image = cv2.GaussianBlur(cv2.imread(sys.argv[1], cv2.IMREAD_UNCHANGED), (0, 0), 32)
half = [cv2.IMWRITE_EXR_TYPE, cv2.IMWRITE_EXR_TYPE_HALF]
cv2.imwrite(sys.argv[2], image, half if sys.argv[2].endswith("exr") else [cv2.IMWRITE_JPEG_QUALITY, 90])"""


@dataclass
class Program:
    """A command to time, which remembers its largest process."""
    folder: Path
    words: list[str]
    megabytes: float = 0
    timed_out: bool = False

    def __call__(self) -> None:
        report = self.folder / "memory.txt"
        watchers = ["/usr/bin/time", "-f", "%M", "-o", str(report), "timeout", str(TIME_LIMIT)]
        result = subprocess.run(watchers + self.words, cwd=self.folder, capture_output=True, text=True)
        self.timed_out = result.returncode == TIMED_OUT
        if result.returncode != 0 and not self.timed_out:
            sys.exit(f"{' '.join(self.words)} failed: {result.stderr}")
        self.megabytes = max(self.megabytes, int(report.read_text().split()[-1]) * 1024 / 1e6)


def compare(title: str, source: Path, sigma: float, programs: dict[str, tuple[Program, Path]], turns: int) -> None:
    """The first program is ours. Each is judged by the nearer of two truths: in linear light, or on stored values."""
    times = median_seconds({name: program for name, (program, _) in programs.items()}, turns)
    stored = images.load(source)
    truths = [true_gaussian(stored, sigma)]
    if source.suffix == ".jpg":
        truths.append(scene.to_srgb(true_gaussian(scene.from_srgb(stored), sigma)))
    rows = []
    for name, (program, output) in programs.items():
        if program.timed_out:
            rows.append([name, f"over {TIME_LIMIT}", "", "", "", ""])
            continue
        error = min(peak_error(images.load(output), truth, sigma) for truth in truths)
        rows.append([name, f"{times[name]:.3g}", f"{times[name] / times['pyrblur']:.1f}", f"{program.megabytes:.0f}",
                     f"{error:.0e}", f"{output.stat().st_size / 1000:.0f}"])
    print_table((title, "Seconds", "Times ours", "MB", "Error", "Output kB"), rows)


def single_files(bench: Workbench) -> None:
    for source in (bench.jpeg, bench.exr):
        is_jpeg = source.suffix == ".jpg"
        commands = {
            "pyrblur": [bench.pyrblur, "IN", "-s", "32", "-o", "OUT"],
            "vips approximate": ["vips", "gaussblur", "IN", "OUT[Q=90]", "32", "--precision", "approximate"],
            "vips": ["vips", "gaussblur", "IN", "OUT[Q=90]", "32"],
            "G'MIC": ["gmic", "IN", "blur", "32", "output", "OUT,90" if is_jpeg else "OUT"],
            "OpenCV": [sys.executable, "-c", OPENCV, "IN", "OUT"],
            "ImageMagick": ["convert", "IN", "-blur", "0x32", "-quality", "90", "OUT"],
            "oiiotool": ["oiiotool", "IN", "--blur", "192x192", "-o", "OUT"],
        }
        programs = {}
        for index, (name, words) in enumerate(commands.items()):
            if not is_jpeg and name.startswith("vips"):  # it does not write EXR
                continue
            output = bench.folder / f"out{index}{source.suffix}"
            named = [source.name if word == "IN" else word.replace("OUT", output.name) for word in words]
            programs[name] = (Program(bench.folder, named), output)
        compare(f"One {'JPEG' if is_jpeg else 'half ZIP EXR'}, sigma 32", source, 32, programs, 5)


def folder(bench: Workbench) -> None:
    names = [f"{index}.jpg" for index in range(24)]
    for name in ("in", "ours", "theirs"):
        (bench.folder / name).mkdir()
    for name in names:
        shutil.copy(bench.jpeg, bench.folder / "in" / name)
    (bench.folder / "names.txt").write_text("\n".join(names))
    for sigma, peer, options in ((32, "vips approximate", "--precision approximate"), (4, "vips", "")):
        ours = Program(bench.folder, [bench.pyrblur, "in", "-s", str(sigma), "-o", "ours/"])
        theirs = Program(bench.folder, ["xargs", "-a", "names.txt", "-P", "2", "-I", "{}", "vips", "gaussblur", "in/{}",
                                        "theirs/{}[Q=90]", str(sigma), *options.split()])
        compare(f"24 JPEGs, sigma {sigma}", bench.jpeg, sigma,
                {"pyrblur": (ours, bench.folder / "ours/0.jpg"),
                 f"two of {peer}": (theirs, bench.folder / "theirs/0.jpg")}, 3)


def huge(bench: Workbench) -> None:
    sides = {"huge.tif": 20000, "tenth.tif": 6325}
    for name, side in sides.items():
        subprocess.run(["vips", "embed", str(bench.jpeg), name, "0", "0", str(side), str(side), "--extend", "mirror"],
                       cwd=bench.folder, check=True)
    rows = []
    for sigma in ("2", "32", "500"):
        programs = {name: Program(bench.folder, [bench.pyrblur, name, "-s", sigma, "-o", "out-" + name])
                    for name in sides}
        times = median_seconds(programs, 3)
        per_pixel = {name: times[name] / side ** 2 for name, side in sides.items()}
        rows.append((sigma, f"{times['huge.tif']:.2f}", f"{programs['huge.tif'].megabytes:.0f}",
                     f"{per_pixel['huge.tif'] / per_pixel['tenth.tif']:.2f}"))
    print_table(("20000x20000 RGB TIFF, sigma", "Seconds", "MB", "Time a pixel, against a tenth the pixels"), rows)
    for path in bench.folder.glob("*.tif"):
        path.unlink()


def startup(bench: Workbench) -> None:
    commands = {"convert -version": ["convert", "-version"]}
    commands |= {f"pyrblur {option}": [bench.pyrblur, option] for option in ("--help", "--version", "--no-such-option")}
    times = median_seconds({name: partial(subprocess.run, words, capture_output=True)
                            for name, words in commands.items()}, 41)
    print_table(("Command", "ms", "Times the first"),
                ((f"`{name}`", f"{1000 * seconds:.1f}", f"{seconds / times['convert -version']:.2f}")
                 for name, seconds in times.items()))
