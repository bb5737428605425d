"""Checks the five laws that hold for every operation, on random chains and pictures.

Each case is built around one operation of the registry, and draws again until it has made a comparison.
PYRBLUR_LAW_CASES=N runs N cases for each law and variant of an operation, and PYRBLUR_LAW_SEED=S is the first seed.
"""
import os
import shlex
import zlib
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import ndimage

from core.ops.lawkit import draw_operations, draw_steps, draw_value, registry, takes_several_sizes
from core.ops.lawpictures import Counts, chance, draw_counts, draw_picture, pick
from core.ops.lawresults import FLOAT_TOLERANCE, OUTLIER_SHARE, assert_close, assert_identical, read, report
from core.ops.lawrunner import Redraw, Trial
from core.testkit import BINARY

FIRST_SEED = int(os.environ.get("PYRBLUR_LAW_SEED", 1))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("PYRBLUR_LAW_CASES", 1)))
MOST_DRAWS = 100
MASK_CHANCE = 0.35
FLOAT_OUTPUTS = [("exr", "float"), ("exr", "half"), ("tif", "float"), ("pfm", "float")]
INTEGER_OUTPUTS = [("png", "8"), ("png", "16"), ("tif", "8"), ("tif", "16"), ("ppm", "8")]
tally = Counter()


def cases(is_wanted=lambda operation: True, types=("choice", "flag"), least=2):
    """Gives each operation a case for each choice or parameter of `types`, and free cases up to a total of `least`."""
    found = []
    for operation in filter(is_wanted, registry()):
        variants = {}
        for parameter in operation["parameters"]:
            name = parameter["name"]
            if parameter["type"] == "choice" and "choice" in types:
                variants |= {f"{name[2:]}={choice}": {name: [choice]} for choice in parameter["choices"]}
            elif parameter["type"] in types:
                variants[name[2:]] = {name: []}
        variants |= {f"free{number}": {} for number in range(max(1, least - len(variants)))}
        found += [pytest.param((operation, forced, seed), id=f"{operation['name']}-{label}-{seed}")
                  for label, forced in variants.items() for seed in SEEDS]
    return pytest.mark.parametrize("case", found)


@pytest.fixture
def check(request, case):
    """Returns a function that runs a law on new draws until one is valid, and explains a failure."""
    operation, forced, seed = case
    trial = Trial(zlib.crc32(request.node.name.encode()))

    def run(law):
        problem = None
        for _ in range(MOST_DRAWS):
            trial.commands.clear()
            try:
                return law(trial, operation, forced)
            except Redraw as reason:
                problem = f"none of {MOST_DRAWS} draws could be checked; the last gave: {reason}"
            except AssertionError as error:
                problem = str(error).splitlines()[0]
                break
        again = shlex.join([f"PYRBLUR={BINARY}", f"PYRBLUR_LAW_SEED={seed}", "python3", "-m", "pytest",
                            request.node.nodeid])
        pytest.fail("\n".join([problem, f"Seed {seed}: {again}", f"cd {os.getcwd()}", *trial.commands]), pytrace=False)

    yield run
    tally.update(successes=trial.successes, refusals=len(trial.refusals))


def draw_source(trial, picture):
    return picture.save(trial.new_name("in"), int(trial.rng.integers(1, 9)))


def draw_output(rng, picture):
    """Returns an extension and a depth. Counts go to floats, in which their small values are not rounded away."""
    if isinstance(picture, Counts):
        return pick(rng, ("exr", picture.extension)), "float"
    return pick(rng, FLOAT_OUTPUTS + INTEGER_OUTPUTS)


def draw_colour_options(rng):
    if chance(rng, 0.8):
        return []
    return pick(rng, (["--encoded"], ["--output-space", pick(rng, ("srgb", "linear", "display-p3", "acescg"))]))


