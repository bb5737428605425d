"""Primaries, HDR curves, table profiles, log scans and OpenColorIO."""
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from core.io.formatkit import (DISPLAY_P3, add_png_chunk, board, fixed_point, icc_profile, library_version,
                               linear_to_pq, managed, middle, picture, rgb_profile, save_with, srgb_to_linear, tags)
from core.testkit import header, load, pyrblur, save

# From linear sRGB, as the standards publish them.
TO_2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
TO_P3 = np.array([[0.8225, 0.1775, 0], [0.0332, 0.9668, 0], [0.0171, 0.0724, 0.9105]])
TO_AP1 = np.array([[0.6131, 0.3395, 0.0474], [0.0702, 0.9164, 0.0135], [0.0206, 0.1096, 0.8698]])
TO_AP0 = np.array([[0.4396, 0.3830, 0.1774], [0.0898, 0.8134, 0.0968], [0.0175, 0.1115, 0.8709]])
ORANGE = np.array([0.6, 0.2, 0.05])
SRGB_CURVE = srgb_to_linear(np.linspace(0, 1, 1024))


def flat(colour):
    return np.full((16, 16, len(colour)), colour)


def to_srgb(light):
    return 1.055 * light ** (1 / 2.4) - 0.055


def to_hlg(light):
    scene = light * 0.203 * (light * 0.203 @ (0.2627, 0.678, 0.0593)) ** (1 / 1.2 - 1)
    return np.where(scene < 1 / 12, np.sqrt(3 * scene), 0.17883277 * np.log(abs(12 * scene - 0.28466892)) + 0.55991073)


STORED = {"srgb": to_srgb(ORANGE), "linear": ORANGE, "display-p3": to_srgb(TO_P3 @ ORANGE), "acescg": TO_AP1 @ ORANGE,
          "aces2065-1": TO_AP0 @ ORANGE, "pq": linear_to_pq(TO_2020 @ ORANGE), "hlg": to_hlg(TO_2020 @ ORANGE),
          "rec2020": 1.0993 * (TO_2020 @ ORANGE) ** 0.45 - 0.0993}


@pytest.mark.parametrize("space, extension", [
    *((space, "png") for space in ("srgb", "linear", "display-p3", "rec2020", "pq", "hlg")),
    *((space, "exr") for space in ("srgb", "display-p3", "acescg", "aces2065-1", "pq", "hlg")),
    ("pq", "tif"), ("rec2020", "tif"), ("acescg", "tif")])
def test_a_space_is_written_labelled_and_read_back(space, extension):
    save("in.exr", flat(ORANGE))
    assert not pyrblur("in.exr", "-o", f"out.{extension}", "-s", 1, "--output-space", space).stderr
    assert middle(load(f"out.{extension}")) == pytest.approx(STORED[space], abs=3e-4)
    pyrblur(f"out.{extension}", "-o", "back.exr", "-s", 0, "--output-space", "linear")
    assert middle(load("back.exr")) == pytest.approx(ORANGE, abs=1e-3)


@pytest.mark.parametrize("space", STORED)
def test_a_space_can_be_named_for_an_input(space):
    Path("in.ppm").write_bytes(b"P6 2 2 65535\n" + np.rint(np.tile(STORED[space], 4) * 65535).astype(">u2").tobytes())
    pyrblur("in.ppm", "-o", "out.pfm", "-s", 1, "--input-space", space)
    assert np.frombuffer(Path("out.pfm").read_bytes()[-12:], "<f4") == pytest.approx(ORANGE, abs=5e-4)


def test_a_format_that_cannot_name_the_space_says_so():
    save("in.exr", flat(ORANGE))
    assert "cannot name its colour space" in pyrblur("in.exr", "-o", "out.ppm", "-s", 0, "--output-space", "pq").stderr
    assert "display-p3" in pyrblur("in.exr", "-o", "out.ppm", "-s", 0, "--output-space", "p3", status=2).stderr
    pyrblur("in.exr", "-o", "out.ppm", "-s", 0, "--output-space", "pq", "--encoded", status=2)


@pytest.mark.parametrize("arguments", ["out.jpg", "out.png --strip", "out.bmp", "out.webp", "out.ppm --region 4x4+0+0"])
def test_display_p3_looks_the_same_in_any_output(arguments):
    picture(flat((200, 80, 60))).save("in.png", icc_profile=rgb_profile([SRGB_CURVE] * 3, DISPLAY_P3))
    assert not pyrblur("in.png", "-s", 2, "-o", *arguments.split()).stderr
    assert middle(managed(arguments.split()[0])) == pytest.approx(middle(managed("in.png")), abs=2)


def test_colours_outside_the_gamut_are_reported():
    picture(flat((255, 0, 0))).save("in.png", icc_profile=rgb_profile([SRGB_CURVE] * 3, DISPLAY_P3))
    assert "outside the output's gamut" in pyrblur("in.png", "-o", "out.bmp", "-s", 1).stderr


