"""The formats that are read but not written, from files built here. Video is in streams_test.py."""
import os
import resource
import signal
import struct
from pathlib import Path

import numpy as np
import pydicom
import pyopenvdb
import pytest
import tifffile
from PIL import Image

from core.batchkit import PATIENCE, make, started, tree, wait_until
from core.io.formatkit import picture, ramps
from core.testkit import load, pyrblur

PIXELS = ramps()
HEIGHT, WIDTH, _ = PIXELS.shape


def photoshop():
    return b"8BPS" + struct.pack(">H6xHIIHH12xH", 1, 3, HEIGHT, WIDTH, 8, 3, 0) + PIXELS.transpose(2, 0, 1).tobytes()


def softimage(coding=2):
    head = struct.pack(">If80x4sHHfHH", 0x5380f634, 3.71, b"PICT", WIDTH, HEIGHT, 1, 3, 0)
    rows = b"".join(bytes([WIDTH - 1] * (coding != 0)) + row.tobytes() for row in PIXELS)
    return head + bytes([0, 8, coding, 0xe0]) + rows


def dds():
    head = struct.pack("<4s7I44x8I5I", b"DDS ", 124, 0x100f, HEIGHT, WIDTH, 3 * WIDTH, 0, 0,
                       32, 0x40, 0, 24, 0xff, 0xff00, 0xff0000, 0, 0x1000, 0, 0, 0, 0)
    return head + PIXELS.tobytes()


def cineon():
    codes = np.round(PIXELS / 255 * 1023).astype("u4")
    words = (codes[..., 0] << 22 | codes[..., 1] << 12 | codes[..., 2] << 2).astype(">u4").tobytes()
    head = struct.pack(">6I8s", 0x802a5fd7, 2048, 1024, 1024, 0, 2048 + len(words), b"V4.5").ljust(192, b"\0")
    head += bytes([0, 3, 0, 0]) + b"".join(
        struct.pack(">4BII4f", 0, channel + 1, 10, 0, WIDTH, HEIGHT, 0, 0, 1023, 2.046) for channel in range(3))
    return (head.ljust(680, b"\0") + bytes([0, 5, 0, 0])).ljust(2048, b"\0") + words


@pytest.mark.parametrize("build", [photoshop, softimage, dds, cineon])
def test_pixels_come_through(build):
    pyrblur("-", "-o", "out.tif", "-s", 0, "--encoded", stdin=build())
    assert np.abs(load("out.tif") * 255 - PIXELS).max() < 0.2


def test_softimage_without_compression_is_refused_rather_than_black():
    assert "uncompressed Softimage" in pyrblur("-", "-o", "out.tif", "-s", 0, stdin=softimage(0), status=1).stderr


def test_camera_raw_is_developed():
    mosaic = np.full((128, 128), 2000, "u2")
    mosaic[::2, :64:2] = mosaic[1::2, 65::2] = 30000
    tifffile.imwrite("in.dng", mosaic, photometric="cfa", metadata=None, extratags=[
        (33421, "H", 2, (2, 2), True), (33422, "B", 4, (0, 1, 1, 2), True), (50706, "B", 4, (1, 4, 0, 0), True),
        (271, "s", 0, "Maker", True), (272, "s", 0, "Model", True), (50717, "H", 1, 65535, True)])
    pyrblur("in.dng", "-o", "out.tif", "-s", 1)
    result = load("out.tif")
    assert result.shape == (128, 128, 3) and (result[64, 20].argmax(), result[64, 100].argmax()) == (0, 2)


def test_an_openvdb_grid_is_a_stack_of_slices(rng):
    volume = rng.uniform(1, 2, (16, 16, 8)).astype("f4")
    grid = pyopenvdb.FloatGrid()
    grid.copyFromArray(volume)
    grid.name = "density"
    pyopenvdb.write("in.vdb", grids=[grid])
    pyrblur("in.vdb", "-o", "out.tif", "-s", 0, "--compression", "none")
    assert (tifffile.imread("out.tif")[:8, :16, :16] == volume.T).all()


