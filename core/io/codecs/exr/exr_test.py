"""Parts, layers, windows and headers, checked against OpenImageIO's reading and writing of the same files."""
from pathlib import Path

import numpy as np
import OpenImageIO as oiio
import pytest

from core.io.formatkit import library_version, make_spec, run, save_parts, save_with, shown
from core.testkit import header, load, open_image, peak_error, pyrblur, save, true_gaussian

ATTRIBUTES = {"owner": "studio", "a_name_of_well_over_thirty_one_characters": 3, "focus": 1.5,
              "worldtocamera": ["matrix", tuple(range(16))], "multiView": ["string[2]", ("left", "right")],
              "FramesPerSecond": ["rational", (24000, 1001)], "PixelAspectRatio": 2.0,
              "chromaticities": ["float[8]", (0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767)]}


def attributes(path, part=0):
    return {entry.name: entry.value for entry in header(path, part).extra_attribs if entry.name != "DateTime"}


def blurred_channels(names, *options):
    """Those that came out blurred. The others must be unchanged."""
    pixels = np.random.default_rng(1).random((20, 24, len(names)), np.float32)
    save_with("in.exr", pixels, "float", names, {"cryptomatte/f00/name": "Things"})
    pyrblur("in.exr", "-o", "out.exr", "-s", 3, *options)
    result, spec = load("out.exr"), header("out.exr")
    blurred = set()
    for index, name in enumerate(names):
        plane = result[..., spec.channelindex(name)]
        if not np.array_equal(plane, pixels[..., index]):
            assert peak_error(plane, true_gaussian(pixels[..., index], 3)) < 1e-3
            blurred.add(name)
    return blurred


@pytest.mark.parametrize("compression, tile", [
    *((name, 0) for name in "none rle zips zip piz pxr24 b44 dwaa".split()), ("zip", 16), ("piz", 32)])
def test_same_pixels_and_attributes_as_openimageio(rng, compression, tile):
    pixels = np.float32(true_gaussian(rng.random((75, 53, 5)), 1))
    formats = tuple(map(oiio.TypeDesc, ("half", "half", "half", "half", "float")))
    save_with("in.exr", pixels, "float", "RGBAZ", ATTRIBUTES | {"compression": compression},
              channelformats=formats, x=-7, y=5, tile_width=tile, tile_height=tile)
    assert not pyrblur("in.exr", "-o", "ours.exr", "-s", 0).stderr
    save_parts("theirs.exr", (np.float32(load("in.exr")), header("in.exr")))
    assert np.array_equal(load("ours.exr"), load("theirs.exr"))
    assert attributes("ours.exr") == attributes("theirs.exr")
    ours, theirs = header("ours.exr"), header("theirs.exr")
    for field in ("roi", "roi_full", "channelnames", "channelformats", "tile_width"):
        assert getattr(ours, field) == getattr(theirs, field)


def test_zip_chunks_that_do_not_shrink(rng):
    bits = rng.integers(0, 2 ** 32, (40, 33, 1), np.uint32)
    save_with("in.exr", bits, "uint", ["id"])
    pyrblur("in.exr", "-o", "out.exr", "-s", 0)
    assert np.array_equal(open_image("out.exr").read_image("uint"), bits)


def test_light_is_blurred_and_data_is_copied():
    light = ["R", "G", "B", "A", "diffuse.R", "left.spec.red", "ViewLayer.Combined.A", "AO.Y", "channel7"]
    data = ["Z", "N.X", "N.Y", "motion.u", "normal.R", "P.G", "objectID.R", "depth.left.Y", "CryptoObject00.A",
            "Things00.R", "Things.R", "ViewLayer.Vector.W", "samples"]
    assert blurred_channels(light + data) == set(light)


def test_without_colour_everything_is_blurred():
    assert blurred_channels(["Z", "motion.u"]) == {"Z", "motion.u"}


@pytest.mark.parametrize("choice, expected", [
    ("all", {"R", "G", "B", "Z", "spec.R", "spec.G"}), ("Z,G", {"Z", "G"}), ("spec.*", {"spec.R", "spec.G"}),
    ("spec", {"spec.R", "spec.G"})])
def test_channels_can_be_chosen(choice, expected):
    assert blurred_channels(["R", "G", "B", "Z", "spec.R", "spec.G"], "--channels", choice) == expected


def test_a_choice_that_matches_nothing_lists_the_channels():
    save("in.exr", np.zeros((4, 4, 3)))
    assert "R, G, B" in pyrblur("in.exr", "-o", "out.exr", "-s", 1, "--channels", "Z", status=1).stderr


def test_depth_option_leaves_data_in_its_own_type(rng):
    save("in.exr", rng.random((9, 9, 4)), channels=tuple("RGBZ"))
    pyrblur("in.exr", "-o", "out.exr", "-s", 2, "--depth", "half")
    assert [str(kind) for kind in header("out.exr").channelformats] == ["half", "half", "half", "float"]
    assert np.array_equal(load("out.exr")[..., 3], load("in.exr")[..., 3])


