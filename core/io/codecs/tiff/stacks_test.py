"""Whatever a TIFF output says about its layout is true of it, as tifffile reads it."""
import os
from pathlib import Path

import numpy as np
import pytest
import tifffile
from scipy.ndimage import gaussian_filter

from core.testkit import pyrblur

LAYOUTS = {
    "ImageJ": dict(imagej=True, metadata={"axes": "ZCYX"}),
    "ImageJ, one directory": dict(imagej=True, truncate=True, byteorder=">", metadata={"axes": "ZCYX"}),
    "ImageJ, compressed": dict(imagej=True, compression="zlib", metadata={"axes": "ZCYX"}),
    "OME": dict(ome=True, photometric="minisblack", metadata={"axes": "ZCYX"}),
    "OME in planes": dict(ome=True, photometric="rgb", planarconfig="separate", metadata={"axes": "ZSYX"}),
    "shape": dict(photometric="minisblack"),
    "shape, one directory": dict(photometric="minisblack", truncate=True),
    "shape in planes": dict(photometric="rgb", planarconfig="separate"),
    "shape in tiled planes": dict(photometric="rgb", planarconfig="separate", tile=(16, 16)),
}


@pytest.fixture
def stack(rng):
    return rng.integers(0, 60000, (5, 3, 40, 36), "u2")


@pytest.mark.parametrize("options", ["", "--depth float", "--compression zip", "--compression none"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_stack_comes_back_in_its_layout(stack, layout, options):
    tifffile.imwrite("in.tif", stack, **LAYOUTS[layout])
    kind = tifffile.TiffFile("in.tif").series[0].kind
    assert pyrblur("in.tif", "--in-place", "-s", 1, "--encoded", *options.split()).stderr == ""
    [series] = tifffile.TiffFile("in.tif").series
    result = series.asarray() * (65535 if "float" in options and kind not in ("imagej", "ome") else 1)  # counts stay
    assert series.kind == kind and np.abs(result - gaussian_filter(stack * 1.0, (0, 0, 1, 1), truncate=6)).max() < 0.6
    assert kind != "OME" or ('Type="float"' in series.parent.ome_metadata) == ("float" in options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_smaller_level_declares_its_own_size(stack, layout):
    tifffile.imwrite("in.tif", stack, **LAYOUTS[layout])
    pyrblur("pyramid", "in.tif", "-o", "{level}.tif", "--count", 2)
    assert tifffile.imread("1.tif").shape == (5, 3, 20, 18)


def test_imagej_keeps_its_labels_in_either_byte_order(stack):
    labels = [f"slice {number}" for number in range(15)]
    tifffile.imwrite("in.tif", stack, imagej=True, byteorder=">", metadata={"axes": "ZCYX", "Labels": labels})
    pyrblur("in.tif", "-o", "out.tif", "-s", 0)
    out = tifffile.TiffFile("out.tif")
    assert out.imagej_metadata["Labels"] == labels and (out.asarray() == stack).all()


def test_a_stack_that_lacks_slices_is_refused(stack):
    tifffile.imwrite("in.tif", stack, **LAYOUTS["ImageJ, one directory"])
    os.truncate("in.tif", os.path.getsize("in.tif") // 2)
    assert "15 slices" in pyrblur("in.tif", "--in-place", "-s", 1, status=1).stderr


def test_a_description_does_not_outlive_its_pages(stack):
    tifffile.imwrite("in.tif", stack, **LAYOUTS["ImageJ"])
    assert "description of the stack" in pyrblur("in.tif", "-o", "one.png", "-s", 1).stderr
    assert b"ImageJ" not in Path("one.png").read_bytes()


@pytest.mark.parametrize("owner, is_kept", [("urn:uuid:own", True), ("urn:uuid:other", False)])
def test_ome_does_not_lead_readers_to_a_sharp_file(stack, owner, is_kept):
    text = ('<?xml version="1.0"?><OME UUID="urn:uuid:own"><Image ID="Image:0"><Pixels ID="Pixels:0" Type="uint16" '
            'DimensionOrder="XYZCT" SizeX="36" SizeY="40" SizeZ="1" SizeC="1" SizeT="1"><Channel SamplesPerPixel="1"/>'
            f'<TiffData><UUID FileName="in.tif">{owner}</UUID></TiffData></Pixels></Image></OME>')
    tifffile.imwrite("in.tif", stack[0, 0], description=text, metadata=None)
    said = pyrblur("in.tif", "-o", "out.tif", "-s", 2).stderr
    assert b"in.tif" not in Path("out.tif").read_bytes()
    assert tifffile.TiffFile("out.tif").is_ome == is_kept == (said == "")


@pytest.mark.parametrize("extras", [[0, 0, 2], [0, 2, 0], [2, 0, 0]])
def test_bands_keep_their_order(extras):
    pixel = np.array([100] + [65535 if extra else 200 + place for place, extra in enumerate(extras)], "u2")
    tifffile.imwrite("in.tif", np.tile(pixel, (8, 8, 1)), photometric="minisblack", planarconfig="contig",
                     extrasamples=extras)
    pyrblur("in.tif", "-o", "out.tif", "-s", 1)
    page = tifffile.TiffFile("out.tif").pages[0]
    assert (page.asarray() == pixel).all() and list(page.extrasamples) == extras


@pytest.mark.parametrize("kind, no_data", [("u1", None), ("i2", -9999), ("f4", -1.5)])
@pytest.mark.parametrize("compression", [None, "zlib"])
def test_a_sparse_tile_holds_no_data(kind, no_data, compression):
    tifffile.imwrite("in.tif", iter([np.full((16, 16), 100, kind), None]), shape=(16, 32), dtype=kind, tile=(16, 16),
                     compression=compression, extratags=[(42113, "s", 0, str(no_data), True)] * (no_data is not None))
    pyrblur("in.tif", "-o", "out.tif", "-s", 0)
    assert (tifffile.imread("out.tif") == [100] * 16 + [no_data or 0] * 16).all()
