"""Pictures that follow one another, in a pipe or in a file, and video."""
import io
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from core.batchkit import started
from core.io.formatkit import picture, ramps, run
from core.testkit import load, pyrblur


def encoded(value, kind, **options):
    file = io.BytesIO()
    picture(np.full((16, 24, 3), value)).save(file, kind, **options)
    return file.getvalue()


def page_values(path):
    image = Image.open(path)
    return [image.seek(page) or image.convert("L").getpixel((0, 0)) for page in range(image.n_frames)]


def ffmpeg(*words, frames=5):
    source = ["ffmpeg", "-nostdin", "-v", "error", "-f", "lavfi", "-i", "testsrc=size=96x64", "-frames:v", str(frames)]
    return subprocess.run([*source, *words], check=True, capture_output=True).stdout


@pytest.mark.parametrize("kinds", ["JPEG JPEG JPEG", "PNG PNG PNG", "PNG JPEG PPM"])
def test_each_picture_is_a_frame(kinds):
    stream = b"".join(encoded(value, kind) for value, kind in zip((10, 20, 30), kinds.split()))
    pyrblur("-", "-o", "f%d.tif", "-s", 1, stdin=stream)
    assert [page_values(f"f{frame}.tif") for frame in (1, 2, 3)] == [[10], [20], [30]]
    Path("piped").write_bytes(pyrblur("-", "-o", "-", "-s", 1, stdin=stream).stdout)
    pyrblur("piped", "--in-place", "-s", 1)
    pyrblur("-", "-o", "pages.tif", "-s", 1, stdin=Path("piped").read_bytes())
    assert page_values("pages.tif") == [10, 20, 30]


def test_text_pnm_frames_in_a_file():
    Path("in.pgm").write_bytes(b"P2 1 1 255 10\nP2 1 1 255 20\n")
    pyrblur("in.pgm", "-o", "out.tif", "-s", 1)
    assert page_values("out.tif") == [10, 20]


@pytest.mark.parametrize("kind, end", [("JPEG", b"\xff\xd9"), ("PNG", b"IEND\xaeB`\x82")])
def test_a_frame_is_answered_before_the_next_is_sent(kind, end):
    with started("-", "-o", "-", "-s", 1) as process:
        for value in (10, 20):
            os.write(process.stdin.fileno(), encoded(value, kind))
            answer = b""
            while not answer.endswith(end):
                answer += os.read(process.stdout.fileno(), 4096) or pytest.fail("the run ended")
            assert Image.open(io.BytesIO(answer)).getpixel((0, 0)) == (value,) * 3


def test_the_secondary_pictures_of_a_jpeg_are_not_frames():
    stream = b"".join(encoded(value, "MPO", save_all=True, append_images=[picture(ramps())]) for value in (10, 20))
    assert pyrblur("-", "-o", "-", "-s", 1, stdin=stream).stdout.count(b"\xff\xd8\xff") == 2
    assert pyrblur("-", "-o", "out.tif", "-s", 1, stdin=stream).stderr == "" and page_values("out.tif") == [10, 20]


@pytest.mark.parametrize("output", ["-", "out.jpg"])
def test_a_trailer_is_dropped_with_a_warning_if_it_holds_a_picture(output):
    assert pyrblur("-", "-o", output, "-s", 1, stdin=encoded(10, "JPEG") + b"a maker's notes").stderr == ""
    stream = encoded(10, "JPEG") + b"depth" + encoded(20, "JPEG")
    assert "other pictures" in pyrblur("-", "-o", output, "-s", 1, stdin=stream).stderr


@pytest.mark.parametrize("codec", ["bmp", "tiff", "libwebp", "exr", "dpx", "sgi", "targa", "jpeg2000"])
def test_streams_that_cannot_be_cut_name_the_option(codec):
    options = ["-f", "image2pipe", "-c:v", codec, "-"]
    pyrblur("-", "-o", "one.tif", "-s", 1, stdin=ffmpeg(*options, frames=1))
    result = pyrblur("-", "-o", "-", "-s", 1, stdin=ffmpeg(*options), status=1)
    assert "-c:v ppm" in result.stderr and result.stdout == b""


@pytest.mark.parametrize("extension", ["gif", "fits", "heic", "hdr"])
def test_joined_files_are_refused(extension):
    picture(ramps()[..., 0]).save("in.png")
    stream = pyrblur("in.png", "-o", "-", "--format", extension, "-s", 0).stdout
    assert "more pictures follow" in pyrblur("-", "-o", "out.tif", "-s", 1, stdin=2 * stream, status=1).stderr


def test_y4m_names_the_option():
    stream = ffmpeg("-pix_fmt", "yuv420p", "-f", "yuv4mpegpipe", "-")
    assert "-f image2pipe -c:v ppm" in pyrblur("-", "-o", "-", "-s", 1, stdin=stream, status=1).stderr


@pytest.mark.parametrize("name, options, kind", [
    ("v.mp4", "-pix_fmt yuv420p", "rgb24"), ("v.avi", "-c:v mjpeg", "rgb24"), ("v.mpg", "", "rgb24"),
    ("v.mkv", "-c:v ffv1 -pix_fmt bgra", "rgba"), ("v.mov", "-c:v prores", "rgb48le")])
def test_every_frame_of_a_video_is_read_once(name, options, kind):
    ffmpeg(*options.split(), name, frames=12)
    run("ffmpeg", "-i", name, "-vsync", "passthrough", "-f", "rawvideo", "-pix_fmt", kind, "frames.raw")
    frames = np.fromfile("frames.raw", "<u2" if kind == "rgb48le" else "u1").reshape(12, 64, 96, -1)
    pyrblur("-", "-o", "out.tif", "-s", 0, stdin=Path(name).read_bytes())
    assert Image.open("out.tif").n_frames == 12
    assert all(np.allclose(load("out.tif", n), frames[n] / np.iinfo(frames.dtype).max, atol=1e-6) for n in range(12))


def test_a_video_fails_by_name_when_it_is_cut_short_or_ffmpeg_is_missing():
    ffmpeg("-movflags", "faststart", "v.mp4", frames=30)
    assert "ffmpeg program" in pyrblur("v.mp4", "-o", "o.tif", "-s", 1, env={"PATH": "/none"}, status=1).stderr
    os.truncate("v.mp4", os.path.getsize("v.mp4") - 500)
    assert "truncated" in pyrblur("v.mp4", "-o", "o.tif", "-s", 1, status=1).stderr
