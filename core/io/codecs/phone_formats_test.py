"""HEIC, AVIF and JPEG XL, made and read back by their libraries' own tools."""
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from core.io.formatkit import (DISPLAY_P3, add_png_chunk, library_version, linear_to_pq, managed, middle, picture,
                               ramps, rgb_profile, run, shown, tags)
from core.testkit import BINARY, load, pyrblur, save

KINDS = ["heic", "avif", "jxl"]


def encode(kind, source, *options):
    {"heic": lambda: run("heif-enc", "-q", 98, *options, source, "-o", "in.heic"),
     "avif": lambda: run("avifenc", "-s", 10, "--min", 0, "--max", 4, *options, source, "in.avif"),
     "jxl": lambda: run("cjxl", source, "in.jxl", *options)}[kind]()
    return f"in.{kind}"


def decoded(path):
    run({"heic": "heif-convert", "avif": "avifdec", "jxl": "djxl"}[path.split(".")[1]], path, "decoded.png")
    return "decoded.png"


def avif_facts(path):
    return dict(re.findall(r"\* ([\w. ]+?) *: (.*)", run("avifdec", "--info", path)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_profile_and_metadata_are_read_and_written(kind):
    exif = Image.Exif()
    exif.update({315: "Ada"})
    picture(ramps()).save("in.jpg", icc_profile=rgb_profile([2.2] * 3, DISPLAY_P3), exif=exif, quality=98,
                          subsampling=0)
    run("exiftool", "-q", "-overwrite_original", "-XMP:Title=Dusk", "in.jpg")
    assert not pyrblur("in.jpg", "-o", f"out.{kind}", "-s", 0, "--quality", 98).stderr
    assert not pyrblur(f"out.{kind}", "-o", "back.png", "-s", 0).stderr
    for path in (f"out.{kind}", "back.png"):
        assert (tags(path)["EXIF:Artist"], tags(path)["XMP:Title"]) == ("Ada", "Dusk")
    pyrblur(encode(kind, "in.jpg"), "-o", "theirs.png", "-s", 0)
    for path in ("back.png", "theirs.png", decoded(f"out.{kind}")):
        assert abs(managed(path) - managed("in.jpg"))[4:-4, 4:-4].mean() < 2.5, path


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("space", ["pq", "hlg"])
def test_hdr_keeps_its_light_through_a_blur(kind, space):
    light = np.full((64, 64, 3), (3, 1.5, 0.5))
    save("in.exr", light)
    assert not pyrblur("in.exr", "-o", f"in.{kind}", "-s", 0, "--output-space", space).stderr
    assert not pyrblur(f"in.{kind}", "-o", f"out.{kind}", "-s", 3).stderr
    pyrblur(f"out.{kind}", "-o", "out.exr", "-s", 0, "--output-space", "linear")
    assert load("out.exr") == pytest.approx(light, abs=0.06)
    if space == "pq":
        wide = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]]) @ light[0, 0]
        assert middle(load(decoded(f"out.{kind}"))) == pytest.approx(linear_to_pq(wide), abs=4e-3)


@pytest.mark.parametrize("depth, sampling", [(8, "420"), (10, "422"), (12, "444"), (10, "400")])
def test_avif_keeps_its_depth_sampling_and_code_points(depth, sampling):
    picture(ramps()).save("in.png")
    pyrblur(encode("avif", "in.png", "-d", depth, "-y", sampling, "--cicp", "12/13/6", "-r", "limited"), "-o",
            "out.avif", "-s", 0)
    facts = avif_facts("out.avif")
    assert (facts["Bit Depth"], facts["Format"], facts["Transfer Char."]) == (str(depth), "YUV" + sampling, "13")
    assert sampling == "400" or facts["Color Primaries"] == "12"
    assert abs(load(decoded("out.avif")) - load(decoded("in.avif"))).mean() < 1.5 / 255


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("depth", ["uint8", "uint16"])
@pytest.mark.parametrize("channels", [1, 2, 4])
def test_grey_and_alpha_at_each_depth(kind, depth, channels):
    save("in.png", np.dstack([ramps(65, 47), ramps(65, 47)[..., 1]])[..., -channels:] / 255, depth,
         attributes={"oiio:UnassociatedAlpha": 1})
    pyrblur("in.png", "-o", f"out.{kind}", "-s", 0, "--quality", 98)
    pyrblur(f"out.{kind}", "-o", "back.png", "-s", 0)
    back = load("back.png")
    assert abs(back[..., -channels:] - load("in.png")).mean() < 1.5 / 255 and back.shape[2] % 2 == channels % 2


