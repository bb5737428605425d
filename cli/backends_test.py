"""The real binary on machines whose GL is old, partial or absent, which the environment stands in for."""
import glob
import json
import os

import pytest

from core.testkit import load, peak_error, pyrblur, save, true_gaussian

NO_DESKTOP_GL = {"MESA_GL_VERSION_OVERRIDE": "2.1"}
NO_FLOAT_FILTERING = {"MESA_GLES_VERSION_OVERRIDE": "3.0", "MESA_EXTENSION_OVERRIDE": "-GL_OES_texture_float_linear"}


@pytest.fixture
def image(rng):
    pixels = rng.random((40, 60, 3))
    save("in.exr", pixels)
    return pixels


def blur(*options, env, status=0):
    return pyrblur("in.exr", "-o", "out.exr", "--json", *options, env=env, status=status)


def first_device(env):
    return json.loads(pyrblur("devices", "--json", env=env).stdout)["devices"][0]


def without(*libraries):
    """Hides libraries behind empty files, which fail to load."""
    os.mkdir("lib")
    for name in libraries:
        open(f"lib/{name}", "w").close()
    return {"LD_LIBRARY_PATH": os.path.abspath("lib")}


@pytest.mark.parametrize("env, version", [
    ({"DISPLAY": ":987", "WAYLAND_DISPLAY": "gone", "EGL_PLATFORM": "x11"}, "OpenGL 4"),
    ({"XDG_CACHE_HOME": "no/such/folder"}, "OpenGL 4"),
    ({"MESA_GL_VERSION_OVERRIDE": "3.3"}, "OpenGL 3.3"),
    (NO_DESKTOP_GL, "OpenGL ES 3"),
    (NO_DESKTOP_GL | NO_FLOAT_FILTERING, "OpenGL ES 3.0"),
], ids=["stale display", "no shader cache", "GL 3.3", "GLES", "GLES 3.0 without float filtering"])
def test_gl_works_quietly(image, env, version):
    assert first_device(env)["gl_version"].startswith(version)
    result = blur("-s", 3, "-m", "direct", "-b", "gpu", env=env)
    assert result.stderr == ""
    assert json.loads(result.stdout)["backend"] == "gpu"
    assert peak_error(load("out.exr"), true_gaussian(image, 3)) < 1e-4


def test_gles_serves_without_the_desktop_library():
    assert first_device(without("libOpenGL.so.0", "libGL.so.1"))["gl_version"].startswith("OpenGL ES 3")


@pytest.mark.parametrize("environment, cause", [
    (lambda: {"__EGL_VENDOR_LIBRARY_FILENAMES": "/none"}, "no EGL driver"),
    (lambda: without("libEGL.so.1"), "libEGL.so.1 is missing"),
    (lambda: without("libOpenGL.so.0", "libGL.so.1", "libGLESv2.so.2"), "libGLESv2.so.2 is missing"),
    # Debian 13's Mesa has its drivers built in, and ignores the path.
    (lambda: {"LIBGL_DRIVERS_PATH": "/none", "GALLIUM_DRIVER": "none"}, "the driver did not start"),
], ids=["no driver", "no libEGL", "no GL library", "no rasteriser"])
def test_missing_gl_is_a_plain_error_and_auto_carries_on(image, environment, cause):
    env = environment()
    message = blur("-s", 3, "-b", "gpu", env=env, status=1).stderr
    assert cause in message and len(message.splitlines()) == 1
    assert not os.path.exists("out.exr")

    result = blur("-s", 3, env=env)
    assert result.stderr == ""
    assert json.loads(result.stdout)["backend"] == "cpu"
    assert cause in pyrblur("devices", env=env).stdout.decode()


def test_auto_loads_no_egl_driver_unless_there_is_a_gpu(image):
    has_gpu = any(glob.glob(f"/dev/{node}*") for node in ("dri/renderD", "nvidia", "nvhost-gpu", "dxg", "mali", "kgsl"))
    loads_driver = {backend: "libEGL_" in blur("-s", 3, "-b", backend, env={"LD_DEBUG": "files"}).stderr
                    for backend in ("auto", "gpu", "cpu")}
    assert loads_driver == {"auto": has_gpu, "gpu": True, "cpu": False}
