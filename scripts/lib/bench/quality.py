"""How near the effects come to the truth, beside the first release and a peer."""
import subprocess
from collections.abc import Iterator

import numpy as np
import OpenImageIO as oiio
from PIL import Image, ImageDraw

from lib import images, scene
from lib.bench import tmqi
from lib.bench.workbench import Workbench, print_table
from lib.scene import Array


def psnr(actual: Array, expected: Array) -> float:
    return float(-10 * np.log10(np.mean((actual - expected) ** 2)))


def result_of(bench: Workbench, words: str, output: str, is_first_release: bool = False) -> Array:
    program = (bench.first_release if is_first_release else bench.build) / "pyrblur"
    subprocess.run([program, *words.split(), "-o", output], cwd=bench.folder, check=True)
    pixels = images.load(bench.folder / output)[..., :3]
    (bench.folder / output).unlink()
    return pixels


def small_pictures(bench: Workbench) -> Iterator[tuple[str, Array]]:
    """Linear RGB, averaged down to about 640 pixels across."""
    if not bench.pictures:
        yield "The test scene", scene.render(640, 360, samples=2)[..., :3]
    for path in bench.pictures:
        subprocess.run([bench.pyrblur, path, "-s", "0", "--depth", "float", "-q", "-o", bench.folder / "whole.exr"],
                       check=True)
        light = np.nan_to_num(images.load(bench.folder / "whole.exr")[..., :3]).clip(1e-6)
        (bench.folder / "whole.exr").unlink()
        step = max(round(max(light.shape) / 640), 1)
        yield path.stem, np.dstack([tmqi.blocks(plane, step).mean((1, 3)) for plane in np.moveaxis(light, 2, 0)])


def tone(bench: Workbench) -> None:
    scores = {}
    for name, light in small_pictures(bench):
        images.save(bench.folder / "light.exr", light, "float")
        now, first = (255 * result_of(bench, "tonemap light.exr", "shown.png", is_first) for is_first in (False, True))
        scores[name] = tmqi.quality(light, now), tmqi.quality(light, first), 100 * np.mean(now.min(2) > 253.5)
    rows = {**scores, "Mean": np.mean(list(scores.values()), 0)}
    print_table(("`tonemap`", "TMQI", "First release", "White, %"),
                ((name, f"{row[0]:.3f}", f"{row[1]:.3f}", f"{row[2]:.2f}") for name, row in rows.items()))


def damage(kind: str, size: tuple[int, int], random: np.random.Generator) -> Image.Image:
    mask = Image.new("L", size)
    count, least, most = {"Scratches": (25, 2, 6), "Spots": (80, 3, 20), "Large holes": (5, 40, 70)}[kind]
    for thickness in random.integers(least, most, count).tolist():
        x, y, other_x, other_y = random.integers(0, size * 2).tolist()
        if kind == "Scratches":
            ImageDraw.Draw(mask).line((x, y, other_x, other_y), 255, thickness)
        else:
            ImageDraw.Draw(mask).ellipse((x - thickness, y - thickness, x + thickness, y + thickness), 255)
    return mask


def push_pull(photo: Array, known: Array) -> Array:
    holed = oiio.ImageBuf(oiio.ImageSpec(*known.shape[1::-1], 4, "float"))
    holed.set_pixels(holed.roi, np.dstack([photo * known, known]).astype(np.float32))
    return np.asarray(oiio.ImageBufAlgo.fillholes_pushpull(holed).get_pixels()[..., :3])


def fill(bench: Workbench) -> None:
    random = np.random.default_rng(1996)
    scores: dict[str, list[list[float]]] = {"Scratches": [], "Spots": [], "Large holes": []}
    for _, light in small_pictures(bench):
        images.save(bench.folder / "light.exr", light, "float")
        photo = result_of(bench, "tonemap light.exr", "shown.png")
        for kind, own in scores.items():
            damage(kind, (photo.shape[1], photo.shape[0]), random).save(bench.folder / "mask.png")
            known = 1 - images.load(bench.folder / "mask.png")
            images.save(bench.folder / "holed.png", photo * known, "uint8")
            results = [result_of(bench, "fill holed.png --mask mask.png", "filled.png", is_first)
                       for is_first in (False, True)]
            hole = known[..., 0] == 0
            own.append([psnr(result[hole], photo[hole]) for result in (*results, push_pull(photo, known))])
    print_table(("`fill`, dB in the holes", "Now", "First release", "OpenImageIO's push-pull"),
                ((kind, *(f"{mean:.2f}" for mean in np.mean(own, 0))) for kind, own in scores.items()))


def depth_of_field(bench: Workbench) -> None:
    size, sigma = (240, 135), 3
    sharp = scene.render(*size, samples=4)
    images.save(bench.folder / "sharp.exr", sharp, "float", "RGBZ")
    rows = []
    for focus, aperture in ((2.4, "gaussian"), (11, "gaussian"), (2.4, "disc"), (11, "disc")):
        truth = scene.render_through_lens(*size, focus, sigma, aperture == "disc", samples=256)
        words = f"dof sharp.exr -s {sigma} --focus {focus}"
        results = (result_of(bench, f"{words} --max-sigma 40 --aperture {aperture}", "lens.exr"),
                   result_of(bench, words, "lens.exr", True), sharp[..., :3])
        shown = [scene.to_srgb(light / (1 + light)) for light in (truth, *results)]
        rows.append((f"Focus at {focus}, {aperture}", *(f"{psnr(result, shown[0]):.1f}" for result in shown[1:])))
    print_table(("`dof`, dB", "Now", "First release", "Not blurred"), rows)


def run(bench: Workbench) -> None:
    tone(bench)
    fill(bench)
    depth_of_field(bench)
