"""The installed program, library and package, away from the checkout and the build folder."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from core.conftest import own_folder  # noqa: F401
from core.testkit import BINARY, load, peak_error, save, true_gaussian

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(BINARY).parent


def run(*command):
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def check_main_job(program):
    pixels = np.random.default_rng(1).random((40, 60, 3))
    # Each of the two formats needs another module.
    for extension in ("exr", "tif"):
        save(f"in.{extension}", pixels)
        result = subprocess.run([program, f"in.{extension}", "-o", f"out.{extension}", "-s", "9", "--json"],
                                capture_output=True, text=True, env=os.environ | {"LD_DEBUG": "files"})
        assert json.loads(result.stdout)["status"] == "ok"
        assert f"file={BUILD}/" not in result.stderr
        assert peak_error(load(f"out.{extension}"), true_gaussian(pixels, 9)) < 1e-3


def test_installed_program_runs_through_a_link(prefix):
    os.symlink(prefix / "bin/pyrblur", "link")
    check_main_job("./link")
    assert (prefix / "share/man/man1/pyrblur.1").is_file()


def test_client_builds_against_the_installed_library(prefix):
    run("cmake", "-S", ROOT / "core/api/client", "-B", "client", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "client")
    assert run("client/client") == "188\n"


@pytest.mark.parametrize("headers", ["installed", "first release"])
def test_a_program_written_for_the_first_release(prefix, headers):
    """With that release's header it is an old binary, and with the installed one old source."""
    release = ROOT / "testdata/release-0.1"
    [library] = prefix.glob("lib*/**/libpyrblur.so.0")
    run("c++", "-std=c++14", "-Wall", "-Werror", release / "client.cpp", library, f"-Wl,-rpath,{library.parent}",
        "-I", prefix / "include" if headers == "installed" else release, "-o", "client")
    assert run("./client") == "188 128 0.5 14336 cpu refused\n"


def test_package_runs_and_names_what_it_loads():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", os.getcwd())
    [package] = Path().glob("pyrblur_*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    for library in ("libopenimageio", "libopenexr", "liblcms2", "libtbb", "libegl-mesa0"):
        assert library in depends
    run("dpkg-deb", "--extract", package, "root")
    check_main_job("root/usr/bin/pyrblur")
