"""Draws random chains for the tests of the laws. All that it knows of an operation comes from the registry."""
import functools
import json
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy import ndimage

from core.ops.lawpictures import chance, draw_box, pick, write_png
from core.ops.lawresults import read
from core.ops.lawrunner import Redraw
from core.testkit import BINARY, save

SIZE_TYPES = ("size", "levels")
# An operation that declares one of these parameters is not a continuous function of its input.
DISCONTINUOUS_PARAMETERS = {"--threshold", "--meter", "--depth-map"}


@functools.cache
def registry():
    return json.loads((Path(BINARY).parent / "share/operations.json").read_text())["operations"]


def takes_several_sizes(parameter):
    return parameter["type"] in SIZE_TYPES and parameter.get("repeatable", False)


@dataclass
class Mask:
    """A mask's options, and the pixels at which the mask is certainly 0 and certainly 1."""
    words: list
    is_zero: np.ndarray
    is_one: np.ndarray


@dataclass
class Step:
    operation: dict
    # Each option's name maps to its values. A flag has the one value None.
    options: dict
    mask: Mask = None
    # A step that must come first reads the level files that this other step writes.
    levels_from: "Step" = None
    # These are the (rows, columns) of the picture before and after the step.
    shapes: list = field(default_factory=list)

    def words(self):
        pairs = [(name, value) for name, values in self.options.items() for value in values]
        options = [word for pair in pairs for word in pair if word is not None]
        return [self.operation["name"], *options, *(self.mask.words if self.mask else [])]

    def size_parameters(self):
        return [parameter for parameter in self.operation["parameters"]
                if takes_several_sizes(parameter) and parameter["name"] in self.options]

    def is_discontinuous(self):
        return any(parameter["name"] in DISCONTINUOUS_PARAMETERS for parameter in self.operation["parameters"])


def example_options(operation):
    """Returns the options of an operation's first example, other than those that name outputs."""
    words = shlex.split(operation["examples"][0])
    return {parameter["name"]: [None if parameter["type"] == "flag" else words[index + 1]]
            for index, word in enumerate(words) for parameter in operation["parameters"]
            if word in (parameter["name"], parameter.get("short_name")) and parameter["type"] != "output"}


def draw_length(rng):
    return f"{rng.uniform(2, 20):.1f}%" if chance(rng, 0.25) else f"{np.exp(rng.uniform(-0.7, 2.3)):.2f}"


def draw_real(rng, least, most):
    """Covers a narrow range or a range of angles wholly, and stays near the low end or zero of any other range."""
    if least <= -90 and 90 <= most <= 360:
        return pick(rng, (-90, 45, 90)) if chance(rng, 0.2) else rng.uniform(least, most)
    if least < 0:
        return rng.uniform(max(least, -2), min(most, 2))
    return least + rng.uniform(0.05, 1) * min(most - least, 2)


def draw_image(trial, shape):
    """Writes a grey image of the picture's size, which can serve as a kernel, a map or a depth map."""
    path = trial.new_name("side") + ".exr"
    values = trial.rng.uniform(0.2, 1, shape)
    values[draw_box(trial.rng, shape)] *= 2
    save(path, values)
    return path


def draw_value(trial, parameter, shape):
    rng, kind = trial.rng, parameter["type"]
    if kind == "flag":
        return None
    if kind == "real":
        return f"{draw_real(rng, parameter['least'], parameter['most']):.3g}"
    if kind == "integer":
        return str(min(max(int(parameter["least"]), 0) + rng.integers(7), int(parameter["most"])))
    if kind == "edge" and chance(rng, 0.25):
        return ":".join(pick(rng, parameter["choices"]) for _ in range(2))
    if kind in ("choice", "text", "edge"):
        return pick(rng, parameter["choices"])
    if kind == "size" and chance(rng, 0.3):
        return f"{rng.uniform(0.5, 8):.1f}x{rng.uniform(0.5, 3):.1f}"
    if kind in ("length", "size"):
        return draw_length(rng)
    if kind == "levels":
        return "x".join(f"{rng.uniform(0.5, 3.5):.1f}" for _ in range(pick(rng, (1, 2))))
    if kind == "dimensions":
        width, height = rng.integers(1, 71, 2)
        return pick(rng, (f"{width}x", f"x{height}", f"{rng.integers(20, 160)}%", *[f"{width}x{height}"] * 3))
    if kind == "offset":
        return "{},{}".format(*rng.integers(-5, 6, 2))
    if kind == "colour":
        return f"#{rng.integers(1 << 24):06x}"
    assert kind == "image", f"no values can be drawn for the type {kind}"
    return draw_image(trial, shape)


