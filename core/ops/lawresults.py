"""Reads the program's outputs as they are displayed, and compares them, for the tests of the laws."""
import struct
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits

from core.ops.lawpictures import as_displayed
from core.testkit import open_image

# Floats may differ by this share of the peak. One rounding is 6e-8, but three steps sum hundreds of terms in another
# order, and sharpening or a tone curve multiplies the difference by some tens.
FLOAT_TOLERANCE = 3e-5
# A threshold or a metered level can turn a rounding error into a visible one. In chains that have such a step, this
# share of the pixels, rounded down, may miss the tolerance.
OUTLIER_SHARE = 0.01


@dataclass
class Result:
    """An output file. The samples are shaped (rows, columns, channels) and cover both of an EXR's windows."""
    samples: np.ndarray
    display_window: tuple = np.s_[:, :]
    is_premultiplied: bool = False
    colour_label: object = None
    # A physical value is `zero + scale * sample`, unless the sample equals `no_data`.
    scale: float = 1
    zero: float = 0
    no_data: float = np.nan
    # These are the world coordinates of the centres of the rows and of the columns, if the file has any.
    world: list = field(default_factory=list)

    @property
    def shown(self):
        return self.samples[self.display_window]

    @property
    def is_integer(self):
        return self.samples.dtype.kind != "f"

    def physical(self):
        """Returns the first channel in physical units, with NaN for no-data, and the alpha from 0 to 1."""
        alpha = colour_and_alpha(self.shown)[1][..., 0]
        first = self.shown[..., 0].astype(float)
        values = np.where(first == self.no_data, np.nan, self.zero + self.scale * first)
        return values / np.where(alpha > 0, alpha, 1) if self.is_premultiplied else values, alpha


def read_fits(path):
    with fits.open(path, do_not_scale_image_data=True, memmap=False) as units:
        cards, stored = units[0].header, units[0].data
    planes = stored.reshape(-1, *stored.shape[-2:]).astype(stored.dtype.newbyteorder("="))
    world = [(np.arange(count) + 1 - cards[f"CRPIX{axis}"]) * cards[f"CDELT{axis}"] + cards[f"CRVAL{axis}"]
             for axis, count in zip((2, 1), stored.shape[-2:]) if f"CRPIX{axis}" in cards]
    return Result(planes.transpose(1, 2, 0)[::-1], scale=cards.get("BSCALE", 1), zero=cards.get("BZERO", 0),
                  no_data=cards.get("BLANK", np.nan), world=world and [world[0][::-1], world[1]])


def read_pfm(path):
    kind, size, order, data = Path(path).read_bytes().split(b"\n", 3)
    columns, rows = map(int, size.split())
    return Result(np.frombuffer(data, "<f4" if float(order) < 0 else ">f4").reshape(rows, columns, -1)[::-1])


def png_chunks(path):
    data, at, chunks = Path(path).read_bytes(), 8, {}
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        chunks[kind] = data[at + 8:at + 8 + length]
        at += length + 12
    return chunks


def exif_orientation(exif):
    order = "<" if exif.startswith(b"II") else ">"
    start, = struct.unpack_from(order + "I", exif, 4)
    count, = struct.unpack_from(order + "H", exif, start)
    entries = [struct.unpack_from(order + "H6xH", exif, start + 2 + 12 * index) for index in range(count)]
    return dict(entries).get(274, 1)


def over_both_windows(stored, spec, orientation):
    """Returns the displayed samples over the union of the two windows, and the display window's slices in them."""
    left, top = min(spec.x, spec.full_x), min(spec.y, spec.full_y)
    shape = (max(spec.y + spec.height, spec.full_y + spec.full_height) - top,
             max(spec.x + spec.width, spec.full_x + spec.full_width) - left)
    canvas, inside = np.zeros((*shape, spec.nchannels), stored.dtype), np.zeros(shape, bool)
    canvas[spec.y - top:, spec.x - left:][:spec.height, :spec.width] = stored
    inside[spec.full_y - top:, spec.full_x - left:][:spec.full_height, :spec.full_width] = True
    window = tuple(slice(places.min(), places.max() + 1) for places in np.nonzero(as_displayed(inside, orientation)))
    return as_displayed(canvas, orientation), window