def pq_png(light):
    save("in.png", linear_to_pq(light), "uint16")
    add_png_chunk(Path("in.png"), b"cICP", bytes([9, 16, 0, 1]))


def test_pq_is_blurred_in_light_and_no_label_outlives_it(backend):
    pq_png(board() / 255 * 9 + 1)
    assert not pyrblur("in.png", "-o", "out.png", "-s", 6, "-b", backend).stderr
    assert middle(load("out.png")) == pytest.approx([linear_to_pq(5.5)] * 3, abs=1e-4)
    assert b"cICP\x09\x10\0\1" in Path("out.png").read_bytes()
    pyrblur("in.png", "-o", "out.tif", "-s", 6)
    assert middle(load("out.tif")) == pytest.approx([5.5] * 3, rel=1e-3)
    assert "tonemap" in pyrblur("in.png", "-o", "out.png", "-s", 6, "--strip").stderr
    assert b"cICP" not in Path("out.png").read_bytes()
    pyrblur("tonemap", "in.png", "-o", "out.png")
    assert b"cICP" not in Path("out.png").read_bytes() and not Image.open("out.png").info.get("icc_profile")


def test_tonemap_shows_one_colour_alike_from_any_primaries():
    shown = []
    for space in ("linear", "acescg", "aces2065-1"):
        save("in.exr", flat(ORANGE))
        pyrblur("in.exr", "-o", "wide.exr", "-s", 0, "--output-space", space)
        pyrblur("tonemap", "wide.exr", "-o", "out.png", "--fixed-exposure", 0.5)
        shown.append(middle(load("out.png")))
    assert np.ptp(shown, axis=0).max() <= 1 / 255


def test_luminance_and_given_colours_follow_the_primaries():
    save("in.exr", flat((0, 0.5, 0)), attributes={"colorInteropID": "lin_rec2020_scene"})
    pyrblur("in.exr", "-o", "out.pgm", "-s", 0)
    assert middle(load("out.pgm")) == pytest.approx([to_srgb(0.678 * 0.5)], abs=1e-3)
    save("in.exr", flat((0, 0, 0, 0)), attributes={"colorInteropID": "lin_rec2020_scene"})
    pyrblur("in.exr", "-o", "out.bmp", "--format", "ppm", "--depth", 8, "-s", 0, "--background", "#c86432")
    assert middle(managed("out.bmp")).tolist() == [200, 100, 50]


def test_every_colour_layer_is_converted_and_no_data_channel():
    names = ["R", "G", "B", "diffuse.R", "diffuse.G", "diffuse.B", "normal.R", "normal.G", "normal.B", "Z"]
    save("in.exr", flat([*ORANGE] * 3 + [7]), channels=names, attributes={"colorInteropID": "lin_rec709_scene"})
    pyrblur("in.exr", "-o", "out.exr", "-s", 1, "--output-space", "acescg")
    result = dict(zip(header("out.exr").channelnames, middle(load("out.exr"))))
    assert [result[name] for name in names] == pytest.approx([*STORED["acescg"]] * 2 + [*ORANGE, 7], abs=3e-4)
    assert header("out.exr")["colorInteropID"] == "lin_ap1_scene"


def test_exif_no_longer_says_srgb():
    exif = Image.Exif()
    exif.update({34665: {40961: 1}})
    picture(flat((200, 80, 60))).save("in.jpg", exif=exif)
    pyrblur("in.jpg", "-o", "out.jpg", "-s", 1, "--output-space", "display-p3")
    assert tags("out.jpg")["EXIF:ColorSpace"] == 65535


def table_profile():
    """A scanner in which red and green together give less light than apart, which no matrix describes."""
    corners = np.array([[r, g, b] for r in (0, 1) for g in (0, 1) for b in (0, 1)]) @ np.array(DISPLAY_P3)
    corners[6] *= 0.6
    curve = np.round(np.linspace(0, 1, 256) ** 2 * 65535).astype(">u2").tobytes()
    table = b"mft2" + bytes(4) + bytes([3, 3, 2, 0]) + fixed_point(*np.eye(3).flat) + struct.pack(">HH", 256, 2) + \
        curve * 3 + np.round(corners.clip(0) * 32768).astype(">u2").tobytes() + b"\0\0\xff\xff" * 3
    return icc_profile(b"RGB ", {b"A2B0": table}, b"scnr")


def test_a_table_profile_is_kept_or_obeyed():
    picture(flat((200, 190, 120))).save("in.png", icc_profile=table_profile())
    pyrblur("in.png", "-o", "out.png", "-s", 2)
    assert np.array_equal(load("out.png"), load("in.png"))
    assert Image.open("out.png").info["icc_profile"] == table_profile()
    for arguments in (["out.bmp"], ["out.png", "--output-space", "srgb"]):
        pyrblur("in.png", "-s", 2, "-o", *arguments)
        assert middle(managed(arguments[0])) == pytest.approx(middle(managed("in.png")), abs=2)


