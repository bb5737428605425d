"""What configuring does about missing libraries, and how it chooses unity batches."""
import subprocess
from pathlib import Path

import pytest

from core.conftest import own_folder  # noqa: F401

FOLDER = Path(__file__).resolve().parent


def cmake(*arguments):
    return subprocess.run(["cmake", *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_a_missing_library_is_left_out_unless_it_is_demanded():
    words = ["-S", FOLDER.parent.parent, "-B", "build", "-DCMAKE_DISABLE_FIND_PACKAGE_GIF=ON"]
    result = cmake(*words)
    assert result.returncode == 0 and "built without giflib" in result.stdout, result.stdout
    for demand in (["-DPYRBLUR_GIF=ON"], ["-DPYRBLUR_GIF=AUTO", "-DPYRBLUR_AUTO_FEATURES=ON"]):
        result = cmake(*words, *demand)
        assert result.returncode != 0 and "giflib (Debian: libgif-dev)" in result.stdout, result.stdout
    assert cmake(*words, "-DPYRBLUR_GIF=OFF").returncode == 0


def private(code):
    return f"\nnamespace {{\n\n{code}\n\n}}  // namespace\n"


FIRST = private("constexpr int kSize = 1;\n\nint twice(int value) { return 2 * value; }") + \
    "\nint first() { return twice(kSize); }\n"


def build(second):
    """Builds two files with shadowing as an error, and returns whether they were compiled as one."""
    Path("second.cpp").write_text(second)
    result = cmake("--build", "build")
    assert result.returncode == 0, result.stdout
    return any("first.cpp" in text and "second.cpp" in text
               for text in map(Path.read_text, Path("build").rglob("unity*.cxx")))


@pytest.mark.parametrize("second", [
    private("constexpr int kSize = 2;") + "\nint second() { return kSize; }\n",
    "\nstatic int twice(int value) { return value + value; }\n\nint second() { return twice(2); }\n",
    "\nint second() {\n  const int kSize = 2;\n  return kSize;\n}\n",
    '\n#include "shared.h"\n\nint second() { return 2; }\n',
], ids=["same constant", "same function", "local that shadows", "name in a header"])
def test_an_edit_that_would_clash_separates_two_files(second):
    Path("CMakeLists.txt").write_text(f"""cmake_minimum_required(VERSION 3.25)
        project(two CXX)
        add_library(two OBJECT first.cpp second.cpp)
        target_compile_options(two PRIVATE -Werror=shadow)
        include("{FOLDER}/Unity.cmake")
        pyrblur_make_unity_batches(${{PROJECT_SOURCE_DIR}})
        """)
    Path("first.cpp").write_text(FIRST)
    Path("shared.h").write_text("#pragma once\n\nextern int kSize;\n")
    Path("second.cpp").write_text("")
    assert cmake("-S", ".", "-B", "build", "-DCMAKE_UNITY_BUILD=ON").returncode == 0
    assert build(private("constexpr int kOther = 2;") + "\nint second() { return kOther; }\n")
    assert not build(second)
