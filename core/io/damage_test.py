"""Bad input, and writes that fail."""
import json
import os
import resource
import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from core.io.formatkit import WRITABLE, make_spec, picture, png_chunk, run, save_parts
from core.testkit import BINARY, pyrblur, save


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """The bytes of one noisy picture in every format."""
    folder = tmp_path_factory.mktemp("formats")
    picture(np.random.default_rng(3).integers(0, 256, (96, 128, 3))).save(folder / "source.png")

    def encode(extension, *options):
        path = folder / f"{''.join(options)}picture.{extension}"
        if not path.exists():
            pyrblur(folder / "source.png", "-o", path, "-s", 0, *options)
        return path.read_bytes()

    return encode


def assert_all_fail(contents, extension):
    """Each with a message of ours that names it, and nothing written."""
    names = [f"bad{index}.{extension}" for index in range(len(contents))]
    for name, data in zip(names, contents):
        Path(name).write_bytes(data)
    result = pyrblur(*names, "-o", "{stem}-out.png", "-s", 2, "--json", status=1)
    assert [json.loads(line)["status"] for line in result.stdout.splitlines()] == ["failed"] * len(names)
    assert all(name in result.stderr for name in names)
    assert all(line.startswith("pyrblur: ") for line in result.stderr.splitlines()), result.stderr
    assert sorted(os.listdir()) == sorted(names)
    return result.stderr


