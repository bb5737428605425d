"""The build without optional libraries, and the library as a subproject. scripts/test-builds runs this file."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from core.conftest import own_folder, rng  # noqa: F401
from core.io.formatkit import DISPLAY_P3, picture, ramps, rgb_profile
from core.testkit import load, pyrblur, save

ROOT = Path(__file__).resolve().parent.parent
OPTIONAL = ("libepoxy libavif cfitsio giflib libheif libjxl libwebp OpenImageIO DCMTK OpenColorIO lcms2 pugixml libmd "
            "ISA-L libdeflate").split()


def run(*command):
    result = subprocess.run([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            text=True)
    assert result.returncode == 0, result.stdout
    return result.stdout


def complete(*arguments):
    """Runs the program that has every library."""
    return run(os.environ["PYRBLUR_COMPLETE"], *arguments)


@pytest.mark.parametrize("extension, channels, depth", [
    ("jpg", 3, "uint8"), ("png", 4, "uint8"), ("png", 3, "uint16"), ("tif", 4, "uint16"), ("exr", 4, "half")])
def test_the_basic_formats_give_the_same_pixels(rng, extension, channels, depth):  # noqa: F811
    save("noise.exr", rng.random((300, 400, channels)))
    complete("noise.exr", "-o", f"in.{extension}", "-s", 1, "--strip", "--depth", depth.removeprefix("uint"))
    pyrblur(f"in.{extension}", "-o", f"minimal.{extension}", "-s", 3)
    complete(f"in.{extension}", "-o", f"complete.{extension}", "-s", 3, "-b", "cpu")
    assert np.array_equal(load(f"minimal.{extension}"), load(f"complete.{extension}"))


def test_the_version_and_configuring_name_what_is_left_out():
    built_with, left_out = pyrblur("--version").stdout.decode().split("Left out:")
    configured = run("cmake", "-S", ROOT, "-B", "build", "--preset", "minimal")
    for label in OPTIONAL:
        assert label in left_out and label not in built_with
        assert f"built without {label}," in configured
    assert "libpng" in built_with and "libpng" in configured


def test_a_file_that_needs_a_library_fails_alone_and_names_it():
    Path("in").mkdir()
    picture(ramps()).save("in/plain.png")
    for extension in ("avif", "gif", "dpx", "heic", "jxl", "webp", "fits"):
        complete("in/plain.png", "-o", f"in/{extension}.{extension}", "-s", 0)
    picture(ramps()).save("in/icc.jpg", icc_profile=rgb_profile([2.2] * 3, DISPLAY_P3))
    picture(ramps()).save("in/xmp.jpg")
    run("exiftool", "-q", "-overwrite_original", "-XMP:Title=Dusk", "in/xmp.jpg")
    said = pyrblur("in", "-o", "out/", "--format", "png", "-s", 1, status=1).stderr.splitlines()
    assert os.listdir("out") == ["plain.png"]
    for name, package in dict(avif="libavif", gif="libgif", dpx="libopenimageio", heic="libheif", jxl="libjxl",
                              webp="libwebp", fits="libcfitsio", icc="liblcms2", xmp="libpugixml").items():
        assert any(f"in/{name}." in line and f"{package}-dev" in line for line in said), said
    pyrblur("in/xmp.jpg", "-o", "stripped.jpg", "-s", 1, "--strip")


@pytest.mark.parametrize("words, package", [
    (["-o", "out.png", "-b", "gpu"], "libepoxy-dev"), (["-o", "out.png", "--ocio", "c.ocio"], "libopencolorio-dev"),
    (["-o", "out.png", "--codec", "oiio"], "libopenimageio-dev"), (["-o", "out.avif"], "libavif-dev")])
def test_an_option_that_needs_a_library_names_it(words, package):
    picture(ramps()).save("in.png")
    result = subprocess.run([os.environ["PYRBLUR"], "in.png", "-s", "1", *words], capture_output=True, text=True)
    assert result.returncode in (1, 2) and package in result.stderr
    assert os.listdir() == ["in.png"]


def configure_client(*options):
    """Configures the example, and checks that pyrblur left the example's settings alone."""
    run("cmake", "-S", ROOT / "core/api/client", "-B", "client", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        "-DCMAKE_CXX_FLAGS=-DPARENT", "-DCMAKE_CXX_COMPILER_LAUNCHER=", *options)
    cache = Path("client/CMakeCache.txt").read_text().splitlines()
    assert "CMAKE_BUILD_TYPE:STRING=" in cache and "CMAKE_CXX_FLAGS:STRING=-DPARENT" in cache
    assert not [line for line in cache if line.startswith(("CPACK_", "CMAKE_INSTALL_LIBDIR", "PYRBLUR_OIIO"))]
    units = json.loads(Path("client/compile_commands.json").read_text())
    [own] = [unit["command"].split() for unit in units if "/client.dir/" in unit["command"]]
    [include, flag] = [word for word in own if word.startswith("-") and word not in ("-c", "-o")]
    assert include.endswith("core/api/include") and flag == "-DPARENT"
    assert not [unit["file"] for unit in units if any(part in unit["file"] for part in ("/cli/", "/core/io/"))]


def test_add_subdirectory_leaves_the_parent_alone():
    configure_client(f"-DPYRBLUR_FOLDER={ROOT}")


def test_fetch_content_builds_only_the_library():
    # A checkout need not be on a branch, nor belong to this user, so the commit is copied to a repository of our own.
    run("git", "init", "-q", "-b", "tested", "origin")
    run("git", "-c", f"safe.directory={ROOT}", "-C", ROOT, "archive", "-o", Path("source.tar").resolve(), "HEAD")
    run("tar", "-xf", "source.tar", "-C", "origin")
    run("git", "-C", "origin", "add", "-A")
    run("git", "-C", "origin", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-qm", "Test")
    configure_client(f"-DPYRBLUR_GIT_URL={Path('origin').resolve().as_uri()}", "-DPYRBLUR_GIT_TAG=tested",
                     "-DCMAKE_UNITY_BUILD=ON")
    run("cmake", "--build", "client", "--parallel", len(os.sched_getaffinity(0)))
    assert run("client/client") == "188\n"
    assert not [path for path in Path("client/_deps/pyrblur-build").rglob("pyrblur*")
                if path.is_file() and os.access(path, os.X_OK)]
    run("cmake", "--install", "client", "--prefix", "prefix")
    assert not Path("prefix").exists()