def compare(actual, expected, steps, picture, only_data=False):
    """Compares two sets of output files."""
    assert sorted(actual) == sorted(expected), f"the outputs are {sorted(actual)} instead of {sorted(expected)}"
    share = OUTLIER_SHARE if any(step.is_discontinuous() for step in steps) else 0
    for name, path in actual.items():
        ours, theirs = read(path), read(expected[name])
        where = ~np.isnan(ours.shown).any(axis=2) if only_data else None
        try:
            assert_close(ours, theirs, share, where, magnitude(picture, path))
        except AssertionError as error:
            raise AssertionError(f"{path} against {expected[name]}: {error}") from None


def magnitude(picture, output):
    """Returns the order of the input's values in an output's units. Integer counts are from 0 to 1 in EXR."""
    if not isinstance(picture, Counts):
        return 1
    is_scaled = picture.kind != "f4" and output.endswith(".exr")
    return (np.nanmax(picture.values) + picture.zero) / (np.iinfo(picture.kind).max if is_scaled else 1)


def chain_law(trial, focus, forced, outputs=FLOAT_OUTPUTS + INTEGER_OUTPUTS, is_focus_first=False):
    rng, picture = trial.rng, draw_picture(trial.rng)
    # A separate run fills in the NaN that stands for no-data, and a third run would average the filled values.
    operations, index = draw_operations(rng, focus, most=2 if picture.has_no_data else 3)
    if len(operations) == 1 or (is_focus_first and (index > 0 or isinstance(picture, Counts))):
        raise Redraw("the draw is not a chain of the wanted form")
    if isinstance(picture, Counts) and picture.zero:
        raise Redraw("an EXR between the runs cannot record an offset")
    extension, depth = ("exr", "float") if isinstance(picture, Counts) else pick(rng, outputs)
    # An EXR between the runs cannot record a transfer curve. So an output space must be linear, and an input's own
    # curve cannot reach an integer output.
    options = pick(rng, [[]] * 6 + [["--encoded"], ["--output-space", "linear"]])
    if picture.space != "plain" and picture.extension != "exr" and (extension, depth) in INTEGER_OUTPUTS:
        options = ["--output-space", "linear"]
    source = draw_source(trial, picture)
    # The output space is for the last result alone. The files between the runs keep the input's primaries.
    steps, last_input = draw_steps(trial, operations, source, picture.shape, {index: forced}, [MASK_CHANCE] * 3,
                                   [word for word in options if word == "--encoded"])
    options = ["--depth", depth, *options]
    separate = trial.run_chain(steps[-1:], last_input, extension, options, may_refuse=True)
    compare(trial.run_chain(steps, source, extension, options), separate, steps, picture, picture.has_no_data)


def mask_law(trial, focus, forced):
    rng, picture = trial.rng, draw_picture(trial.rng)
    operations, index = draw_operations(rng, focus, is_focus_last=True, most=pick(rng, (1, 3)))
    extension, depth = draw_output(rng, picture)
    # A masked difference is centred on one half in an integer output only if it is the last step. Leaving out the
    # last step would change that, so the earlier steps get no masks there.
    chances = [0 if (extension, depth) in INTEGER_OUTPUTS else MASK_CHANCE] * index + [1]
    source = draw_source(trial, picture)
    steps, _ = draw_steps(trial, operations, source, picture.shape, {index: forced}, chances)
    untouched = steps[-1].mask.is_zero
    if not untouched.any():
        raise Redraw("the mask is nowhere 0")

    def without_and_with(options):
        return [read(*trial.run_chain(chain, source, extension, ["--depth", depth, *options],
                                      may_refuse=chain is not steps).values()) for chain in (steps[:-1], steps)]

    options = draw_colour_options(rng)
    expected, actual = without_and_with(options)
    if not options and picture.space != "plain" and actual.colour_label != expected.colour_label:
        # The step chose another colour space for the output, and the law speaks of outputs in the same space.
        expected, actual = without_and_with(["--output-space", "srgb" if actual.is_integer else "linear"])
    if len(steps) == 1:
        assert_identical(actual, expected, untouched)
    else:
        assert_close(actual, expected, 0, untouched, magnitude(picture, f".{extension}"))


