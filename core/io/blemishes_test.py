"""Files that have all their pixels, and outputs that are as good as their inputs."""
import struct
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image, ImageSequence, JpegImagePlugin
from scipy import ndimage

from core.io.formatkit import add_png_chunk, picture, ramps, run, shown
from core.testkit import load, pyrblur


def assert_same_picture(name, blemished):
    Path("odd" + name).write_bytes(blemished)
    for source in (name, "odd" + name):
        pyrblur(source, "-o", "{stem}-out.tif", "-s", 0)
    assert np.array_equal(load("oddin-out.tif"), load("in-out.tif"))


@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg_with_padding_or_no_end_marker(progressive):
    picture(ramps()).save("in.jpg", progressive=progressive)
    whole = Path("in.jpg").read_bytes()
    for blemished in (whole[:-2], whole[:-1], whole[:-2] + bytes(500) + whole[-2:], whole + b"trailer"):
        assert_same_picture("in.jpg", blemished)
    Path("short.jpg").write_bytes(whole[:whole.rindex(b"\xff\xc4")] if progressive else whole[:-20])
    assert "truncated" in pyrblur("short.jpg", "-o", "out.png", "-s", 0, status=1).stderr


def test_png_without_its_end_or_with_odd_chunks():
    picture(ramps()).save("in.png")
    whole = Path("in.png").read_bytes()
    for blemished in (whole[:-12], whole[:-5], whole[:-12] + bytes(40), whole[:-12] + b"\0\0\1\0tEXtcut"):
        assert_same_picture("in.png", blemished)
    for key in (b"\x81\x82", b" padded  key ", b"\xa0", b"k" * 200):
        add_png_chunk(Path("in.png"), b"tEXt", key + b"\0text")
    add_png_chunk(Path("in.png"), b"PLTE", bytes(6))
    add_png_chunk(Path("in.png"), b"tRNS", bytes(6))
    add_png_chunk(Path("in.png"), b"tEXt", b"early\0text", at=8)
    pyrblur("in.png", "-o", "out.png", "-s", 0)
    assert np.array_equal(shown("out.png"), ramps())


def test_gif_bmp_and_fits_without_their_last_bytes():
    picture(ramps(63)).save("in.gif")
    whole = Path("in.gif").read_bytes()
    assert_same_picture("in.gif", whole[:-1])
    assert_same_picture("in.gif", whole[:-1] + b"\0\0;")
    picture(ramps(63)).save("in.bmp")
    assert_same_picture("in.bmp", Path("in.bmp").read_bytes()[:-3])
    fits.writeto("in.fits", np.arange(600, dtype="f4").reshape(20, 30))
    assert_same_picture("in.fits", Path("in.fits").read_bytes()[:2880 + 2400])


@pytest.mark.parametrize("sampling, name", [(0, "444"), (1, "422"), (2, "420")])
def test_chroma_sampling_crosses_formats(sampling, name):
    picture(ramps()).save("in.jpg", subsampling=sampling)
    for extension in ("avif", "heic", "tif"):
        pyrblur("in.jpg", "-o", f"out.{extension}", "-s", 1, *(["--compression", "jpeg"] if extension == "tif" else []))
        pyrblur(f"out.{extension}", "-o", "back.jpg", "-s", 0)
        assert JpegImagePlugin.get_sampling(Image.open("back.jpg")) == sampling, extension
    assert "YUV" + name in run("avifdec", "--info", "out.avif")


def frames_of(path):
    return [(np.asarray(frame.convert("RGBA")), frame.info["duration"])
            for frame in ImageSequence.Iterator(Image.open(path))]


def test_frame_times_are_kept_and_do_not_drift():
    frames = [Image.new("RGB", (8, 8), (8 * index, 0, 0)) for index in range(30)]
    frames[0].save("in.gif", save_all=True, append_images=frames[1:], duration=[0, 10, 70] * 10)
    pyrblur("in.gif", "-o", "out.gif", "-s", 1)
    assert [duration for _, duration in frames_of("out.gif")] == [0, 10, 70] * 10
    run("ffmpeg", "-v", "error", "-f", "lavfi", "-i", "testsrc=s=32x32:r=30:d=1", "-f", "apng", "in.png")
    pyrblur("in.png", "-o", "out.png", "-s", 1)
    whole = Path("out.png").read_bytes()
    assert Fraction(*struct.unpack_from(">HH", whole, whole.index(b"fcTL") + 24)) == Fraction(1, 30)
    pyrblur("in.png", "-o", "out.gif", "-s", 1)
    assert sum(duration for _, duration in frames_of("out.gif")) == 1000


def test_a_still_background_stays_still_and_takes_no_room(rng):
    still = ndimage.gaussian_filter(rng.random((120, 160, 3)), (5, 5, 0))
    frames = [picture(255 * (still - still.min()) / np.ptp(still)).quantize(200) for _ in range(12)]
    for index, frame in enumerate(frames):
        frame.paste(0, (3 * index, 4, 3 * index + 10, 14))
    frames[0].save("in.gif", save_all=True, append_images=frames[1:], duration=50)
    assert not pyrblur("in.gif", "-o", "out.gif", "-s", 2).stderr
    assert np.ptp([pixels[40:] for pixels, _ in frames_of("out.gif")], axis=0).max() == 0
    assert Path("out.gif").stat().st_size < 3 * Path("in.gif").stat().st_size


def test_a_sprite_on_nothing_leaves_no_trail():
    pages = np.zeros((4, 20, 30, 4), "u1")
    pages[:, 15:] = (0, 0, 255, 255)
    for index in range(3):
        pages[index, 5:10, 6 * index:6 * index + 8] = (255, 40 * index, 0, 255)
    tifffile.imwrite("in.tif", pages, photometric="rgb", extrasamples=[2], metadata=None)
    assert not pyrblur("in.tif", "-o", "out.gif", "-s", 0).stderr
    pyrblur("out.gif", "-o", "back.tif", "-s", 0)
    assert np.array_equal(tifffile.imread("back.tif"), pages)
    run("ffmpeg", "-v", "error", "-i", "out.gif", "-vsync", 0, "frame%d.png")
    assert all(np.array_equal(shown(f"frame{index + 1}.png", "RGBA")[..., 3], pages[index, ..., 3])
               for index in range(4))
    assert "soft transparency" in pyrblur("in.tif", "-o", "out.gif", "-s", 1).stderr
