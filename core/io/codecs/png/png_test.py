"""The rows that are coded without libpng, against libpng as OpenImageIO calls it."""
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from scipy import ndimage

from core.io.formatkit import png_chunk
from core.testkit import load, pyrblur, save


def png(rows, width, depth=8, colour=2, piece=1000):
    data = zlib.compress(rows.tobytes())
    pieces = [png_chunk(b"IDAT", data[at:at + piece]) for at in range(0, len(data), piece)]
    return [b"\x89PNG\r\n\x1a\n", png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, len(rows), depth, colour, 0, 0, 0)),
            png_chunk(b"IDAT", b""), *pieces, png_chunk(b"IEND", b"")]


def filtered_noise(rng, row_bytes, height=25):
    rows = rng.integers(0, 256, (height, 1 + row_bytes), np.uint8)
    rows[:, 0] = rng.permutation(np.arange(height) % 5)
    return rows


@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("colour, channels", [(0, 1), (4, 2), (2, 3), (6, 4)])
def test_every_filter_is_read_and_written(rng, depth, colour, channels):
    for width in (1, 2999):
        Path("in.png").write_bytes(b"".join(png(filtered_noise(rng, width * channels * depth // 8), width, depth,
                                                colour)))
        pyrblur("in.png", "-o", "out.png", "-s", 0)
        assert np.array_equal(load("out.png"), load("in.png"))


def test_a_level_buys_a_smaller_file_with_the_same_pixels(rng):
    save("in.png", ndimage.gaussian_filter(rng.random((400, 500, 3)), (3, 3, 0)), "uint8")
    sizes = []
    for options in (["--compression", "none"], [], ["--compression", "zip:9"]):
        pyrblur("in.png", "-o", "out.png", "-s", 0, *options)
        assert np.array_equal(load("out.png"), load("in.png"))
        sizes.append(Path("out.png").stat().st_size)
    assert sizes[0] > sizes[1] > sizes[2]


def test_damaged_rows_fail(rng):
    rows = filtered_noise(rng, 300)
    parts = png(rows, 100)
    wrong_filter = rows.copy()
    wrong_filter[9, 0] = 5
    wrong_sum = png_chunk(b"IDAT", parts[-2][8:-5] + bytes([parts[-2][-5] ^ 1]))
    for cause, damaged in (("unknown filter", png(wrong_filter, 100)), ("too few pixels", parts[:-3] + parts[-1:]),
                           ("checksum", parts[:3] + [parts[3][:-4] + bytes(4)] + parts[4:]),
                           ("do not decompress", parts[:-2] + [wrong_sum, parts[-1]])):
        Path("in.png").write_bytes(b"".join(damaged))
        assert cause in pyrblur("in.png", "-o", "out.png", "-s", 1, status=1).stderr
