"""Each format's sample types, layouts, pages and compression."""
import os
import struct
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from PIL import Image, ImageSequence, JpegImagePlugin

from core.io.formatkit import (WRITABLE, board, make_spec, middle, picture, plain_tiff, ramps, run, save_parts,
                               save_with, shown)
from core.testkit import header, load, open_image, peak_error, pyrblur, save, true_gaussian

LOSSY = {"jpg": 4, "hdr": 4, "gif": 24, "heic": 8, "avif": 8}


@pytest.mark.parametrize("extension", WRITABLE)
def test_every_format_is_written_and_recognised_without_its_name(extension):
    sources = {"grey": ramps()[..., :1]} | ({} if extension == "zfile" else {"rgb": ramps()})
    for name, pixels in sources.items():
        picture(pixels).save(f"{name}.png")
    assert not pyrblur(*(f"{name}.png" for name in sources), "-o", "{stem}-out." + extension, "-s", 0).stderr
    for name in sources:
        os.rename(f"{name}-out.{extension}", name)
    assert not pyrblur(*sources, "-o", "back/", "--format", "png", "--depth", 8, "-s", 0).stderr
    for name in sources:
        assert abs(shown(f"back/{name}.png") - shown(f"{name}.png")).max() <= LOSSY.get(extension, 0)


@pytest.mark.parametrize("extension, depth, bits", [
    ("png", "uint8", 8), ("png", "uint16", 16), ("tif", "uint16", 16), ("tif", "uint16", 12), ("tif", "uint16", 10),
    ("dpx", "uint16", 10), ("dpx", "uint16", 12), ("ppm", "uint16", 16)])
def test_sigma_zero_is_exact(rng, extension, depth, bits):
    save(f"in.{extension}", rng.random((40, 52, 3)), depth, attributes={"oiio:BitsPerSample": bits})
    pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 0)
    assert np.array_equal(load(f"out.{extension}"), load(f"in.{extension}"))
    assert header(f"out.{extension}").get("oiio:BitsPerSample", bits) == bits


@pytest.mark.parametrize("depth, level", [("int16", 0.5), ("uint", 0.7354), ("half", 0.5), ("double", 0.5)])
def test_rare_tiff_sample_types_are_kept(depth, level):
    save("in.tif", board() / 255, depth, attributes={"tiff:half": 1})
    pyrblur("in.tif", "-o", "out.tif", "-s", 6)
    assert str(header("out.tif").format) == depth
    assert middle(load("out.tif")) == pytest.approx([level] * 3, abs=1e-3)


@pytest.mark.parametrize("mode", ["1", "P"])
@pytest.mark.parametrize("extension", ["png", "tif", "bmp"])
def test_indexed_pictures_gain_their_greys(extension, mode):
    picture(board()).convert(mode).save(f"in.{extension}")
    pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 6)
    assert middle(shown(f"out.{extension}")) == pytest.approx([187.5] * 3, abs=0.5)


