"""The GL backend beside the CPU, on whole jobs."""
import json
import re
import subprocess
from pathlib import Path

from lib import images
from lib.bench.files import Program, take_turns
from lib.bench.workbench import Workbench, print_table

FOLDER_SIZE = 24
# Mesa then does all of a driver's work on the host, and draws nothing.
NO_DRAWING = ["env", "GALLIUM_NOOP=1"]


def folder_of(source: Path, name: str) -> str:
    folder = source.parent / name
    folder.mkdir()
    for index in range(FOLDER_SIZE):
        (folder / f"{index}{source.suffix}").hardlink_to(source)
    return name


def programs_for(bench: Workbench, job: str, backends: list[str], prefix: list[str]) -> dict[str, Program]:
    return {backend: Program(bench.folder, [*prefix, bench.pyrblur, *job.split(), "-o", "gl/", "-b", backend])
            for backend in backends}


def report_of(program: Program, option: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*program.words, option], cwd=program.folder, capture_output=True, text=True, check=True)


def host_cost(bench: Workbench, jobs: list[str]) -> None:
    rows = []
    for job in jobs:
        programs = programs_for(bench, job, ["cpu", "gpu"], NO_DRAWING)
        take_turns(programs, 3)
        cpu, gpu = programs.values()
        [(trips, up, down)] = re.findall(r"(\d+) round trips?, ([\d.]+) MB up and ([\d.]+)",
                                         report_of(gpu, "-v").stderr)
        rows.append((f"`{job}`", f"{1000 * cpu.cpu_seconds / FOLDER_SIZE:.0f}",
                     f"{gpu.cpu_seconds / cpu.cpu_seconds:.2f}",
                     int(trips) // FOLDER_SIZE, f"{(float(up) + float(down)) / FOLDER_SIZE:.0f}",
                     f"{cpu.megabytes:.0f}", f"{gpu.megabytes:.0f}"))
    print_table(("With a GPU that takes no time", "`cpu`: CPU ms a file", "`gpu` over it", "Round trips", "MB moved",
                 "`cpu`: peak MB", "`gpu`: peak MB"), rows)


def side_by_side(bench: Workbench, jobs: list[str]) -> None:
    rows = []
    for job in jobs:
        programs = programs_for(bench, job, ["cpu", "gpu", "auto"], [])
        take_turns(programs, 3)
        chosen = json.loads(report_of(programs["auto"], "--json").stdout.splitlines()[0])["backend"]
        faster = min(("cpu", "gpu"), key=lambda backend: programs[backend].seconds)
        rows.append((f"`{job}`", *(f"{program.seconds:.2f}" for program in programs.values()), chosen,
                     "yes" if chosen == faster else "no"))
    print_table(("Seconds", "`cpu`", "`gpu`", "`auto`", "`auto` chose", "The faster"), rows)


def run(bench: Workbench) -> None:
    images.save(bench.folder / "plain.ppm", bench.photograph, "uint8")
    images.save(bench.folder / "plain.exr", bench.light, "half", compression="none")
    folders = [folder_of(bench.folder / "plain.ppm", "bytes"), folder_of(bench.folder / "plain.exr", "halves")]
    blurs = [f"{folder} -s {sigma}" for folder in folders for sigma in (3, 32)]
    host_cost(bench, blurs)

    devices = json.loads(subprocess.run([bench.pyrblur, "devices", "--json"], capture_output=True).stdout)["devices"]
    single = ["plain.ppm -s 32", "plain.ppm -s 3"]
    # A rasteriser would take minutes over the rest.
    has_gpu = any(not device["software"] for device in devices)
    side_by_side(bench, single + ([*blurs, "plain.exr -s 32 -m direct", "tonemap plain.exr"] if has_gpu else []))
    subprocess.run([bench.build / "gpu_bench"], check=True)