def test_every_part_comes_out(rng):
    colour, normals = np.float32(rng.random((2, 30, 40, 3)))
    save_parts("in.exr", (colour, make_spec(colour, "float", "RGB", {"name": "beauty", "view": "left"})),
               (normals, make_spec(normals, "float", "RGB", {"name": "normals", "compression": "piz"})))
    pyrblur("in.exr", "-o", "out.exr", "-s", 3)
    assert peak_error(load("out.exr"), true_gaussian(colour, 3)) < 1e-3
    assert np.array_equal(load("out.exr", 1), normals)
    assert [attributes("out.exr", part) for part in (0, 1)] == [attributes("in.exr", part) for part in (0, 1)]
    assert "1 of the 2 parts" in pyrblur("in.exr", "-o", "out.png", "-s", 3).stderr


def test_layers_that_the_output_cannot_hold_are_named():
    save("in.exr", np.full((8, 8, 4), (0, 1, 0, 5)), channels=("View.Combined.R", "View.Combined.G",
                                                               "View.Combined.B", "View.Depth.Z"))
    assert "View.Depth.Z" in pyrblur("in.exr", "-o", "out.png", "-s", 1).stderr
    assert load("out.png")[4, 4].tolist() == [0, 1, 0]


def test_the_data_window_grows_and_data_stays_in_place(rng):
    patch = np.float32(rng.random((20, 30, 4)))
    save_with("in.exr", patch, "float", "RGBZ", x=-10, y=50, full_width=200, full_height=150)
    pyrblur("in.exr", "-o", "out.exr", "-s", 4)
    spec = header("out.exr")
    assert spec.roi_full == header("in.exr").roi_full and spec.x == -10 and spec.width < 100
    before, after = np.zeros((2, 150, 210, 4))
    before[50:70, :30] = patch
    after[spec.y:spec.y + spec.height, :spec.width] = load("out.exr")
    assert peak_error(after[..., :3], true_gaussian(before[..., :3], 4)) < 1e-3
    assert np.array_equal(after[..., 3], before[..., 3])


@pytest.mark.parametrize("sigma", [0, 1])
def test_other_formats_get_the_display_window(sigma):
    save_with("in.exr", np.ones((20, 30, 3), np.float32), x=-10, y=50, full_width=200, full_height=150)
    assert "display window" in pyrblur("in.exr", "-o", "out.png", "-s", sigma, "--depth", 8).stderr
    pixels = shown("out.png")
    assert pixels.shape == (150, 200, 3) and pixels[56:64, :14].min() == 255
    assert pixels[:40].max() == pixels[80:].max() == pixels[:, 30:].max() == 0


@pytest.mark.parametrize("tile", [0, 16])
def test_decreasing_line_order_is_kept(rng, tile):
    pixels = np.float32(rng.random((700, 900, 3)))
    save_with("in.exr", pixels, "float", None, {"compression": "none"}, tile_width=tile, tile_height=tile)
    increasing = b"lineOrder\0lineOrder\0\1\0\0\0\0"
    whole = Path("in.exr").read_bytes().replace(increasing, increasing[:-1] + b"\1")
    if not tile:
        line = 8 + pixels[0].nbytes
        table = len(whole) - 700 * (line + 8)
        offsets = np.frombuffer(whole, "<u8", 700, table)
        lines = np.frombuffer(whole, f"V{line}", 700, int(offsets[0]))
        whole = whole[:table] + offsets[::-1].tobytes() + lines[::-1].tobytes()
    Path("in.exr").write_bytes(whole)
    pyrblur("in.exr", "-o", "once.exr", "-s", 0, "--compression", "zip")
    pyrblur("once.exr", "-o", "out.exr", "-s", 0)
    assert "decreasing y" in run("exrheader", "out.exr")
    assert np.array_equal(load("out.exr"), pixels)


def test_mip_levels_and_previews_do_not_stay_sharp(rng):
    save("plain.exr", rng.random((64, 64, 3)), "half")
    run("exrmakepreview", "plain.exr", "previewed.exr")
    run("exrmaketiled", "-m", "previewed.exr", "in.exr")
    assert "preview (" in run("exrheader", "in.exr")
    assert "mip levels" in pyrblur("in.exr", "-o", "out.exr", "-s", 3).stderr
    listing = run("exrheader", "out.exr")
    assert "preview (" not in listing and "single level" in listing