def test_a_transparent_palette_entry_is_alpha():
    indexed = picture(board(1) // 255).convert("P")
    indexed.putpalette([0, 255, 0, 255, 0, 0])
    indexed.save("in.png", transparency=0)
    pyrblur("in.png", "-o", "out.png", "-s", 6)
    assert middle(shown("out.png", "RGBA")) == pytest.approx([255, 0, 0, 127.5], abs=0.5)


@pytest.mark.parametrize("samples, bits, photometric, pixel, extra, expected", [
    (1, 8, 0, bytes([55]), {}, [200] * 3),
    (1, 16, 0, bytes([55, 55]), {}, [200] * 3),
    (1, 1, 0, bytes([0]), {}, [255] * 3),
    (4, 16, 5, bytes([0, 0, 255, 255, 0, 0, 0, 0]), {}, [255, 0, 255]),
    (5, 8, 5, bytes([0, 255, 0, 0, 255]), {338: 2}, [255, 0, 255]),
    (3, 8, 8, bytes([137, 0, 0]), {}, [128] * 3),
    (3, 16, 8, bytes([137, 137, 0, 0, 0, 0]), {}, [128] * 3),
], ids=["white is zero", "white is zero 16", "fax", "cmyk 16", "cmyk and alpha", "lab", "lab 16"])
def test_tiff_colour_models(samples, bits, photometric, pixel, extra, expected):
    plain_tiff(Path("in.tif"), 8, 8, samples, bits, photometric, pixel * 64, extra)
    pyrblur("in.tif", "-o", "out.png", "-s", 2, "--depth", 8)
    assert middle(shown("out.png", "RGBA")) == pytest.approx([*expected, 255], abs=2)


@pytest.mark.parametrize("orientation", [1, 3, 6])
@pytest.mark.parametrize("compression", ["none", "jpeg"])
def test_ycbcr_tiff_is_turned_only_once(orientation, compression):
    picture(ramps()).convert("YCbCr").save("in.tif", compression=None if compression == "none" else compression)
    run("tiffset", "-s", 274, orientation, "in.tif")
    pyrblur("in.tif", "-o", "out.png", "-s", 0)
    assert abs(shown("out.png") - np.rot90(ramps(), {1: 0, 3: 2, 6: -1}[orientation])).max() < 10


def test_logluv_keeps_its_range():
    luminance = round(256 * (np.log2(50) + 64))
    rows = (bytes([128 + 6, luminance >> 8, 128 + 6, luminance & 255, 128 + 6, 86, 128 + 6, 194])) * 8
    plain_tiff(Path("in.tif"), 8, 8, 3, 16, 32845, rows, {259: 34676, 339: 2})
    pyrblur("in.tif", "-o", "out.tif", "-s", 2)
    assert header("out.tif")["tiff:ColorSpace"] == "LOGLUV"
    pyrblur("out.tif", "-o", "out.exr", "-s", 0)
    assert middle(load("out.exr")) == pytest.approx([50] * 3, rel=0.02)


@pytest.mark.parametrize("options", [[], ["-t", "-w", 16, "-l", 32], ["-p", "separate", "-r", 5], ["-8", "-B"]],
                         ids=["one strip", "tiles", "planes", "big"])
def test_tiff_layouts_stream_through_several_bands(rng, options):
    picture(rng.integers(0, 256, (1500, 1000, 3))).save("plain.tif", artist="A. Maker")
    run("tiffcp", "-c", "packbits", "-r", 1500, *options, "plain.tif", "in.tif")
    pyrblur("in.tif", "-o", "out.tif", "-s", 2, "--encoded")
    assert abs(load("out.tif") - true_gaussian(load("plain.tif"), 2)).max() < 0.6 / 255
    assert (header("out.tif")["compression"], header("out.tif")["Artist"]) == ("packbits", "A. Maker")
    assert header("out.tif").tile_height == header("in.tif").tile_height


def test_extra_tiff_samples_are_blurred_and_are_not_alpha(rng):
    pixels = np.float32(rng.random((20, 20, 6)))
    save_with("in.tif", pixels, alpha_channel=-1)
    pyrblur("in.tif", "-o", "out.tif", "-s", 2)
    assert peak_error(load("out.tif"), true_gaussian(pixels, 2)) < 1e-3
    assert header("out.tif").alpha_channel == -1


@pytest.mark.parametrize("extension", ["tif", "exr"])
def test_every_page_is_blurred(rng, extension):
    pages = [np.float32(rng.random((side, 30, 3))) for side in (20, 25, 20)]
    save_parts("in.tif", *((page, make_spec(page, attributes={"Artist": "A. Maker"})) for page in pages))
    pyrblur("in.tif", "-o", f"out.{extension}", "-s", 2)
    for index, page in enumerate(pages):
        assert peak_error(load(f"out.{extension}", index), true_gaussian(page, 2)) < 1e-3


def test_the_slices_of_a_volume_become_pages(rng):
    volume = np.float32(rng.random((2, 16, 16, 1)))
    tiles = {273: None, 278: None, 279: None, 322: 16, 323: 16, 324: (8, 1032), 325: (1024, 1024), 32997: 2}
    plain_tiff(Path("in.tif"), 16, 16, 1, 32, 1, volume.tobytes(), tiles | {339: 3})
    pyrblur("in.tif", "-o", "out.tif", "-s", 2)
    for index, plane in enumerate(volume):
        assert peak_error(load("out.tif", index), true_gaussian(plane, 2)) < 1e-3


def test_mip_levels_of_a_texture_are_dropped():
    levels = [board(3, side) for side in (16, 8, 4, 2, 1)]
    texture = {"textureformat": "Plain Texture"}
    save_parts("in.tx", *((level, make_spec(level, "uint8", None, texture, tile_width=16, tile_height=16))
                          for level in levels))
    assert "mip levels" in pyrblur("in.tx", "-o", "out.tx", "-s", 2).stderr
    image = open_image("out.tx")
    assert not image.seek_subimage(0, 1) and not image.seek_subimage(1, 0)


@pytest.mark.parametrize("extension", ["gif", "webp", "png"])
def test_animations_keep_their_frames_and_timing(extension):
    frames = np.zeros((3, 32, 48, 3))
    for index, frame in enumerate(frames):
        frame[8:24, 16 * index:16 * index + 16] = 255
    picture(frames[0]).save(f"in.{extension}", save_all=True, append_images=list(map(picture, frames[1:])),
                            duration=[50, 120, 300], loop=3, lossless=True)
    pyrblur(f"in.{extension}", "-o", f"out.{extension}", "-s", 3, "--encoded")
    result = Image.open(f"out.{extension}")
    assert result.n_frames == 3 and result.info["loop"] == 3
    for frame, source, duration in zip(ImageSequence.Iterator(result), frames, (50, 120, 300)):
        assert abs(np.asarray(frame.convert("RGB")) - true_gaussian(source, 3)).max() <= 1
        assert frame.info["duration"] == duration


def test_gif_keeps_its_holes_and_interlacing_is_undone():
    pixels = np.dstack([ramps() // 64 * 64, np.full((48, 64), 255)])
    pixels[:, :20, 3] = 0
    picture(pixels).save("in.gif", interlace=True)
    pyrblur("in.gif", "-o", "out.gif", "-s", 0)
    assert (shown("out.gif", "RGBA")[..., 3] == pixels[..., 3]).all()
    assert (shown("out.gif")[:, 20:] == shown("in.gif")[:, 20:]).all()


@pytest.mark.parametrize("options", [{"quality": 40, "subsampling": 2}, {"quality": 98, "subsampling": 0},
                                     {"subsampling": 1, "progressive": True}])
def test_jpeg_keeps_its_coding(options):
    picture(ramps()).save("in.jpg", **options)
    pyrblur("in.jpg", "-o", "out.jpg", "-s", 2)
    before, after = Image.open("in.jpg"), Image.open("out.jpg")
    assert after.quantization == before.quantization
    assert JpegImagePlugin.get_sampling(after) == options["subsampling"]
    assert after.info.get("progressive") == before.info.get("progressive")


def test_quality_and_compression_can_be_chosen():
    picture(ramps()).save("in.jpg", quality=90)
    picture(ramps()).save("poor.jpg", quality=30)
    pyrblur("in.jpg", "-o", "out.jpg", "-s", 2, "--quality", 30)
    assert Image.open("out.jpg").quantization == Image.open("poor.jpg").quantization
    for extension, compression in (("exr", "piz"), ("tif", "lzw"), ("tif", "jpeg"), ("tga", "rle")):
        pyrblur("in.jpg", "-o", f"out.{extension}", "-s", 0, "--compression", compression, "--strip")
        assert header(f"out.{extension}")["compression"] == compression
    assert "no effect" in pyrblur("in.jpg", "-o", "out.png", "-s", 2, "--quality", 30).stderr


@pytest.mark.parametrize("contents, expected", [
    (b"P1 # note\n2 2\n1001", [0, 1, 1, 0]), (b"P4\n2 2\n\x80\x40", [0, 1, 1, 0]),
    (b"P2\n2 2\n5\n0 1\n4 5", [0, 0.2, 0.8, 1]), (b"P5 2 2 1000\n\0\0\0\xc8\x03\x20\x03\xe8", [0, 0.2, 0.8, 1]),
    (b"Pf\n2 2\n1.0\n" + np.array([3, 4, 1, 2], ">f4").tobytes(), [1, 2, 3, 4])])
def test_netpbm_variants(contents, expected):
    Path("in").write_bytes(contents)
    pyrblur("in", "-o", "out.pfm", "-s", 0, "--encoded")
    head, pixels = Path("out.pfm").read_bytes().split(b"-1.0\n")
    assert head == b"Pf\n2 2\n"
    assert np.frombuffer(pixels, "<f4").reshape(2, 2)[::-1].ravel() == pytest.approx(expected, abs=1e-4)


def test_a_format_that_cannot_be_written_names_the_way_out():
    picture(ramps()).save("in.dds")
    assert "--format" in pyrblur("in.dds", "-o", "out/", "-s", 1, status=1).stderr
    pyrblur("in.dds", "-o", "out/", "-s", 0, "--format", "png")
    assert (shown("out/in.png") == ramps()).all()


@pytest.mark.parametrize("options, word", [
    (["-o", "x.xyz"], "xyz"), (["-o", "x.psd"], "not written"), (["-o", "x.jpg", "--depth", 16], "--depth"),
    (["-o", "x.exr", "--compression", "lzw"], "piz"), (["-o", "x.exr", "--compression", "zip:99"], "level"),
    (["-o", "x.jpg", "--quality", 0], "--quality"), (["-o", "x.png", "--input-space", "gamma:nan"], "gamma:G")])
def test_impossible_requests_are_usage_errors(options, word):
    picture(ramps()).save("in.png")
    assert word in pyrblur("in.png", "-s", 1, *options, status=2).stderr
    assert os.listdir() == ["in.png"]


@pytest.mark.parametrize("arguments, loaded", [
    (["--help"], []), (["in.jpg", "-o", "out.exr", "-s", 1], ["libOpenEXR"]),
    (["in.jpg", "-o", "out.tga", "-s", 1], ["libOpenEXR", "libOpenImageIO"])])
def test_libraries_load_only_when_needed(arguments, loaded):
    picture(ramps()).save("in.jpg")
    pyrblur(*arguments, env={"LD_DEBUG": "files", "LD_DEBUG_OUTPUT": "loaded"})
    log = "".join(file.read_text() for file in Path().glob("loaded.*"))
    assert [name for name in ("libOpenEXR", "libOpenImageIO") if name in log] == loaded


@pytest.mark.parametrize("bits, coding, runs", [(8, 1, b"\4\0\0\0\0\3\1\0\1\0"), (4, 2, b"\0\2\0\1\3\x10")])
def test_run_length_bitmaps(bits, coding, runs):
    palette = bytes([0, 0, 255, 0, 255, 0, 0, 0])
    rows = runs + b"\0\0\0\1"
    start = 54 + len(palette)
    Path("in.bmp").write_bytes(struct.pack("<2sI4xIIiiHHII8xI4x", b"BM", start + len(rows), start, 40, 3, 2, 1, bits,
                                           coding, len(rows), 2) + palette + rows)
    pyrblur("in.bmp", "-o", "out.png", "-s", 0)
    assert shown("out.png").tolist() == [[[0, 0, 255], [255, 0, 0], [0, 0, 255]], [[255, 0, 0]] * 3]


@pytest.mark.parametrize("shape", [(1, 1, 3), (1, 1, 4), (5, 3, 3), (45, 67, 4), (256, 256, 3)])
def test_icons_of_any_size(rng, shape):
    pixels = rng.integers(1, 256, shape, np.uint8)
    Image.fromarray(pixels).save("in.png")
    pyrblur("in.png", "-o", "out.ico", "-s", 0)
    assert np.array_equal(shown("out.ico", "RGBA"), shown("in.png", "RGBA"))
    assert np.array_equal(np.round(load("out.ico")[..., :shape[2]] * 255), pixels)


def test_outputs_that_are_held_whole_count_against_the_memory_limit():
    save("in.exr", np.zeros((40000, 512)), channels=["Y"], attributes={"compression": "rle"})
    field = b"lineOrder\0lineOrder\0\1\0\0\0"
    Path("upwards.exr").write_bytes(Path("in.exr").read_bytes().replace(field + b"\0", field + b"\1"))
    limit = ["-s", 0, "-j", 1, "--max-memory"]
    pyrblur("in.exr", "-o", "out.exr", *limit, "96M")
    assert "needs" in pyrblur("upwards.exr", "-o", "out.exr", *limit, "96M", status=1).stderr
    pyrblur("in.exr", "-o", "out.jpg", *limit, "64M")
    assert "needs" in pyrblur("in.exr", "-o", "out.jpg", *limit, "64M", "--compression=progressive", status=1).stderr


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA"])
def test_bitmaps_as_another_program_reads_them(rng, mode):
    Image.fromarray(rng.integers(1, 256, (5, 7, 4), np.uint8)).convert("RGBA" if "A" in mode else "RGB") \
        .convert(mode).save("in.png")
    Image.open("in.png").save("in.bmp")
    for name in ("in.png", "in.bmp"):
        pyrblur(name, "-o", "out.bmp", "-s", 0)
        assert np.array_equal(shown("out.bmp", "RGBA"), shown("in.png", "RGBA"))
    assert np.array_equal(np.round(load("out.bmp")[..., 0] * 255), shown("in.png")[..., 0])


@pytest.mark.parametrize("slices", [1, 3, 5])
@pytest.mark.parametrize("stored, zero", [(">i2", 32768), (">i2", 0), (">i4", 0), (">f4", 0), (">f8", 0)])
def test_standard_fits_keeps_its_layout_and_cards(rng, stored, zero, slices):
    cube = rng.integers(-30000, 30000, (slices, 9, 14)).astype(stored)
    axes = {f"NAXIS{n + 1}": side for n, side in enumerate(np.squeeze(cube).shape[::-1])}
    cards = {"SIMPLE": "T", "BITPIX": cube.itemsize * (-8 if "f" in stored else 8), "NAXIS": len(axes), **axes,
             "BZERO": zero, "EXPTIME": 30}
    head = ("".join(f"{key:8}= {value:>20}".ljust(80) for key, value in cards.items()) + "END").ljust(2880).encode()
    Path("in.fits").write_bytes(head + cube.tobytes() + bytes(-cube.nbytes % 2880))
    assert not pyrblur("in.fits", "-o", "out.fits", "-s", 1.5).stderr
    whole = Path("out.fits").read_bytes()
    kept = {"BZERO": 0, **fits.Header.fromstring(whole[:2880])}
    assert all(kept[key] == value for key, value in (cards | {"SIMPLE": True}).items())
    assert len(whole) == os.path.getsize("in.fits")
    result = np.frombuffer(whole, stored, cube.size, 2880).reshape(cube.shape)
    assert peak_error(result.T, true_gaussian(cube.T, 1.5)) < 2e-3


@pytest.mark.parametrize("channels", [1, 3])
def test_fits_from_openimageio_stays_readable_by_it(rng, channels):
    save("in.fits", rng.random((9, 14, channels)))
    pyrblur("in.fits", "-o", "out.fits", "-s", 1.5)
    assert peak_error(load("out.fits"), true_gaussian(load("in.fits"), 1.5)) < 1e-3


def test_grey_fits_as_another_program_reads_it():
    picture(ramps()[..., 1]).save("in.png")
    pyrblur("in.png", "-o", "out.fits", "-s", 0)
    assert np.array_equal(shown("out.fits"), shown("in.png"))