def test_premultiplied_avif():
    picture(np.full((32, 32, 4), (200, 100, 50, 128))).save("in.png")
    pyrblur(encode("avif", "in.png", "--premultiply"), "-o", "out.avif", "-s", 2)
    pyrblur("in.avif", "-o", "out.png", "-s", 2)
    for path in ("out.png", decoded("out.avif")):
        assert middle(shown(path, "RGBA")) == pytest.approx([200, 100, 50, 128], abs=3)


@pytest.mark.parametrize("mirror", [None, 0, 1])
@pytest.mark.parametrize("quarters", range(4))
def test_avif_is_cropped_turned_and_mirrored(mirror, quarters):
    picture(ramps()).save("in.png")
    flips = [] if mirror is None else ["--imir", mirror]
    run("avifenc", "-s", 10, "-l", "--crop", "4,2,40,30", "--irot", quarters, *flips, "in.png", "in.avif")
    expected = np.rot90(ramps()[2:32, 4:44], quarters)
    pyrblur("in.avif", "-o", "out.avif", "-s", 0)
    for name in ("in", "out"):
        pyrblur(f"{name}.avif", "-o", "out.ppm", "-s", 0)
        assert np.array_equal(shown("out.ppm"), expected if mirror is None else np.flip(expected, mirror))


@pytest.mark.parametrize("kind", KINDS)
def test_a_turned_photograph_is_turned_once(kind):
    exif = Image.Exif()
    exif.update({274: 6})
    picture(ramps()).save("in.jpg", exif=exif, quality=98)
    pyrblur("in.jpg", "-o", f"out.{kind}", "-s", 0)
    # The other two encoders leave the turn in the EXIF alone, where HEIF's standard says to ignore it.
    for source in [f"out.{kind}"] + ([encode(kind, "in.jpg")] if kind == "jxl" else []):
        pyrblur(source, "-o", "back.jpg", "-s", 0)
        assert abs(shown("back.jpg") - shown("in.jpg")).mean() < 3


@pytest.mark.parametrize("kind", ["avif", "jxl"])
def test_animations_keep_their_frames_and_times(kind):
    frames = [Image.new("RGB", (32, 32), (70 * index, 90, 30)) for index in range(4)]
    frames[0].save("in.png", save_all=True, append_images=frames[1:], duration=[40, 100, 20, 300])
    pyrblur("in.png", "-o", f"out.{kind}", "-s", 1)
    pyrblur(f"out.{kind}", "-o", "back.webp", "-s", 0, "--compression", "lossless")
    back = Image.open("back.webp")
    for index, duration in enumerate([40, 100, 20, 300]):
        back.seek(index)
        assert back.convert("RGB").getpixel((9, 9)) == pytest.approx((70 * index, 90, 30), abs=3)
        assert back.info["duration"] == duration


@pytest.mark.parametrize("depth", ["8", "16", "half", "float"])
def test_jpeg_xl_is_lossless_from_a_lossless_source(rng, depth):
    save("in.exr", rng.random((20, 30, 3)))
    source = "source.png" if depth.isdigit() else "source.exr"
    pyrblur("in.exr", "-o", source, "-s", 0, "--depth", depth)
    pyrblur(source, "-o", "out.jxl", "-s", 0)
    pyrblur("out.jxl", "-o", "back" + source[-4:], "-s", 0)
    assert np.array_equal(load("back" + source[-4:]), load(source))