def orientation_law(trial, focus, forced):
    rng, picture = trial.rng, draw_picture(trial.rng, containers=["geotiff"])
    operations, index = draw_operations(rng, focus)
    upright = picture.save(trial.new_name("upright"))
    turned = picture.save(trial.new_name("turned"), int(rng.integers(2, 9)))
    steps, _ = draw_steps(trial, operations, upright, picture.shape, {index: forced}, [MASK_CHANCE] * 3)
    extension, depth = draw_output(rng, picture)
    options = ["--depth", depth, *draw_colour_options(rng)]
    expected = trial.run_chain(steps, upright, extension, options, may_refuse=True)
    compare(trial.run_chain(steps, turned, extension, options), expected, steps, picture)


def sizes_law(trial, focus, forced):
    rng, picture = trial.rng, draw_picture(trial.rng)
    operations, index = draw_operations(rng, focus)
    sized = [at for at, operation in enumerate(operations) if any(map(takes_several_sizes, operation["parameters"]))]
    # A last step writes several files of its own, so it is tested behind the step that has several sizes.
    if not sized or (focus["place"] == "last" and sized[0] == index):
        raise Redraw("no suitable step has a size")
    source = draw_source(trial, picture)
    steps, _ = draw_steps(trial, operations, source, picture.shape, {index: forced}, [MASK_CHANCE] * 3)
    at = sized[0] if focus["place"] == "last" else index if index in sized else pick(rng, sized)
    if not steps[at].size_parameters():
        raise Redraw("the step was drawn without a size")
    parameter = steps[at].size_parameters()[0]
    sizes = list(dict.fromkeys(draw_value(trial, parameter, picture.shape) for _ in range(pick(rng, (2, 2, 3)))))
    if len(sizes) == 1:
        raise Redraw("the sizes are equal")
    extension, depth = draw_output(rng, picture)
    options = ["--depth", depth, *draw_colour_options(rng)]

    def with_sizes(values):
        return [*steps[:at], replace(steps[at], options=steps[at].options | {parameter["name"]: values}),
                *steps[at + 1:]]

    alone = {}
    for size in sizes:
        alone |= trial.run_chain(with_sizes([size]), source, extension, options, size, may_refuse=True)
    compare(trial.run_chain(with_sizes(sizes), source, extension, options, "{size}"), alone, steps, picture)


def expected_no_data(picture, steps, result):
    """Returns the pixels of a result that must be no-data, and those that may be."""
    must = may = np.isnan(picture.values)
    shape, radius = result.shown.shape[:2], 0
    for step in steps:
        if step.operation["masking"] == "marks_holes":
            # After a change of size the mask no longer lies over the input, so it might cover any pixel.
            must, may = (must & False, may) if radius else (must & step.mask.is_zero, may & ~step.mask.is_one)
        if step.shapes[0] != step.shapes[1]:
            radius += int(np.ceil(np.divide(picture.shape, np.minimum(*step.shapes)).max()))
    if not radius and shape == picture.shape:
        return must, may
    if not may.any():
        return np.zeros(shape, bool), np.zeros(shape, bool)
    # The world coordinates say which input pixel lies under each pixel. Each resampling may err by one of its pixels.
    assert result.world, "the result has lost its world coordinates"
    rows = picture.shape[0] - result.world[0] if picture.container == "fits" else -result.world[0]
    places = np.meshgrid(rows - 0.5, result.world[1] - 0.5, indexing="ij")
    size = 2 * max(radius, 1) + 1
    return (ndimage.map_coordinates(ndimage.minimum_filter(must, size), places, order=0, cval=False),
            ndimage.map_coordinates(ndimage.maximum_filter(may, size), places, order=0, cval=True))


def adds_light_to_black(trial, steps, picture):
    """Tells whether an integer output is offset, as a difference is when it is centred on one half."""
    black = Counts(np.zeros(picture.shape), "geotiff", "f4").save(trial.new_name("black"))
    return any(read(path).shown.any() for path in trial.run_chain(steps, black, "ppm", may_refuse=True).values())