def save_dicom(frames, is_compressed=False, **tags):
    meta = pydicom.dataset.FileMetaDataset()
    meta.MediaStorageSOPClassUID, meta.MediaStorageSOPInstanceUID = "1.2.840.10008.5.1.4.1.1.7", "1.2.3"
    meta.TransferSyntaxUID = pydicom.uid.ExplicitVRLittleEndian
    file = pydicom.FileDataset("in.dcm", {}, bytes(128), meta, is_implicit_VR=False)
    bits, is_grey = 8 * frames.itemsize, frames.ndim == 3
    file.update(dict(NumberOfFrames=len(frames), Rows=HEIGHT, Columns=WIDTH, SamplesPerPixel=1 if is_grey else 3,
                     PhotometricInterpretation="MONOCHROME2" if is_grey else "RGB", PlanarConfiguration=0,
                     PixelRepresentation=0, BitsAllocated=bits, BitsStored=bits, HighBit=bits - 1,
                     PixelData=frames.tobytes()) | tags)
    if is_compressed:
        file.compress(pydicom.uid.RLELossless)
    file.save_as("in.dcm")


@pytest.mark.parametrize("shape, kind", [((4, HEIGHT, WIDTH), "u1"), ((2, HEIGHT, WIDTH), "u2"),
                                         ((2, HEIGHT, WIDTH, 3), "u1")])
def test_every_frame_of_a_dicom_file(rng, shape, kind):
    frames = rng.integers(3, 200, shape, kind)
    save_dicom(frames)
    assert "DICOM header" in pyrblur("in.dcm", "-o", "out.tif", "-s", 0, "--compression", "none").stderr
    assert (tifffile.imread("out.tif") == frames).all()


@pytest.mark.parametrize("tags", [dict(PixelRepresentation=1), dict(RescaleIntercept=-1024, RescaleSlope=1),
                                  dict(is_compressed=True), dict(NumberOfFrames=2)])
def test_other_dicom_files_are_refused_by_name(tags):
    save_dicom(PIXELS[None, ..., 0].astype("u2"), **tags)
    assert "DICOM file" in pyrblur("in.dcm", "-o", "out.tif", "-s", 0, status=1).stderr


@pytest.mark.parametrize("output", ["out.jpg", "out.heic", "out.dpx"])
def test_empty_credits_do_not_trip_openimageio(output):
    exif = Image.Exif()
    exif.update({271: "Maker", 315: "", 33432: ""})
    picture(PIXELS).save("in.jpg", exif=exif)
    pyrblur("in.jpg", "-o", "step.exr", "-s", 1)
    assert "OpenImageIO" not in pyrblur("step.exr", "-o", output, "-s", 1).stderr


def children_of(process):
    return [int(child) for task in Path(f"/proc/{process}/task").iterdir()
            for child in (task / "children").read_text().split()]


def test_a_writer_that_crashes_fails_one_file():
    make("in/a.ppm", side=4096)
    make("in/b.ppm", side=64)
    with started("in", "-o", "out/", "--format", "jp2", "-s", 1, "-j", 1) as process:
        wait_until(lambda: children_of(process.pid) and children_of(children_of(process.pid)[0]))
        os.kill(children_of(children_of(process.pid)[0])[0], signal.SIGABRT)
        assert b"a.ppm: its codec crashed" in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 1 and tree("out") == ["b.jp2"]


def test_a_module_that_does_not_fit_a_memory_limit_says_so():
    make("in.ppm")
    limit = 150 << 20
    with started("in.ppm", "-o", "out.dpx", "-s", 1, "-j", 1, "-b", "cpu",
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit))) as process:
        said = process.communicate(timeout=PATIENCE)[1].decode()
    assert "not enough memory" in said and "ulimit -v" in said and "install" not in said
