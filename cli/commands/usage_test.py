"""The command line itself: choosing a command, refusing what cannot be honoured, and listing devices."""
import json
import os

import pytest

from core.batchkit import make, records, tree
from core.testkit import pyrblur


@pytest.mark.parametrize("options, advice", [
    ("", "--sigma"), ("-s 2,5", "2.5"), ("-s 2,5x3", "2.5"), ("-s -3", "negative"), ("-s nan", "finite"),
    ("-w inf", "finite"), ("-s", "needs a value"), ("-s 3 -l 2", "one kind"), ("-s 3 -w 2", "one kind"),
    ("-l 2%", "percentage"), ("-l 2 -f gaussian", "--levels"), ("-s 3 --synthesis cubic", "--synthesis"),
    ("-s 3 -f nope", "quasi"), ("-s 3 -f 1,2,3", "symmetric"), ("-s 3 -f box2 -m iir", "pyramid"),
    ("-l 2 -m direct", "pyramid"), ("-s 3 -m nope", "diffusion"), ("-s 3 -e tile", "wrap:clamp"),
    ("-s 3 -b cpu --device 0", "--device"), ("-s 3 -j 0", "--threads"),
    ("--sigam 3", "did you mean --sigma"), ("-s 3 -z", "-z"), ("-s 3 -o again.ppm", "more than once"),
    ("-s 3 -s 4", "{size}"), ("-s 3 --frames 1-4", "pattern"), ("-s 3 --shard 0/2", "K/N"),
    ("-s 3 --shard 3/2", "K/N"), ("-s 3 -0", "--files-from"), ("-s 3 --files-from gone.txt", "gone.txt"),
    ("-s 3 --max-memory lots", "1.5G"), ("-s 3 --quality 101", "100"), ("-s 3 --depth 7", "half"),
    ("-s 3 --format nope", "nope"), ("-s 3 -q -v", "--quiet"), ("-s 3 --json=no", "no value"),
    ("-s 3 --format= png", "needs a value"),
])
def test_wrong_usage_says_why_and_writes_nothing(options, advice):
    make("in.ppm")
    result = pyrblur("in.ppm", "-o", "out.ppm", *options.split(), status=2)
    assert advice in result.stderr and result.stdout == b"" and os.listdir() == ["in.ppm"]


@pytest.mark.parametrize("arguments, advice", [
    ((), "--help"), (("-s", 1, "-o", "b.ppm"), "no input"), (("in.ppm", "-s", 1), "no output"),
    (("in.ppm", "-s", 1, "-o", ""), "empty"), (("in.ppm", "-s", 1, "-o", "{level}.ppm"), "{level}"),
    (("in.ppm", "-s", 1, "-o", "out.nope"), "nope"), (("devices", "in.ppm"), "in.ppm"),
    (("devcies",), "`pyrblur devices`"), (("in.ppm", "-s", 1, "-o", "/dev/fd/3"), "not open"),
])
def test_a_missing_or_stray_word(arguments, advice):
    make("in.ppm")
    assert advice in pyrblur(*arguments, status=2).stderr and os.listdir() == ["in.ppm"]


@pytest.mark.parametrize("arguments", [
    "./devices -o blur -s 1", "blur devices -o blur -s 1", "-o blur -s1 ./devices", "--output=blur -qs 1 blur devices",
    "-qo blur --sigma 1 -- devices",
])
def test_blur_is_the_default_and_only_the_first_operand_names_a_command(arguments):
    make("devices")
    pyrblur(*arguments.split())
    assert tree() == ["blur", "devices"]


def test_a_method_without_a_gl_form_runs_on_the_cpu():
    make("in.ppm")
    result = pyrblur("in.ppm", "-o", "out.ppm", "-s", 3, "-m", "iir", "--json", "-v", "-j", 7)
    assert records(result)[0]["backend"] == "cpu" and "no GL form" in result.stderr and "7 threads" in result.stderr


def test_devices_lists_the_cpu_with_or_without_egl():
    report = json.loads(pyrblur("devices", "--json").stdout)
    text = pyrblur("devices").stdout.decode()
    assert report["cpu"]["vector_target"] in text and report["devices"][0]["name"] in text
    bare = json.loads(pyrblur("devices", "--json", env={"__EGL_VENDOR_LIBRARY_FILENAMES": "/none"}).stdout)
    assert bare["devices"] == [] and "EGL" in bare["error"] and bare["cpu"] == report["cpu"]