def test_jpeg_xl_of_a_pq_png():
    save("in.png", linear_to_pq(np.full((32, 32, 3), 20.0)), "uint16")
    add_png_chunk(Path("in.png"), b"cICP", bytes([9, 16, 0, 1]))
    pyrblur("in.png", "-o", "out.jxl", "-s", 1, "--quality", 95)
    pyrblur("out.jxl", "-o", "out.exr", "-s", 0)
    assert load("out.exr") == pytest.approx(20, rel=0.02)


@pytest.mark.parametrize("kind", KINDS)
def test_damaged_files_fail_alone_or_give_a_picture(rng, kind):
    picture(rng.integers(0, 256, (64, 64, 3))).save("in.png")
    whole = Path(encode(kind, "in.png")).read_bytes()
    Path("bad").mkdir()
    for index in range(40):
        damaged = bytearray(whole)
        for at in rng.integers(12, 600, 3):
            damaged[at] = rng.integers(256)
        Path(f"bad/{index}.{kind}").write_bytes(damaged)
    shutil.copy(f"in.{kind}", f"bad/whole.{kind}")
    said = pyrblur("bad", "-o", "out/", "--format", "png", "-s", 1, "--max-memory", "300M", status=1).stderr
    assert Path("out/whole.png").exists()
    assert all(Path(f"out/{index}.png").exists() or f"bad/{index}.{kind}" in said for index in range(40))


@pytest.mark.parametrize("plays", [0, 1, 3])
def test_avif_says_how_often_it_plays(plays):
    frames = [Image.new("RGB", (32, 32), (70 * index, 90, 30)) for index in range(2)]
    frames[0].save("in.png", save_all=True, append_images=frames[1:], duration=40, loop=plays)
    said = pyrblur("in.png", "-o", "out.avif", "-s", 1).stderr
    pyrblur("out.avif", "-o", "back.webp", "-s", 0)
    can_say = library_version("libavif") >= (1, 0)
    assert Image.open("back.webp").info["loop"] == (plays if can_say else 0)
    assert ("before 1.0" in said) == (plays > 0 and not can_say)


def test_lossy_jpeg_xl_keeps_its_profile():
    profile = rgb_profile([1.6, 2.0, 2.6], DISPLAY_P3)
    picture(ramps()).save("in.png", icc_profile=profile)
    pyrblur("in.png", "-o", "out.jxl", "-s", 0, "--quality", 98)
    pyrblur("out.jxl", "-o", "back.png", "-s", 0)
    assert abs(managed("back.png") - managed("in.png")).mean() < 2.5
    assert (Image.open("back.png").info["icc_profile"] == profile) == (library_version("libjxl") >= (0, 9))


def test_a_missing_hevc_plug_in_is_named(monkeypatch):
    picture(ramps()).save("in.png")
    encode("heic", "in.png")
    Path("none").mkdir()
    monkeypatch.setenv("LIBHEIF_PLUGIN_PATH", str(Path("none").resolve()))
    if subprocess.run(["heif-enc", "in.png", "-o", "theirs.heic"], capture_output=True).returncode == 0:
        pytest.skip("this libheif has its HEVC coders built in")
    assert "libheif-plugin-x265" in pyrblur("in.png", "-o", "out.heic", "-s", 1, status=1).stderr
    shutil.copy("in.png", "good.png")
    said = pyrblur("in.heic", "good.png", "-o", "out/", "--format", "jpg", "-s", 1, status=1).stderr
    assert "libheif-plugin-libde265" in said and [path.name for path in Path("out").iterdir()] == ["good.jpg"]


def test_a_heif_sequence_is_refused_by_name():
    if library_version("libheif") < (1, 20):
        Path("in.heic").write_bytes(b"\0\0\0\x18ftypmsf1\0\0\0\0msf1hevc\0\0\0\x08moov")
    else:
        for index in (1, 2):
            picture(ramps(64, 64) // index).save(f"frame{index}.png")
        run("heif-enc", "--sequence", "frame1.png", "frame2.png", "-o", "in.heic")
    result = subprocess.run([BINARY, "in.heic", "-o", "out.png", "-s", "1"], capture_output=True, text=True)
    # An encoder may add a still picture, which is then taken.
    assert "HEIF sequence" in result.stderr and result.returncode == ("still picture" not in result.stderr)