def test_a_log_scan_is_decoded_for_light():
    save_with("in.dpx", flat(np.array([95, 685, 1023]) / 1023).astype("f4"), "uint16", None,
              {"dpx:Transfer": "Printing density", "oiio:BitsPerSample": 10})
    pyrblur("in.dpx", "-o", "out.exr", "-s", 1)
    assert middle(load("out.exr")) == pytest.approx([0, 1, 13.52], abs=0.01)
    pyrblur("in.dpx", "-o", "out.exr", "-s", 1, "--encoded")
    assert middle(load("out.exr"))[2] == pytest.approx(1)


CONFIG = """ocio_profile_version: 2
roles: {scene_linear: work, default: work, aces_interchange: archive}
file_rules:
  - !<Rule> {name: Default, colorspace: default}
displays:
  wall:
    - !<View> {name: flat, colorspace: work}
  desk:
    - !<View> {name: soft, colorspace: roots}
colorspaces:
  - !<ColorSpace> {name: archive}
  - !<ColorSpace> {name: work, to_scene_reference: !<BuiltinTransform> {style: ACEScg_to_ACES2065-1}}
  - !<ColorSpace>
    name: roots
    to_scene_reference: !<GroupTransform>
      children:
        - !<ExponentTransform> {value: 2}
        - !<BuiltinTransform> {style: ACEScg_to_ACES2065-1}
"""


def test_a_config_lends_its_spaces_and_its_primaries():
    Path("c.ocio").write_text(CONFIG)
    save("in.tif", board() / 255, "uint16")
    pyrblur("in.tif", "-o", "out.tif", "-s", 6, "--ocio", "c.ocio", "--input-space", "roots")
    assert middle(load("out.tif")) == pytest.approx([0.5 ** 0.5] * 3, abs=1e-4)
    save("in.exr", flat(TO_AP1 @ ORANGE))
    pyrblur("in.exr", "-o", "out.exr", "-s", 0, "--ocio", "c.ocio", "--output-space", "archive")
    assert middle(load("out.exr")) == pytest.approx(TO_AP0 @ ORANGE, abs=3e-4)
    pyrblur("in.exr", "-o", "out.ppm", "-s", 0, "--ocio", "c.ocio")
    assert middle(load("out.ppm")) == pytest.approx(to_srgb(ORANGE), abs=1e-3)
    assert "roots" in pyrblur("in.exr", "-o", "out.exr", "-s", 0, "--ocio", "c.ocio", "--input-space", "x",
                              status=2).stderr
    assert "in.exr" in pyrblur("in.exr", "-o", "out.exr", "-s", 0, "--ocio", "in.exr", status=2).stderr


def test_a_view_takes_the_place_of_an_operator():
    Path("c.ocio").write_text(CONFIG)
    save("in.exr", flat([*ORANGE, 1]) * 0.5, attributes={"colorInteropID": "lin_rec709_scene"})
    pyrblur("tonemap", "in.exr", "-o", "out.png", "--view", "soft", "--exposure", -1, env={"OCIO": "c.ocio"})
    assert middle(load("out.png")) == pytest.approx([*np.sqrt(TO_AP1 @ ORANGE / 2), 0.5], abs=0.6 / 255)
    for words, advice in ((["--view", "soft", "--display", "wall"], "flat"),
                          (["--view", "soft", "--detail", 2], "--exposure"),
                          (["--display", "desk"], "--view")):
        assert advice in pyrblur("tonemap", "in.exr", "-o", "no.png", "--ocio", "c.ocio", *words, status=2).stderr


def test_a_built_in_config_works_or_names_the_version_that_has_it():
    save("in.exr", flat(TO_AP1 @ ORANGE))
    words = ["in.exr", "-o", "out.exr", "-s", 0, "--ocio", "ocio://default", "--output-space", "ACES2065-1"]
    if library_version("OpenColorIO") < (2, 2):
        assert "OpenColorIO 2.2" in pyrblur(*words, status=2).stderr
    else:
        pyrblur(*words)
        assert middle(load("out.exr")) == pytest.approx(TO_AP0 @ ORANGE, abs=3e-4)


def test_a_pq_png_with_the_light_levels_of_its_master():
    """libpng interprets all three of these chunks itself from version 1.6.46 on, unless it is told not to."""
    save("in.png", linear_to_pq(flat([20, 20, 20])), "uint16")
    add_png_chunk(Path("in.png"), b"cLLI", struct.pack(">II", 40_000_000, 4_000_000))
    add_png_chunk(Path("in.png"), b"mDCV", struct.pack(">8HII", 35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450,
                                                       40_000_000, 50))
    add_png_chunk(Path("in.png"), b"cICP", bytes([9, 16, 0, 1]))
    pyrblur("in.png", "-o", "out.exr", "-s", 1)
    assert load("out.exr") == pytest.approx(20, rel=1e-3)