@pytest.mark.parametrize("extension", WRITABLE)
def test_truncated_files_fail(files, extension):
    whole = files(extension)
    assert_all_fail([whole[:size] for size in (0, 3, 20, len(whole) // 2, len(whole) * 9 // 10)], extension)


@pytest.mark.parametrize("extension, options", [
    ("jpg", []), ("png", []), ("exr", []), ("tif", []), ("tif", ["--compression", "jpeg"])])
def test_a_hole_in_the_pixels_fails(files, extension, options):
    whole = files(extension, *options)
    at = len(whole) // 2
    assert_all_fail([whole[:at] + b"\xff\xd3" * 200 + whole[at + 400:]], extension)


def test_a_lost_last_page_is_noticed():
    page = np.zeros((8, 8, 3), np.float32)
    save_parts("pages.tif", *[(page, make_spec(page))] * 2)
    run("tiffcp", "pages.tif", "copy.tif")
    whole = Path("copy.tif").read_bytes()
    for name in os.listdir():
        os.remove(name)
    assert_all_fail([whole[:len(whole) * 2 // 3]], "tif")


def test_text_is_not_an_image():
    assert "--input-format" in assert_all_fail([b"Dear reader,\n" * 100], "txt")


def png_header(width, height):
    return b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)) + \
        png_chunk(b"IDAT", b"") + png_chunk(b"IEND", b"")


def test_absurd_sizes_are_refused_with_the_limit():
    messages = assert_all_fail([b"P6 900000 900000 255\n", png_header(2 ** 31 - 1, 2 ** 31 - 1)], "img")
    assert messages.count("--max-pixels") == 2


def test_a_short_file_that_claims_a_large_size_fails():
    assert_all_fail([b"P6 60000 60000 255\nabc", png_header(60000, 60000), png_header(0, 5)], "img")


def test_max_pixels_can_be_lowered(files):
    Path("in.png").write_bytes(files("png"))
    message = pyrblur("in.png", "-o", "out.png", "-s", 1, "--max-pixels", 1000, status=1).stderr
    assert "12288" in message and "1000" in message


def test_a_size_that_the_format_cannot_hold():
    picture(np.zeros((2, 17000, 3))).save("in.png")
    assert "16383" in pyrblur("in.png", "-o", "out.webp", "-s", 1, status=1).stderr


@pytest.mark.parametrize("extension, options", [*((name, []) for name in WRITABLE), ("exr", ["--compression", "piz"])])
def test_a_write_that_fails_at_the_last_byte_keeps_the_earlier_file(files, extension, options):
    limit = len(files(extension, *options)) - 1
    Path("in.png").write_bytes(files("png"))
    output = Path(f"out.{extension}")
    output.write_bytes(b"earlier")
    result = subprocess.run([BINARY, "in.png", "-o", output, "-s", "0", *options], capture_output=True, text=True,
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert result.returncode == 1 and "File too large" in result.stderr, result.stderr
    assert output.read_bytes() == b"earlier" and len(os.listdir()) == 2


@pytest.mark.parametrize("bits", [10, 12])
def test_a_truncated_film_scan_fails(bits):
    save("whole.dpx", np.zeros((48, 60, 3)), "uint16", attributes={"oiio:BitsPerSample": bits})
    whole = Path("whole.dpx").read_bytes()
    os.remove("whole.dpx")
    assert_all_fail([whole[:-4]], "dpx")


@pytest.mark.parametrize("extension", "iff avif tga rla ico jp2 gif tif exr webp bmp fits".split())
def test_damage_anywhere_never_crashes_or_prints_noise(files, rng, extension):
    whole = files(extension)
    for index in range(40):
        damaged = np.frombuffer(whole, np.uint8).copy()
        damaged[rng.integers(0, 400 if index % 2 else len(whole), 4)] = rng.integers(0, 256, 4)
        Path(f"{index}.{extension}").write_bytes(damaged.tobytes())
    Path(f"empty.{extension}").touch()
    names = os.listdir()
    result = pyrblur(*names, "-o", "out/", "--format", "exr", "-s", 1, "--max-pixels", 100000, "--json", status=1)
    assert len(result.stdout.splitlines()) == len(names)
    assert all(line.startswith("pyrblur: ") for line in result.stderr.splitlines()), result.stderr


def test_a_reader_that_crashes_fails_only_its_own_file(files):
    whole = files("iff")
    Path("good.iff").write_bytes(whole)
    # OpenImageIO 2.4 writes a tile wherever its corners say.
    corners = whole.index(b"RGBA") + 8
    Path("bad.iff").write_bytes(whole[:corners] + struct.pack(">4H", 0, 60000, 63, 60063) + whole[corners + 8:])
    assert "bad.iff" in pyrblur("bad.iff", "good.iff", "-o", "out/", "-s", 1, status=1).stderr
    assert os.listdir("out") == ["good.iff"]


@pytest.mark.parametrize("extension", ["iff", "jp2", "rla"])
def test_a_single_pixel_is_written_correctly_or_not_at_all(extension):
    Path("in.ppm").write_bytes(b"P6 1 1 255\nabc")
    result = subprocess.run([BINARY, "in.ppm", "-o", f"out.{extension}", "-s", "0"], capture_output=True, text=True)
    if result.returncode == 0:
        pyrblur(f"out.{extension}", "-o", "back.ppm", "-s", 0, "--depth", 8)
        assert Path("back.ppm").read_bytes().endswith(b"abc")
    else:
        assert "another format" in result.stderr and os.listdir() == ["in.ppm"]


@pytest.mark.parametrize("extension", ["exr", "png", "hdr"])
def test_a_full_device_is_noticed(files, extension):
    Path("in.png").write_bytes(files("png"))
    with open("/dev/full", "wb") as full:
        result = subprocess.run([BINARY, "in.png", "-o", "-", "--format", extension, "-s", "0"], stdout=full,
                                stderr=subprocess.PIPE, text=True)
    assert result.returncode == 1 and "No space left" in result.stderr, result.stderr


@pytest.mark.parametrize("levels", ["-m", "-r"])
def test_a_file_that_ends_among_its_mip_levels_fails(files, levels):
    Path("flat.exr").write_bytes(files("exr"))
    run("exrmaketiled", levels, "flat.exr", "levels.exr")
    pyrblur("levels.exr", "-o", "out.exr", "-s", 1)
    whole = Path("levels.exr").read_bytes()
    for name in os.listdir():
        os.remove(name)
    assert_all_fail([whole[:-4], whole[:len(whole) * 9 // 10]], "exr")
