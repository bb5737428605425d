"""Whole programs, from file to file."""
import resource
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lib import images, scene
from lib.bench.workbench import Workbench, peak_error, print_table, true_gaussian

FOLDER_SIZE = 12


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@dataclass
class Program:
    """A command, which remembers what its runs took."""
    folder: Path
    words: list[str]
    times_itself: bool = False  # and prints the seconds, which leave out its start
    megabytes: float = 0
    runs: list[tuple[float, float]] = field(default_factory=list)

    def __call__(self, watched: bool = True) -> None:
        report = self.folder / "memory.txt"
        watcher = ["/usr/bin/time", "-f", "%M", "-o", str(report)] if watched else []
        start, busy = time.perf_counter(), children_seconds()
        result = subprocess.run(watcher + self.words, cwd=self.folder, capture_output=True, text=True)
        if result.returncode != 0:
            raise ChildProcessError(f"{' '.join(self.words)} failed: {result.stderr}")
        seconds = float(result.stdout) if self.times_itself else time.perf_counter() - start
        self.runs.append((seconds, children_seconds() - busy))
        if watched:
            self.megabytes = max(self.megabytes, int(report.read_text().split()[-1]) * 1024 / 1e6)

    @property
    def seconds(self) -> float:
        return statistics.median(wall for wall, _ in self.runs)

    @property
    def cpu_seconds(self) -> float:
        return statistics.median(cpu for _, cpu in self.runs)


def take_turns(programs: dict[str, Program], turns: int, watched: bool = True) -> None:
    """So that all meet the same noise. A slow one runs once, and a peer that cannot do the work is taken out."""
    for _ in range(turns):
        for name, program in list(programs.items()):
            try:
                if not program.runs or program.seconds < 2:
                    program(watched)
            except ChildProcessError as failure:
                if not program.times_itself:
                    sys.exit(str(failure))
                del programs[name]


def contenders(bench: Workbench, source: Path, sigma: float, count: int = 1) -> dict[str, Program]:
    """The last word of each names its output."""
    def ours(build: Path, output: str) -> Program:
        inputs, target = ("in", f"{output}/") if count > 1 else (source.name, output + source.suffix)
        return Program(bench.folder, [str(build / "pyrblur"), inputs, "-s", f"{sigma:g}", "-o", target])

    programs = {"pyrblur": ours(bench.build, "ours"), "first release": ours(bench.first_release, "first")}
    for name, python, peer in (("libvips", bench.peers, "libvips"), ("OpenCV", bench.peers, "OpenCV"),
                               ("Debian's OpenCV", sys.executable, "OpenCV")):
        # The one from pip has no OpenEXR.
        if python == bench.peers or source.suffix == ".exr":
            words = [python, str(Path(__file__).with_name("file_peer.py")), peer, source.name, f"{sigma:g}", str(count)]
            programs.setdefault(name, Program(bench.folder, [*words, f"peer{len(programs)}{source.suffix}"], True))
    if source.suffix == ".exr":
        programs["G'MIC"] = Program(bench.folder, ["gmic", source.name, "blur", f"{sigma:g}", "output", "gmic.exr"])
    return programs


def compare(bench: Workbench, title: str, source: Path, sigma: float) -> list[list[object]]:
    """Each is judged by the nearer of two truths: in linear light, or on stored values."""
    programs = contenders(bench, source, sigma)
    take_turns(programs, 5)
    stored = images.load(source)[..., 1:2]
    truths = [true_gaussian(stored, sigma)]
    if source.suffix in (".jpg", ".png"):
        truths.append(scene.to_srgb(true_gaussian(scene.from_srgb(stored), sigma)))
    peers = sorted(list(programs)[2:], key=lambda name: programs[name].seconds)
    rows: list[list[object]] = []
    for name in ["pyrblur", "first release", *peers[:1]]:
        program = programs[name]
        output = bench.folder / program.words[-1]
        error = min(peak_error(images.load(output)[..., 1:2], truth, sigma) for truth in truths)
        rows.append([title if name == "pyrblur" else "", name, f"{1000 * program.seconds:.0f}",
                     f"{programs['pyrblur'].seconds / program.seconds:.2f}", f"{program.megabytes:.0f}",
                     f"{error:.0e}", f"{output.stat().st_size / 1000:.0f}"])
    return rows


