"""pixelate, against block means that NumPy computes."""
import os

import numpy as np
import pytest
from PIL import Image

from core.testkit import peak_error, pyrblur, save, through


def block_means(pixels, side):
    result = np.empty_like(pixels)
    for y in range(0, pixels.shape[0], side):
        for x in range(0, pixels.shape[1], side):
            result[y:y + side, x:x + side] = np.nanmean(pixels[y:y + side, x:x + side], axis=(0, 1))
    return result


@pytest.mark.parametrize("block, side", [("1", 1), ("2", 2), ("16", 16), ("10%", 5), ("53", 53), ("9000", 9000)])
def test_each_block_becomes_its_mean(rng, backend, block, side):
    pixels = rng.random((53, 71, 3)) * 4
    result = through(pixels, "--block", block, "-b", backend, command="pixelate")
    assert peak_error(result, block_means(pixels, side)) < 1e-5


def test_nan_is_left_out_of_a_mean(rng):
    pixels = rng.random((20, 20, 3))
    pixels[3, 4] = np.nan
    assert peak_error(through(pixels, "--block", 8, command="pixelate"), block_means(pixels, 8)) < 1e-5


def test_a_region_shows_the_means_of_whole_blocks(rng):
    pixels = rng.random((40, 40, 3))
    expected = pixels.copy()
    expected[7:20, 5:17] = block_means(pixels, 8)[7:20, 5:17]
    assert peak_error(through(pixels, "--block", 8, "--region", "12x13+5+7", command="pixelate"), expected) < 1e-5


def test_light_is_averaged_and_hidden_colour_is_not():
    Image.fromarray(np.array([[(255, 255, 255, 255), (0, 0, 0, 255)], [(255, 0, 0, 0)] * 2], np.uint8)).save("in.png")
    pyrblur("pixelate", "in.png", "-o", "out.png", "--block", 2)
    assert np.abs(np.asarray(Image.open("out.png")).astype(int) - (188, 188, 188, 128)).max() <= 1


def test_a_folder_with_the_new_name_is_still_an_input(rng):
    os.mkdir("pixelate")
    save("pixelate/in.exr", rng.random((8, 8, 3)))
    pyrblur("pixelate", "-o", "out/", "-s", 2)
    assert os.listdir("out") == ["in.exr"]
