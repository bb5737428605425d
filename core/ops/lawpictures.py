"""Draws random pictures for the tests of the laws, and stores them in any orientation."""
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import tifffile
from astropy.io import fits

from core.io.formatkit import ADOBE_RGB, png_chunk, rgb_profile, save_with

P3_CHROMATICITIES = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)
# The pixel scale and the tie point make a map unit one pixel, with the origin at the top left corner.
GEOTIFF_TAGS = [(33550, "d", 3, (1, 1, 0)), (33922, "d", 6, (0,) * 6)]
FITS_CARDS = {"CRPIX1": 0.5, "CRPIX2": 0.5, "CDELT1": 1.0, "CDELT2": 1.0, "CRVAL1": 0.0, "CRVAL2": 0.0}


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def chance(rng, probability):
    return rng.random() < probability


def as_displayed(stored, orientation):
    """Applies an EXIF orientation to an array whose first axes are rows and columns."""
    turned = stored.swapaxes(0, 1) if orientation > 4 else stored
    return turned[::-1 if orientation in (3, 4, 7, 8) else 1, ::-1 if orientation in (2, 3, 6, 7) else 1]


def as_stored(displayed, orientation):
    return as_displayed(displayed, {6: 8, 8: 6}.get(orientation, orientation))


def draw_shape(rng):
    """Returns (rows, columns). A few shapes suit a latitude-longitude map or a strip of cube faces."""
    if chance(rng, 0.1):
        side = int(rng.integers(4, 12))
        return side, side * pick(rng, (2, 6))
    return tuple(pick(rng, (1, 2, 3)) if chance(rng, 0.12) else int(rng.integers(5, 71)) for _ in range(2))


