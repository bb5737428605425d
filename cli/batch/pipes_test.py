"""Standard streams, FIFOs, process substitution and streams of frames."""
import os
import select
import signal
from pathlib import Path

import numpy as np
import pytest

from core.batchkit import PATIENCE, flat_frame, frame_values, make, records, shell, started, statuses, tree, wait_until
from core.testkit import load, pyrblur, save


@pytest.mark.parametrize("extension", "bmp dpx exr fits gif hdr ico jp2 jpg png ppm rla sgi tga tif webp".split())
def test_a_pipe_gives_what_a_file_gives(extension, rng):
    save(f"in.{extension}", rng.random((48, 64, 3)), "uint8")
    direct = pyrblur(f"in.{extension}", "-o", f"file.{extension}", "-s", 2)
    hint = ["--input-format", "tga"] if extension == "tga" else []
    piped = pyrblur("-", "-o", "-", "-s", 2, *hint, stdin=Path(f"in.{extension}").read_bytes())
    Path(f"pipe.{extension}").write_bytes(piped.stdout)
    assert np.array_equal(load(f"pipe.{extension}"), load(f"file.{extension}"))
    assert piped.stderr == direct.stderr.replace(f"in.{extension}", "standard input")


@pytest.mark.parametrize("extension", ["ppm", "exr"])
@pytest.mark.parametrize("script", [
    "pyrblur /dev/stdin -o /dev/stdout -s 2 <$in >got",
    "cat $in | pyrblur /dev/stdin -o /dev/stdout -s 2 | cat >got",
    "pyrblur <(cat $in) -o >(cat >got) -s 2; wait $!",
    "mkfifo a b.fifo; cat $in >a & cat b.fifo >got & pyrblur a -o b.fifo -s 2; wait; test -p b.fifo",
    "ln -s /dev/stdout link; pyrblur $in -o link -s 2 | cat >got; test -L link",
    "cat $in | pyrblur - -o out/ -s 2; mv out/stdin.${in#*.} got",
    "{ echo first; pyrblur $in -o /dev/stdout -s 2; } >both; tail -n +2 both >got",
])
def test_every_kind_of_pipe(script, extension):
    make("a.ppm")
    pyrblur("a.ppm", "-o", f"in.{extension}", "-s", 0)
    expected = pyrblur(f"in.{extension}", "-o", "-", "-s", 2).stdout
    assert shell(f"in=in.{extension}; {script}").stderr == b""
    assert Path("got").read_bytes() == expected != b""


