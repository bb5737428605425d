"""Orientation, EXIF, IPTC, XMP, text and thumbnails."""
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from core.io.formatkit import add_png_chunk, picture, png_chunk, ramps, rgb_profile, run, shown, tags
from core.testkit import header, pyrblur, save

EXIF = {"EXIF:Artist": "A. Maker", "EXIF:Make": "Acme", "EXIF:ISO": 400, "EXIF:ExposureTime": 0.125,
        "EXIF:GPSLatitude": 12.5}
IPTC = {"IPTC:City": "Springfield"}
XMP = {"XMP:PersonInImage": "Nobody"}


@pytest.fixture(scope="module")
def photo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("photo")
    picture(ramps()).save(folder / "photo.jpg", icc_profile=rgb_profile([2.2] * 3), dpi=(300, 300))
    picture(ramps(16, 12)).save(folder / "small.jpg")
    settings = [f"-{name}={value}" for name, value in (EXIF | IPTC | XMP).items()]
    thumbnails = [f"-{name}<={folder / 'small.jpg'}" for name in ("ThumbnailImage", "Photoshop:PhotoshopThumbnail")]
    run("exiftool", "-n", "-m", *settings, *thumbnails, "-Comment=hello", folder / "photo.jpg")
    return folder / "photo.jpg"


def save_turned(path, orientation):
    exif = Image.Exif()
    exif[0x112] = orientation
    picture(ramps()).save(path, exif=exif, quality=95)


@pytest.mark.parametrize("extension, kept", [
    ("jpg", EXIF | IPTC | XMP), ("png", EXIF | IPTC | XMP), ("tif", EXIF | IPTC | XMP), ("webp", EXIF | XMP),
    ("exr", EXIF | IPTC)])
def test_metadata_goes_to_another_format_and_back(photo, extension, kept):
    pyrblur(photo, "-o", f"there.{extension}", "-s", 2)
    pyrblur(f"there.{extension}", "-o", "back.jpg", "-s", 2)
    for path in ["back.jpg"] if extension == "exr" else [f"there.{extension}", "back.jpg"]:
        found = tags(path)
        assert {name: found.get(name) for name in kept} == kept
    if extension != "exr":
        assert Image.open("back.jpg").info["icc_profile"] == Image.open(photo).info["icc_profile"]
    if extension != "webp":
        assert Image.open("back.jpg").info["dpi"] == (300, 300)


def test_thumbnails_are_gone_from_the_bytes(photo):
    assert photo.read_bytes().count(b"\xff\xd8\xff") > 1
    assert not pyrblur(photo, "-o", "out.jpg", "-s", 2).stderr
    assert Path("out.jpg").read_bytes().count(b"\xff\xd8\xff") == 1
    found = tags("out.jpg")
    assert not [name for name in found if "Thumbnail" in name] and found["File:Comment"] == "hello"


def test_xmp_thumbnails_are_dropped():
    picture(ramps()).save("in.png")
    xmp = b"<x><xmp:Thumbnails><xmpGImg:image>SHARP</xmpGImg:image></xmp:Thumbnails><dc:title>kept</dc:title></x>"
    add_png_chunk(Path("in.png"), b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + xmp)
    pyrblur("in.png", "-o", "out.jpg", "-s", 2)
    assert b"<x><dc:title>kept</dc:title></x>" in Path("out.jpg").read_bytes()


@pytest.mark.parametrize("extension", ["jpg", "png", "tif"])
def test_strip_leaves_nothing(photo, extension):
    pyrblur(photo, "-o", f"full.{extension}", "-s", 0)
    assert not pyrblur(f"full.{extension}", "-o", f"out.{extension}", "-s", 2, "--strip").stderr
    bare = Path(f"out.{extension}").read_bytes()
    assert not [word for word in (b"Maker", b"Acme", b"Springfield", b"Nobody", b"hello", b"acsp") if word in bare]
    assert "icc_profile" not in Image.open(f"out.{extension}").info


def test_loss_is_reported(photo):
    warnings = pyrblur(photo, "-o", "out.ppm", "-s", 2).stderr
    assert "metadata: EXIF, XMP, IPTC, Comment;" in warnings


def test_xmp_too_long_for_jpeg_is_reported():
    picture(ramps()).save("in.png")
    add_png_chunk(Path("in.png"), b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + b"x" * 70000)
    assert "XMP" in pyrblur("in.png", "-o", "out.jpg", "-s", 2).stderr


def test_png_text_after_the_pixels_is_kept():
    picture(ramps()).save("in.png")
    add_png_chunk(Path("in.png"), b"tEXt", "Author\0René".encode("latin-1"), at=-12)
    pyrblur("in.png", "-o", "out.png", "-s", 2)
    assert Image.open("out.png").text == {"Author": "René"}


def test_exr_credits_reach_other_formats():
    save("in.exr", np.zeros((4, 4, 3)), attributes={"Copyright": "studio"})
    for extension in ("png", "jpg", "tif"):
        pyrblur("in.exr", "-o", f"out.{extension}", "-s", 1)
        assert header(f"out.{extension}")["Copyright"] == "studio"


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_looks_the_same_afterwards(orientation):
    save_turned("in.jpg", orientation)
    for name, options in (("tagged.jpg", []), ("stripped.jpg", ["--strip"]), ("out.png", []), ("out.ppm", [])):
        pyrblur("in.jpg", "-o", name, "-s", 0.5, *options)
        assert abs(shown(name) - shown("in.jpg")).max() < 8, name
    assert Image.open("tagged.jpg").getexif()[0x112] == orientation
    assert not Image.open("stripped.jpg").getexif()