def draw_options(trial, operation, shape, forced):
    """Starts from the first example, adds up to two other options, and draws every value anew."""
    rng, example = trial.rng, example_options(operation)
    drawable = {parameter["name"]: parameter for parameter in operation["parameters"]
                if parameter["type"] != "output" and (parameter["type"] != "text" or parameter.get("choices"))}
    names = [name for name, values in example.items() if values != [None] or chance(rng, 0.6)]
    extras = [pick(rng, list(drawable.values())) for _ in range(rng.integers(3) if drawable else 0)]
    for added in extras + [drawable[name] for name in forced]:
        # Another kind of size takes the place of the example's size, and an image sometimes does.
        if added["type"] in SIZE_TYPES or (added["type"] == "image" and chance(rng, 0.5)):
            names = [name for name in names if drawable.get(name, {}).get("type") not in SIZE_TYPES]
        names.append(added["name"])
    return {name: [draw_value(trial, drawable[name], shape)] if name in drawable else example[name]
            for name in dict.fromkeys(names)} | {name: values for name, values in forced.items() if values}


def draw_mask(trial, shape):
    rng, words, weights = trial.rng, [], np.zeros(shape, "u1")
    if chance(rng, 0.45):
        weights[draw_box(rng, shape)] = rng.integers(30, 226)
        weights[draw_box(rng, shape)] = 255
        words += ["--mask", trial.new_name("mask") + ".png"]
        write_png(words[-1], weights[..., None])
    for _ in range(pick(rng, (0, 0, 1) if words else (1, 1, 2))):
        rows, columns = draw_box(rng, shape)
        weights[rows, columns] = 255
        words += ["--region", f"{columns.stop - columns.start}x{rows.stop - rows.start}+{columns.start}+{rows.start}"]
    if chance(rng, 0.3) and weights.min() < 255:
        words.append("--invert-mask")
        weights = 255 - weights
    support = 0
    if chance(rng, 0.25):
        sigma = pick(rng, (0.5, 1, 1.5))
        words += ["--feather", str(sigma)]
        # The tail of a Gaussian is below float rounding beyond six sigma.
        support = int(6 * sigma) + 1
    size = 2 * support + 1
    return Mask(words, ndimage.maximum_filter(weights, size) == 0, ndimage.minimum_filter(weights, size) == 255)


def draw_operations(rng, focus, is_focus_last=False, most=3):
    """Returns the operations of a chain that includes `focus`, and the index of `focus` among them."""
    count = min(pick(rng, (1, 2, 2, 3)), most)
    index = {"first": 0, "last": count - 1}.get(focus["place"], count - 1 if is_focus_last else rng.integers(count))
    operations = []
    for position in range(count):
        places = ["anywhere"] + ["first"] * (position == 0) + ["last"] * (position == count - 1)
        operations.append(pick(rng, [operation for operation in registry() if operation["place"] in places]))
    operations[index] = focus
    return operations, int(index)


def draw_step(trial, operation, shape, forced, mask_chance):
    step = Step(operation, draw_options(trial, operation, shape, forced), shapes=[shape])
    if operation["masking"] != "none" and chance(trial.rng, mask_chance):
        step.mask = draw_mask(trial, shape)
    if operation["place"] == "first":
        writer = next(other for other in registry() if other["has_levels"])
        step.levels_from = Step(writer, example_options(writer))
    return step


def draw_steps(trial, operations, source, shape, forced, mask_chances, options=()):
    """Draws the steps, and runs each alone through float EXR to learn that it is valid and what size it gives.

    `forced` maps a step's index to options that the step must have, with a value or with none if any will do.
    Returns the steps and the last step's input.
    """
    steps = []
    for index, operation in enumerate(operations):
        for attempts_left in reversed(range(4)):
            step = draw_step(trial, operation, shape, forced.get(index, {}), mask_chances[index])
            try:
                outputs = trial.run_chain([step], source, "exr", ["--depth", "float", *options], may_refuse=True)
                break
            except Redraw:
                if not attempts_left:
                    raise
        last_input, source = source, next(iter(outputs.values()))
        shape = read(source).shown.shape[:2]
        step.shapes.append(shape)
        steps.append(step)
    return steps, last_input
