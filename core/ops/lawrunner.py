"""Runs the program for the tests of the laws, and keeps the commands so that a failure can be repeated."""
import shlex
import subprocess
from pathlib import Path

import numpy as np

from core.testkit import BINARY


class Redraw(Exception):
    """The draw is not a valid case, for example because two of its options exclude each other."""


class Refused(Redraw):
    """The options are valid, but the program refused them for this picture."""


class Trial:
    """The random numbers, the file names and the commands of one case. Files go to the current folder."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.commands = []
        self.names_given = 0
        self.successes = 0
        self.refusals = []

    def new_name(self, stem):
        self.names_given += 1
        return f"{stem}{self.names_given}"

    def run(self, words, may_refuse=False):
        """Raises Redraw on a usage error. Any other failure is an error, unless it is an orderly, allowed refusal."""
        words = [BINARY, *map(str, words), "-b", "cpu", "-j", "1"]
        self.commands.append(shlex.join(words))
        result = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=120)
        message = result.stderr.strip()
        # A spherical edge needs an upright picture, so a turned picture is rightly refused.
        is_spherical = any(edge in words and edge in message for edge in ("latlong", "cube"))
        if result.returncode == 2:
            self.commands.pop()
            raise Redraw(message)
        if result.returncode == 1 and (may_refuse or is_spherical):
            self.refusals.append(f"{self.commands.pop()}\n{message}")
            raise Refused(message)
        assert result.returncode == 0, f"the exit status is {result.returncode}: {message}"
        self.successes += 1

    def run_chain(self, steps, source, extension, options=(), size="", may_refuse=False):
        """Runs the steps as one command, and returns the paths of its outputs by their layer, size and level.

        With no steps, the picture is only converted. `size` is a size's text or the placeholder for one.
        """
        inputs = self.inputs_of(steps, source)
        stem = self.new_name("out") + "_"
        operation = steps[-1].operation if steps else {"parameters": [], "has_levels": False}
        targets = [parameter["name"] for parameter in operation["parameters"] if parameter["type"] == "output"]
        level = "_{level}" if operation["has_levels"] else ""
        words = [word for step in steps for word in ("--then", *step.words())][1:] or ["-s", "0"]
        for target in targets or ["-o"]:
            words += [target, f"{stem}{target.strip('-')}{size and '_' + size}{level}.{extension}"]
        self.run([*words, *inputs, *options], may_refuse)
        outputs = {path.name[len(stem):]: str(path) for path in sorted(Path().glob(stem + "*"))}
        assert outputs, "the command wrote nothing"
        return outputs

    def inputs_of(self, steps, source):
        """Returns the input files. A step that must come first gets the levels of the source."""
        if not steps or steps[0].levels_from is None:
            return [source]
        levels = self.run_chain([steps[0].levels_from], source, "exr", ["--depth", "float"], may_refuse=True)
        return list(levels.values())
