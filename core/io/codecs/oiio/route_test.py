"""--codec oiio, against the direct codecs."""
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from core.io.formatkit import ADOBE_RGB, make_spec, picture, ramps, rgb_profile, save_parts, shown
from core.testkit import BINARY, header, load, pyrblur, save


def both_ways(source, output, *options):
    for codec in ("auto", "oiio"):
        pyrblur(source, "-o", f"{codec}.{output}", "-s", 2, "--codec", codec, *options)
    return f"auto.{output}", f"oiio.{output}"


@pytest.mark.parametrize("extension, channels, depth", [
    ("png", 4, "uint16"), ("png", 1, "uint8"), ("tif", 4, "uint8"), ("tif", 3, "float"), ("jpg", 3, "uint8"),
    ("exr", 4, "half"), ("ppm", 3, "uint8"), ("bmp", 3, "uint8"), ("hdr", 3, "float"), ("webp", 3, "uint8")])
def test_the_routes_agree(extension, channels, depth):
    save(f"in.{extension}", np.dstack([ramps(), np.full((48, 64), 250)])[..., :channels] / 255, depth)
    ours, theirs = both_ways(f"in.{extension}", "exr")
    assert abs(load(ours) - load(theirs)).max() < 1e-3
    ours, theirs = both_ways(f"in.{extension}", extension)
    assert abs(load(ours) - load(theirs)).max() < {"jpg": 0.03, "webp": 0.05, "hdr": 0.01}.get(extension, 1e-3)
    assert header(ours).format == header(theirs).format


def test_parts_windows_and_data_channels(rng):
    pixels = rng.random((20, 30, 4), "f4")
    specs = [make_spec(pixels, "half", "RGBZ", {"name": name, "studio": "Ada"}, x=5, y=7, full_width=60, full_height=50,
                       channelformats=("half", "half", "half", "float")) for name in ("left", "right")]
    save_parts("in.exr", *((pixels, spec) for spec in specs))
    ours, theirs = both_ways("in.exr", "exr", "--output-space", "acescg")
    for part in (0, 1):
        assert np.array_equal(load(ours, part), load(theirs, part))
        facts = [(spec.roi, spec.roi_full, spec.channelformats, spec["name"], spec["studio"], spec["chromaticities"])
                 for spec in (header(ours, part), header(theirs, part))]
        assert facts[0] == facts[1]


def test_profile_and_orientation():
    exif = Image.Exif()
    exif.update({274: 6, 315: "Ada"})
    profile = rgb_profile([1.8] * 3, ADOBE_RGB)
    picture(ramps()).save("in.jpg", exif=exif, icc_profile=profile, quality=98)
    ours, theirs = both_ways("in.jpg", "jpg")
    assert abs(shown(ours) - shown(theirs)).max() < 8
    assert Image.open(theirs).info["icc_profile"] == profile and Image.open(theirs).getexif()[315] == "Ada"


def test_it_is_really_openimageio_and_loses_no_picture():
    picture(ramps()).save("in.png")
    loaded = subprocess.run([BINARY, "in.png", "-o", "out.png", "-s", "1", "--codec", "oiio"],
                            env={"LD_DEBUG": "files"},
                            capture_output=True, text=True).stderr
    assert "libpng" not in loaded
    Path("two.png").write_bytes(Path("in.png").read_bytes() * 2)
    assert "more pictures" in pyrblur("two.png", "-o", "out.png", "-s", 1, "--codec", "oiio", status=1).stderr


def test_a_format_that_only_a_plug_in_knows():
    picture(ramps()).save("in.png")
    pyrblur("in.png", "-o", "out.nul", "-s", 1, status=2)
    pyrblur("in.png", "-o", "out.nul", "-s", 1, "--codec", "oiio")
    assert "writes .xyz files" in pyrblur("in.png", "-o", "out.xyz", "-s", 1, "--codec", "oiio", status=1).stderr