def draw_box(rng, shape):
    """Returns the slices of a rectangle that is not empty and covers at most about half of each side."""
    starts = [int(rng.integers(side)) for side in shape[:2]]
    return tuple(slice(start, min(side, start + int(rng.integers(1, side // 2 + 2))))
                 for start, side in zip(starts, shape))


def write_png(path, codes, chunks=b""):
    rows, columns, channels = codes.shape
    head = struct.pack(">IIBB3x", columns, rows, 8 * codes.itemsize, {1: 0, 2: 4, 3: 2, 4: 6}[channels])
    data = b"".join(b"\0" + row.tobytes() for row in codes.astype(codes.dtype.newbyteorder(">")))
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", head) + chunks +
                           png_chunk(b"IDAT", zlib.compress(data, 1)) + png_chunk(b"IEND", b""))


@dataclass
class Photo:
    """A picture of light. The samples are in displayed order and have the type that the file stores."""
    samples: np.ndarray
    extension: str
    space: str
    # The rectangles of an EXR's two windows within `samples`, as pairs of slices.
    data_window: tuple
    display_window: tuple
    has_no_data = False

    @property
    def shape(self):
        return self.samples[self.display_window].shape[:2]

    def save(self, stem, orientation=1):
        path = f"{stem}.{self.extension}"
        {"exr": self._save_exr, "png": self._save_png, "tif": self._save_tiff}[self.extension](path, orientation)
        return path

    def _profile(self):
        return rgb_profile([2.2] * 3, ADOBE_RGB) if self.space == "wide" else rgb_profile([1.8] * 3)

    def _stored_corner_and_size(self, window, orientation):
        inside = np.zeros(self.samples.shape[:2], bool)
        inside[window] = True
        rows, columns = np.nonzero(as_stored(inside, orientation))
        return int(columns.min()), int(rows.min()), int(np.ptp(columns)) + 1, int(np.ptp(rows)) + 1

    def _save_exr(self, path, orientation):
        stored = as_stored(self.samples[self.data_window], orientation)
        attributes = {"Orientation": orientation}
        if self.space == "wide":
            attributes["chromaticities"] = ["float[8]", P3_CHROMATICITIES]
        x, y, _, _ = self._stored_corner_and_size(self.data_window, orientation)
        left, top, width, height = self._stored_corner_and_size(self.display_window, orientation)
        save_with(path, stored, "half" if stored.itemsize == 2 else "float",
                  ("Y", "YA", "RGB", "RGBA")[stored.shape[2] - 1], attributes,
                  x=x, y=y, full_x=left, full_y=top, full_width=width, full_height=height)

    def _save_png(self, path, orientation):
        chunks = b""
        if self.space == "pq":
            chunks += png_chunk(b"cICP", bytes([9, 16, 0, 1]))
        elif self.space != "plain":
            chunks += png_chunk(b"iCCP", b"profile\0\0" + zlib.compress(self._profile()))
        if orientation != 1:
            chunks += png_chunk(b"eXIf", b"MM\0*" + struct.pack(">IHHHIH6x", 8, 1, 274, 3, 1, orientation))
        write_png(path, as_stored(self.samples, orientation), chunks)

    def _save_tiff(self, path, orientation):
        stored = as_stored(self.samples, orientation)
        channels = stored.shape[2]
        tags = [(274, "H", 1, orientation)]
        if self.space != "plain":
            tags.append((34675, 7, len(self._profile()), self._profile()))
        layout = {"planarconfig": "contig"} if channels > 1 else {}
        if channels % 2 == 0:
            layout["extrasamples"] = ["unassalpha"]
        tifffile.imwrite(path, stored if channels > 1 else stored[..., 0], metadata=None, extratags=tags,
                         photometric="rgb" if channels > 2 else "minisblack", **layout)


def draw_photo(rng):
    extension, kind = pick(rng, [("exr", "f4"), ("exr", "f4"), ("exr", "f2"), ("png", "u1"), ("png", "u2"),
                                 ("tif", pick(rng, ("u1", "u2", "f2", "f4")))])
    shape, channels = draw_shape(rng), pick(rng, (1, 2, 3, 3, 4, 4, 4))
    spaces = {"exr": ["wide"], "tif": ["wide", "gamma"], "png": ["wide", "gamma", "pq"]}[extension]
    space = pick(rng, spaces) if channels > 2 and chance(rng, 0.4) else "plain"
    samples = 0.03 + 0.7 * rng.random((*shape, channels)) ** 2
    samples[draw_box(rng, shape)] *= 8 if kind[0] == "f" else 1.35
    if channels % 2 == 0:
        samples[..., -1] = 1
        samples[(*draw_box(rng, shape), -1)] = rng.uniform(0.2, 0.9)
        if samples[..., -1].size > 4:
            samples[(*draw_box(rng, shape), -1)] = 0
        if extension == "exr":
            samples[..., :-1] *= samples[..., -1:]
    if kind[0] == "u":
        samples = np.round(samples * np.iinfo(kind).max)
    elif chance(rng, 0.35):
        for value in (np.nan, np.nan, np.inf, -np.inf):
            samples[tuple(rng.integers(shape)) + (rng.integers(channels),)] = value
        if chance(rng, 0.5) and min(shape) > 4:
            samples[draw_box(rng, shape)] = np.nan
    windows = [np.s_[:, :], np.s_[:, :]]
    if extension == "exr" and min(shape) > 8 and chance(rng, 0.4):
        top, bottom, left, right = rng.integers(1, 4, 4)
        windows[pick(rng, (0, 0, 1))] = np.s_[top:-bottom, left:-right]
    return Photo(samples.astype(kind), extension, space, *windows)


@dataclass
class Counts:
    """A picture of measurements. `values` are physical, in displayed order, and NaN where there is no data."""
    values: np.ndarray
    container: str
    kind: str
    scale: float = 1
    zero: float = 0
    space = "plain"

    @property
    def extension(self):
        return "fits" if self.container == "fits" else "tif"

    @property
    def shape(self):
        return self.values.shape

    @property
    def has_no_data(self):
        return bool(np.isnan(self.values).any())

    def as_floats(self, factor=1):
        """Returns the same measurements, times `factor`, as plain floats in the same container."""
        return Counts(self.values * factor, self.container, "f4")

    def save(self, stem, orientation=1):
        path = f"{stem}.{self.extension}"
        mark = {"u1": 255, "u2": 65535}.get(self.kind, -9999)
        is_fits = self.container == "fits"
        stored = (self.values - self.zero) / self.scale
        if not (is_fits and self.kind == "f4"):
            stored = np.where(np.isnan(stored), mark, stored)
        stored = stored.astype(self.kind)
        if is_fits:
            unit = fits.PrimaryHDU(stored[::-1])
            unit.header.update(FITS_CARDS)
            if (self.scale, self.zero) != (1, 0):
                unit.header.update(BSCALE=self.scale, BZERO=self.zero)
            if self.has_no_data and self.kind != "f4":
                unit.header["BLANK"] = mark
            unit.writeto(path, overwrite=True)
            return path
        tags = [(274, "H", 1, orientation)] + ([(42113, "s", 0, str(mark))] if self.has_no_data else [])
        options = {"metadata": None, "extratags": tags + GEOTIFF_TAGS}
        if self.container == "ome":
            options = {"ome": True, "metadata": {"axes": "YX"}, "extratags": tags}
        tifffile.imwrite(path, as_stored(stored, orientation), photometric="minisblack", **options)
        return path


def draw_counts(rng, containers=("geotiff", "geotiff", "fits", "fits", "ome")):
    container, shape = pick(rng, containers), draw_shape(rng)
    kind = pick(rng, ("i2", "i2", "i4", "f4") if container == "fits" else ("u1", "u2", "i2", "i4", "f4"))
    scale, zero = pick(rng, ((1, 0), (1, 32768), (0.5, 100))) if (container, kind) == ("fits", "i2") else (1, 0)
    values = np.full(shape, 50.0 if kind == "u1" else 500.0)
    if chance(rng, 0.5):
        values += rng.integers(-20, 21, shape)
    if container != "ome" and values.size > 4 and chance(rng, 0.6):
        values[draw_box(rng, shape)] = np.nan
    return Counts(values, container, kind, scale, zero)


def draw_picture(rng, containers=("geotiff", "fits")):
    return draw_counts(rng, containers) if chance(rng, 0.15) else draw_photo(rng)