@np.errstate(all="ignore")
def compare_counts(result, plain, small, factor, share):
    """Compares a result with that of plain floats, if `small`, of those floats times `factor`, is in proportion."""
    (values, _), (expected, alpha), (scaled, _) = result.physical(), plain.physical(), small.physical()
    assert values.shape == expected.shape, "the sizes differ"
    # Dividing by a small alpha would magnify the rounding errors.
    where = np.isfinite(expected) & (alpha > 0.5)
    slack = FLOAT_TOLERANCE * np.abs(expected[where]).max(initial=500)
    if not where.any() or not (np.abs(scaled / factor - expected)[where] <= slack).all():
        return
    tally["compared counts"] += 1
    if result.is_integer:
        limits = np.iinfo(result.samples.dtype)
        expected = expected.clip(*(result.zero + result.scale * code for code in (limits.min, limits.max)))
        slack += result.scale / (alpha if result.is_premultiplied else 1)
    report(where & ~(np.abs(values - expected) <= slack), values, expected, int(share * where.sum()))


def counts_law(trial, focus, forced):
    rng, picture = trial.rng, draw_counts(trial.rng)
    operations, index = draw_operations(rng, focus)
    if operations[0]["place"] == "first":
        raise Redraw("level files are not counts")
    source = picture.save(trial.new_name("in"))
    chances = [1 if operation["masking"] == "marks_holes" else MASK_CHANCE for operation in operations]
    steps, _ = draw_steps(trial, operations, source, picture.shape, {index: forced}, chances)
    # A threshold might apply to the counts or to their share of the top code, so proportion is checked over that range.
    factor = 2.0 ** (-8 * np.dtype(picture.kind).itemsize)
    floats = ["--depth", "float"]
    plain, small = (trial.run_chain(steps, picture.as_floats(times).save(trial.new_name("floats")), picture.extension,
                                    floats, may_refuse=True) for times in (1, factor))
    options = floats if chance(rng, 0.3) or adds_light_to_black(trial, steps, picture) else []
    outputs = trial.run_chain(steps, source, picture.extension, options)
    assert sorted(outputs) == sorted(plain), f"the outputs are {sorted(outputs)} instead of {sorted(plain)}"
    tally["outputs of counts"] += len(outputs)
    for number, (name, path) in enumerate(outputs.items()):
        result = read(path)
        is_missing = np.isnan(result.physical()[0])
        # Each further level is a resampling that the steps' shapes do not show.
        levels = [replace(steps[-1], shapes=[steps[-1].shapes[0], is_missing.shape])] if number else []
        must, may = expected_no_data(picture, steps + levels, result)
        lost, gained = int((must & ~is_missing).sum()), int((is_missing & ~may).sum())
        if lost or gained:
            raise AssertionError(f"in {path}, {lost} pixels should be no-data, and {gained} should not be")
        compare_counts(result, read(plain[name]), read(small[name]), factor,
                       OUTLIER_SHARE if any(step.is_discontinuous() for step in steps) else 0)


@cases()
def test_a_chain_equals_separate_runs(check):
    check(chain_law)


@cases(lambda operation: operation["place"] != "last", types=(), least=1)
def test_an_integer_output_does_not_change_an_earlier_step(check):
    check(partial(chain_law, outputs=INTEGER_OUTPUTS, is_focus_first=True))


@cases(lambda operation: operation["masking"] != "none", types=("choice",), least=3)
def test_a_step_changes_nothing_where_its_mask_is_0(check):
    check(mask_law)


@cases(types=("choice", "flag", "image", "levels", "offset"), least=3)
def test_a_turned_picture_gives_the_upright_result(check):
    check(orientation_law)


@cases()
def test_one_of_several_sizes_equals_that_size_alone(check):
    check(sizes_law)


@cases(lambda operation: operation["place"] != "first")
def test_counts_stay_counts_and_no_data_stays_no_data(check):
    check(counts_law)


def test_the_draws_above_were_really_checked():
    """A refused draw is replaced by another, so frequent refusals could hide a broken feature."""
    if tally["successes"] < 500:
        pytest.skip("too few cases ran before this test for their shares to mean anything")
    assert tally["refusals"] < 0.05 * tally["successes"], tally
    assert tally["compared counts"] >= 0.4 * tally["outputs of counts"], tally