def single_files(bench: Workbench) -> None:
    cases = [("JPEG, sigma 2", bench.jpeg, 2), ("JPEG, sigma 32", bench.jpeg, 32),
             ("PNG, sigma 32", bench.converted(bench.photograph, "png"), 32), ("Half ZIP EXR, sigma 32", bench.exr, 32),
             ("Radiance HDR, sigma 32", bench.converted(bench.light, "hdr"), 32)]
    print_table(("File", "Program", "ms", "Ours over it", "MB", "Error", "Output kB"),
                [row for case in cases for row in compare(bench, *case)])


def jpegs(bench: Workbench) -> None:
    """Beside libjpeg's own tools, which only decode and encode."""
    (bench.folder / "in").mkdir()
    for index in range(FOLDER_SIZE):
        shutil.copy(bench.jpeg, bench.folder / "in" / f"{index}.jpg")

    def ours(*words: str) -> Program:
        return Program(bench.folder, [bench.pyrblur, *words])

    codec = {"djpeg": Program(bench.folder, ["djpeg", "-outfile", "in.ppm", "in.jpg"]),
             "cjpeg": Program(bench.folder, ["cjpeg", "-quality", "90", "-outfile", "out.jpg", "in.ppm"])}
    single = {f"One, `-s {sigma}`": ours("in.jpg", "-s", sigma, "-o", "out.jpg") for sigma in ("2", "8", "32")}
    many = {f"A folder, `-s {sigma}`": ours("in", "-s", sigma, "-o", "ours/") for sigma in ("2", "8", "32")}
    tiny = {"A folder, `-s 2% --resize 64x`": ours("in", "-s", "2%", "--resize", "64x", "-o", "ours/")}
    take_turns(codec | single, 2)
    take_turns(codec | single | many | tiny, 3)
    rows = [(name, "wall", program.seconds, "both", sum(tool.seconds for tool in codec.values()))
            for name, program in single.items()]
    rows += [(name, "CPU", program.cpu_seconds / FOLDER_SIZE, "both", sum(tool.cpu_seconds for tool in codec.values()))
             for name, program in many.items()]
    rows += [(name, "CPU", program.cpu_seconds / FOLDER_SIZE, "`djpeg`", codec["djpeg"].cpu_seconds)
             for name, program in tiny.items()]
    print_table(("JPEGs", "Time", "ms a file", "Beside", "ms", "Ours over it"),
                ((name, kind, f"{1000 * own:.0f}", peer, f"{1000 * other:.0f}", f"{own / other:.2f}")
                 for name, kind, own, peer, other in rows))

    rivals = contenders(bench, bench.jpeg, 2, FOLDER_SIZE)
    take_turns(rivals, 2)
    print_table((f"{FOLDER_SIZE} JPEGs, sigma 2", "Wall ms a file", "Ours over it"),
                ((name, f"{1000 * program.seconds / FOLDER_SIZE:.0f}",
                  f"{rivals['pyrblur'].seconds / program.seconds:.2f}")
                 for name, program in rivals.items()))


def huge(bench: Workbench) -> None:
    subprocess.run([bench.pyrblur, "resize", bench.jpeg, "--to", "20000x20000", "--fit", "exact",
                    "--compression", "none", "-o", "huge.tif"], cwd=bench.folder, check=True)
    jobs = ("blur -s 2", "blur -s 32", "blur -s 500", "blur -s 32 --region 2000x2000+9000+9000", "resize --to 10%",
            "sharpen -s 2", "highpass -s 32")
    programs = {job: Program(bench.folder, [bench.pyrblur, *job.split(), "huge.tif", "-o", "out.tif"]) for job in jobs}
    take_turns(programs, 1)
    print_table(("20000x20000 RGB TIFF", "Seconds", "MB"),
                ((f"`{job}`", f"{program.seconds:.1f}", f"{program.megabytes:.0f}")
                 for job, program in programs.items()))
    for path in bench.folder.glob("*.tif"):
        path.unlink()


def startup(bench: Workbench) -> None:
    images.save(bench.folder / "small.jpg", np.ascontiguousarray(bench.photograph[::9, ::12]), "uint8",
                compression="jpeg:90")
    rows = []
    for title, words in (("A 320x240 JPEG", ["small.jpg", "-s", "4", "-o", "out.jpg"]), ("`--version`", ["--version"])):
        now, first = (Program(bench.folder, [str(build / "pyrblur"), *words])
                      for build in (bench.build, bench.first_release))
        take_turns({"now": now, "first": first}, 41, watched=False)
        rows.append((title, f"{1000 * now.seconds:.1f}", f"{now.seconds / first.seconds:.2f}"))
    print_table(("Whole process", "ms", "Over the first release"), rows)