def read(path):
    extension = Path(path).suffix
    if extension in (".fits", ".pfm"):
        return read_fits(path) if extension == ".fits" else read_pfm(path)
    image = open_image(path)
    spec = image.spec()
    stored = image.read_image(0, 0, 0, spec.nchannels, spec.format).reshape(spec.height, spec.width, -1)
    orientation = spec.get_int_attribute("Orientation", 1)
    if extension == ".exr":
        return Result(*over_both_windows(stored, spec, orientation), True, spec.getattribute("chromaticities"))
    result = Result(stored)
    if extension == ".png":
        chunks = png_chunks(path)
        orientation = exif_orientation(chunks[b"eXIf"]) if b"eXIf" in chunks else 1
        result.colour_label = [chunks.get(kind) for kind in (b"iCCP", b"cICP")]
    if extension == ".tif":
        with tifffile.TiffFile(path) as file:
            tags = {tag.code: tag.value for tag in file.pages[0].tags}
        result.is_premultiplied = 1 in tags.get(338, ())
        result.colour_label, result.no_data = tags.get(34675), float(tags.get(42113, "nan"))
        if 33550 in tags and 33922 in tags:
            (across, down, _), (column, row, _, x, y, _) = tags[33550], tags[33922]
            result.world = [y - (np.arange(spec.height) + 0.5 - row) * down,
                            x + (np.arange(spec.width) + 0.5 - column) * across]
    result.samples = as_displayed(stored, orientation)
    return result


def colour_and_alpha(samples):
    """Returns floats in which the top integer code is 1. A picture without alpha is opaque."""
    values = samples / (1.0 if samples.dtype.kind == "f" else float(np.iinfo(samples.dtype).max))
    values = values.astype(float)
    if samples.shape[2] % 2:
        return values, np.ones_like(values[..., :1])
    return values[..., :-1], values[..., -1:]


def comparable(result, samples):
    """Returns RGBA with the colour multiplied by alpha, since hidden colour is not displayed."""
    colour, alpha = colour_and_alpha(samples)
    colour = colour if result.is_premultiplied else colour * alpha
    return np.dstack([np.broadcast_to(colour, (*colour.shape[:2], 3)), alpha])


def report(wrong, actual, expected, allowed=0):
    """Fails if more than `allowed` pixels are marked in `wrong`, and describes the worst of them."""
    if wrong.sum() > allowed:
        errors = np.nan_to_num(np.abs(np.atleast_3d(actual * 1.0 - expected)), nan=1e30).max(axis=2)
        row, column = np.unravel_index(np.where(wrong, errors, -1).argmax(), wrong.shape)
        raise AssertionError(f"{wrong.sum()} of {wrong.size} pixels differ; at x={column}, y={row} the result is "
                             f"{actual[row, column]} instead of {expected[row, column]}")


@np.errstate(all="ignore")
def assert_close(actual, expected, outlier_share=0, where=None, least_peak=1):
    """Compares two results to float rounding, plus one code for integers or one unit in the last place for halves.

    `where` selects pixels of the display window. The peak counts as at least `least_peak`, the input's magnitude,
    because a difference of two pictures has the rounding errors of those pictures.
    """
    assert actual.samples.dtype == expected.samples.dtype, "the sample types differ"
    assert actual.shown.shape[:2] == expected.shown.shape[:2], "the sizes differ"
    ours, theirs = (comparable(result, result.samples if where is None else result.shown)
                    for result in (actual, expected))
    assert ours.shape == theirs.shape, "the data windows differ"
    slack = FLOAT_TOLERANCE * np.abs(theirs[np.isfinite(theirs)]).max(initial=least_peak)
    # Where alpha is partial, the product of colour and alpha has been rounded twice.
    roundings = np.where(theirs[..., 3:] == 1, 1, 2)
    error = np.abs(ours - theirs)
    if actual.is_integer:
        # Near black, a float's rounding error spans several 16-bit codes, so it is measured in approximate light.
        agrees = error <= 1.001 * roundings / np.iinfo(actual.samples.dtype).max
        agrees |= np.abs(ours ** 2.2 - theirs ** 2.2) <= slack
    else:
        agrees = error <= slack + roundings * np.finfo(actual.samples.dtype).eps * np.abs(theirs)
        agrees &= np.isfinite(theirs)
    wrong = ~(agrees | (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))).all(axis=2)
    selected = np.ones_like(wrong) if where is None else where
    report(wrong & selected, ours, theirs, int(outlier_share * selected.sum()))


@np.errstate(all="ignore")
def assert_identical(actual, expected, where):
    """Compares bits, including those of hidden colour and of NaN. A step may add colour channels or opaque alpha."""
    assert actual.samples.dtype == expected.samples.dtype, "the sample types differ"
    assert actual.shown.shape[:2] == expected.shown.shape[:2], "the sizes differ"

    def as_rgba(samples):
        opaque = np.full_like(samples[..., :1], np.iinfo(samples.dtype).max if actual.is_integer else 1)
        padded = np.dstack([samples, opaque])
        return np.ascontiguousarray(padded[..., [0, 0, 0, 1] if samples.shape[2] < 3 else [0, 1, 2, 3]])

    ours, theirs = as_rgba(actual.shown), as_rgba(expected.shown)
    report((ours.view("u1") != theirs.view("u1")).any(axis=2) & where, ours, theirs)