def test_luminance_chroma_is_read_and_kept():
    def field(name, kind, data):
        return name + b"\0" + kind + b"\0" + len(data).to_bytes(4, "little") + data

    def numbers(kind, *values):
        return np.array(values, kind).tobytes()

    channels = b"".join(name + b"\0" + numbers("<i4", 1, 0, step, step)
                        for name, step in ((b"BY", 2), (b"RY", 2), (b"Y", 1))) + b"\0"
    box = numbers("<i4", 0, 0, 15, 15)
    head = numbers("<i4", 20000630, 2) + field(b"channels", b"chlist", channels) + \
        field(b"dataWindow", b"box2i", box) + field(b"displayWindow", b"box2i", box) + \
        field(b"compression", b"compression", b"\0") + b"\0"
    chroma, luminance = numbers("<f2", *[-0.5] * 8, *[1] * 8), numbers("<f2", *[0.25] * 16)
    lines = [luminance if y % 2 else chroma + luminance for y in range(16)]
    chunks = [numbers("<i4", y, len(line)) + line for y, line in enumerate(lines)]
    offsets = len(head) + 128 + np.cumsum([0, *map(len, chunks[:-1])])
    Path("in.exr").write_bytes(head + numbers("<u8", *offsets) + b"".join(chunks))

    pyrblur("in.exr", "-o", "out.exr", "-s", 2)
    assert "RY, 16-bit floating-point, sampling 2 2" in run("exrheader", "out.exr")
    pyrblur("out.exr", "-o", "rgb.exr", "-s", 0, "--depth", "float")
    assert load("rgb.exr")[8, 8] == pytest.approx([0.5, 0.1883, 0.125], abs=2e-3)


def test_deep_images_are_refused():
    spec = oiio.ImageSpec(4, 4, 1, "float")
    spec.channelnames, spec.deep = ("Z",), True
    assert oiio.ImageBuf(spec).write("in.exr")
    assert "deep" in pyrblur("in.exr", "-o", "out.exr", "-s", 1, status=1).stderr


def test_strip_keeps_only_what_places_the_pixels():
    save_with("in.exr", np.zeros((4, 4, 3), np.float32), "half", None, ATTRIBUTES)
    pyrblur("in.exr", "-o", "out.exr", "-s", 1, "--strip")
    assert set(ATTRIBUTES) & set(attributes("out.exr")) == {"multiView", "PixelAspectRatio"}
    assert "Copyright" not in attributes("out.exr")


@pytest.mark.parametrize("inherited", [False, True])
@pytest.mark.parametrize("compression, name, depth, falls_back", [
    ("dwaa", "crypto00.R", "float", True), ("dwab", "N.Y", "half", True), ("dwaa", "crypto00.r", "float", False),
    ("dwaa", "Z", "float", False), ("b44", "Z", "half", True), ("b44a", "Z", "float", False),
    ("pxr24", "Z", "half", False), ("pxr24", "Z", "float", None)])
def test_lossy_compression_spares_copied_channels(rng, inherited, compression, name, depth, falls_back):
    if falls_back is None:  # only floats that have not been through it before
        falls_back = not inherited
    save_with("in.exr", np.float32(rng.random((40, 40, 4))), depth, ["R", "G", "B", name],
              {"compression": compression if inherited else "zip"})
    options = [] if inherited else ["--compression", compression]
    warnings = pyrblur("in.exr", "-o", "out.exr", "-s", 2, *options).stderr
    assert np.array_equal(load("out.exr")[..., 3], load("in.exr")[..., 3])
    assert header("out.exr")["compression"].split(":")[0] == ("zip" if falls_back else compression)
    assert (name in warnings) == falls_back


def test_a_layer_that_may_be_colour_is_not_taken_for_data_in_silence():
    names = ["R", "G", "B", "Z", "depth_fog.R", "worldNormal.R"]
    save("in.exr", np.ones((8, 8, 6)), channels=names)
    warning, = pyrblur("in.exr", "-o", "out.exr", "-s", 2).stderr.splitlines()
    assert "depth_fog.R" in warning and "worldNormal" not in warning
    assert "Z, depth_fog.R, worldNormal.R" in pyrblur("in.exr", "-o", "out.exr", "-s", 2, "-v").stderr


@pytest.mark.parametrize("code", [10, 11, 200])
def test_htj2k_is_kept_or_else_refused_with_the_version_that_has_it(rng, code):
    # Under any compression a chunk may be stored as it is, so a file of one row needs only another code.
    pixels = rng.random((1, 40, 3)).astype("f4")
    save("plain.exr", pixels, attributes={"compression": "none"})
    attribute = b"compression\0compression\0\1\0\0\0"
    Path("in.exr").write_bytes(Path("plain.exr").read_bytes().replace(attribute + b"\0", attribute + bytes([code])))
    if library_version("OpenEXR") < (3, 4):
        assert "HTJ2K needs version 3.4" in pyrblur("in.exr", "-o", "out.exr", "-s", 0, status=1).stderr
        return
    pyrblur("in.exr", "-o", "out.exr", "-s", 0)
    # Version 3.4 passes an unknown code on, and the output must then get ZIP, whose code is 3.
    assert attribute + bytes([3 if code == 200 else code]) in Path("out.exr").read_bytes()
    pyrblur("out.exr", "-o", "back.exr", "-s", 0, "--compression", "zip")
    assert np.array_equal(load("back.exr"), pixels)