@pytest.mark.parametrize("extension", ["tif", "exr"])
def test_the_orientation_tag_crosses_formats(extension):
    save_turned("in.jpg", 6)
    pyrblur("in.jpg", "-o", f"there.{extension}", "-s", 0)
    pyrblur(f"there.{extension}", "-o", "back.jpg", "-s", 0)
    assert header(f"there.{extension}")["Orientation"] == 6
    assert abs(shown("back.jpg") - shown("in.jpg")).max() < 8


def test_a_damaged_exif_block_does_no_harm():
    picture(ramps()).save("in.jpg", exif=b"Exif\0\0MM\0*\xff\xff\xff\xf0" + bytes(20))
    for extension in ("jpg", "png", "tif", "exr"):
        pyrblur("in.jpg", "-o", f"out.{extension}", "-s", 1)
        assert header(f"out.{extension}").width == 64


def test_geotiff_tags_stay_with_their_pixels():
    scale, tie = 33550, 33922
    picture(ramps()).save("in.tif", tiffinfo={scale: (30.0, 30.0, 0.0), tie: (0.0, 0.0, 0.0, 5e5, 4e6, 0.0)})
    pyrblur("in.tif", "-o", "out.tif", "-s", 2)
    before, after = Image.open("in.tif").tag_v2, Image.open("out.tif").tag_v2
    assert (after[scale], after[tie]) == (before[scale], before[tie])


def test_a_studios_attributes_are_kept_or_named():
    save("plain.exr", np.zeros((4, 4, 3)), attributes={"shot": "a010", "take": 3, "Software": "renderer"})
    run("exrstdattr", "-keyCode", 1, 2, 3, 4, 5, 4, 64, "plain.exr", "in.exr")
    assert not pyrblur("in.exr", "-o", "out.exr", "-s", 1).stderr
    assert "metadata: keyCode;" in pyrblur("in.exr", "-o", "out.png", "-s", 1).stderr
    assert (Image.open("out.png").text["shot"], Image.open("out.png").text["take"]) == ("a010", "3")
    for extension in ("tif", "jpg", "hdr", "dpx"):
        assert "metadata: keyCode, shot, take;" in pyrblur("in.exr", "-o", f"out.{extension}", "-s", 1).stderr
    assert not pyrblur("in.exr", "-o", "out.tif", "-s", 1, "--strip").stderr


@pytest.mark.parametrize("extension", ["png", "hdr", "tif", "jpg"])
def test_what_every_writer_adds_is_no_loss(extension):
    save("in.exr", np.zeros((4, 4, 3)), attributes={
        "Software": "oiiotool", "Exif:ImageHistory": "oiiotool a.tif -o in.exr", "tiff:Compression": 8,
        "XResolution": 72.0, "writer": "lavc", "utcOffset": 0.0})
    assert not pyrblur("in.exr", "-o", f"out.{extension}", "-s", 1).stderr


@pytest.mark.parametrize("at", [33, -12])
def test_private_png_chunks_are_kept_if_they_say_that_is_safe(at):
    picture(ramps()).save("in.png")
    add_png_chunk(Path("in.png"), b"saFe", b"mine", at)
    assert not pyrblur("in.png", "-o", "out.png", "-s", 2).stderr
    assert Path("out.png").read_bytes().count(png_chunk(b"saFe", b"mine")) == 1
    assert "saFe" in pyrblur("in.png", "-o", "out.tif", "-s", 2).stderr
    pyrblur("in.png", "-o", "out.png", "-s", 2, "--strip")
    assert b"saFe" not in Path("out.png").read_bytes()

    add_png_chunk(Path("in.png"), b"prVW", b"sharp", at)
    assert "metadata: chunk prVW;" in pyrblur("in.png", "-o", "out.png", "-s", 2).stderr
    assert b"sharp" not in Path("out.png").read_bytes()


def test_private_tiff_tags_are_kept_but_not_pictures():
    resources = b"8BIM\x04\x0c\0\0\0\0\0\6sharp!" + b"8BIM\x07\xd0\0\0\0\0\0\4path"
    picture(ramps()).save("in.tif", tiffinfo={65000: "mine", 34377: resources, 37724: b"sharp layers"})
    assert "metadata: tag 37724;" in pyrblur("in.tif", "-o", "out.tif", "-s", 2).stderr
    after = Image.open("out.tif").tag_v2
    assert after[65000] == "mine" and after[34377].endswith(b"path") and b"sharp" not in Path("out.tif").read_bytes()
    assert "tag 65000" in pyrblur("in.tif", "-o", "out.png", "-s", 2).stderr


@pytest.mark.parametrize("extension", ["jpg", "png", "tif"])
def test_blocks_that_only_name_their_writer_are_no_loss(extension):
    save(f"in.{extension}", np.zeros((4, 4, 3)), "uint8", attributes={"Software": "tool", "Exif:ImageHistory": "made"})
    assert not pyrblur(f"in.{extension}", "-o", "out.ppm", "-s", 1).stderr