def test_a_failure_sends_nothing_and_frees_the_reader_of_a_fifo():
    assert pyrblur("-", "-o", "-", "-s", 1, stdin=b"not an image", status=1).stdout == b""
    assert "standard input" in pyrblur("-", "-o", "-", "-s", 1, status=1).stderr
    os.mkfifo("fifo")
    with open(os.open("fifo", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        pyrblur("missing.ppm", "-o", "fifo", "-s", 1, status=1)
        assert select.select([reader], [], [], 0)[0] and reader.read() == b""


@pytest.mark.parametrize("arguments", [("-", "-o", "-"), ("a.ppm", "-o", "-"), ("a.ppm", "-o", "b.ppm", "--json")])
def test_a_closed_pipe_ends_the_run_quietly(arguments):
    make("a.ppm")
    reader, writer = os.pipe()
    os.close(reader)
    with started(*arguments, "-s", 1, stdout=writer) as process:
        os.close(writer)
        if arguments[0] == "-":
            os.write(process.stdin.fileno(), flat_frame(1))  # and it stays open
        assert process.wait(PATIENCE) == 141 and process.stderr.read() == b""


def test_a_full_device_is_an_error():
    make("a.ppm")
    assert "No space" in pyrblur("a.ppm", "-o", "/dev/full", "-s", 1, status=1).stderr


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_json_cannot_share_standard_output_with_an_image(name):
    make("a.ppm")
    assert pyrblur("a.ppm", "-o", name, "-s", 1, "--json", status=2).stdout == b""


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_each_frame_is_answered_before_the_next_is_sent(threads):
    size = len(pyrblur("-", "-o", "-", "-s", 2, stdin=flat_frame(0)).stdout)
    with started("-", "-o", "-", "-s", 2, "-j", threads, bufsize=0) as process:
        for burst in ([10], [20, 30, 40, 50, 60, 70], [90]):
            process.stdin.write(b"".join(map(flat_frame, burst)))
            for value in burst:
                assert select.select([process.stdout], [], [], PATIENCE)[0]
                assert frame_values(process.stdout.read(size)) == [value]
        process.stdin.close()
        assert process.wait(PATIENCE) == 0


def test_frames_keep_their_order():
    stream = b"".join(flat_frame(value, side=200 if value % 5 == 0 else 2) for value in range(100, 160))
    assert frame_values(pyrblur("-", "-o", "-", "-s", 2, "-j", 4, stdin=stream).stdout) == list(range(100, 160))


def test_a_stream_holds_no_more_files_than_frames_in_flight():
    Path("stream").write_bytes(flat_frame(7) * 500)
    assert frame_values(shell("ulimit -n 32; pyrblur - -o - -s 1 -j 2 <stream").stdout) == [7] * 500


@pytest.mark.parametrize("ending", [flat_frame(3)[:-1], b"P6\n8", b"garbage"])
def test_a_broken_stream_passes_on_its_whole_frames_and_fails(ending):
    stream = flat_frame(1) + flat_frame(2) + ending
    result = pyrblur("-", "-o", "-", "-s", 1, stdin=stream, status=1)
    assert frame_values(result.stdout) == [1, 2] and "frame 3" in result.stderr
    assert statuses(pyrblur("-", "-o", "all.ppm", "-s", 1, "--json", stdin=stream, status=1)) == ["failed"]
    assert tree() == []


def test_a_stream_goes_to_numbered_files_or_to_one_that_can_hold_it():
    stream = b"".join(map(flat_frame, (1, 2, 3)))
    numbered = pyrblur("-", "-o", "out/f.##.exr", "-s", 1, "--json", stdin=stream)
    assert [(record["frame"], record["output"]) for record in records(numbered)] == [
        (n, f"out/f.0{n}.exr") for n in (1, 2, 3)]
    assert statuses(pyrblur("-", "-o", "all.ppm", "-s", 1, "--json", stdin=stream)) == ["ok"]
    assert statuses(pyrblur("-", "-o", "all.ppm", "-s", 1, "--json", "--skip-existing", stdin=stream)) == ["skipped"]
    assert frame_values(Path("all.ppm").read_bytes()) == [1, 2, 3]
    assert "####" in pyrblur("-", "-o", "all.exr", "-s", 1, stdin=stream, status=1).stderr
    assert not os.path.exists("all.exr")


def test_ctrl_c_ends_a_stream_that_waits_for_input():
    os.mkdir("tmp")
    with started("-", "-o", "f.##.ppm", "-s", 1, bufsize=0, env=os.environ | {"TMPDIR": "tmp"}) as process:
        process.stdin.write(flat_frame(1) + flat_frame(2)[:20])
        wait_until(lambda: os.path.exists("f.01.ppm"))
        process.send_signal(signal.SIGINT)
        assert process.wait(PATIENCE) == 130
    assert tree() == ["f.01.ppm"]


@pytest.mark.parametrize("codec, pixels", [("ppm", "rgb24"), ("ppm", "rgb48be"), ("pgm", "gray")])
def test_ffmpeg_on_both_sides(codec, pixels):
    shell(f"""
        frames() {{ ffmpeg -v error -f lavfi -i testsrc=64x48 -frames 6 -pix_fmt {pixels} -c:v {codec} "$@"; }}
        frames -f image2pipe - | pyrblur - -o - -s 3 | ffmpeg -v error -f image2pipe -i - piped%d.{codec}
        frames sharp%d.{codec}
        pyrblur sharp%d.{codec} -o soft%d.{codec} -s 3""")
    for frame in range(1, 7):
        sharp, soft, piped = (load(f"{name}{frame}.{codec}") for name in ("sharp", "soft", "piped"))
        assert np.array_equal(piped, soft) and not np.array_equal(piped, sharp)
