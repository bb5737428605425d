"""What scripts written against the first release rely on. testdata/release-0.1 was made by that release."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from core.batchkit import make, records
from core.testkit import BINARY, header, load, pyrblur

TESTDATA = Path(__file__).resolve().parent.parent / "testdata"
RELEASE = TESTDATA / "release-0.1"
OPTIONS = {words[0]: words[1:] for words in map(str.split, (RELEASE / "options.txt").read_text().splitlines())}
RESULTS = [json.loads(line) for line in (RELEASE / "results.jsonl").read_text().splitlines()]


def block_means(pixels):
    """The mean of each channel over each of 3x3 blocks."""
    return [block.mean((0, 1)) for rows in np.array_split(pixels, 3) for block in np.array_split(rows, 3, axis=1)]


@pytest.mark.parametrize("command", OPTIONS)
def test_every_option_is_there_and_takes_a_value_if_it_did(command):
    text = pyrblur(command, "--help-all").stdout.decode()
    for option in OPTIONS[command]:
        name = option.rstrip("=")
        assert re.search(rf"^ +(-\w, )?{name}[ ,\n]", text, re.MULTILINE), name
        complaint = pyrblur(command, name + "=", status=2).stderr
        assert ("needs a value" if option.endswith("=") else "takes no value") in complaint


@pytest.mark.parametrize("result", RESULTS, ids=lambda result: result["line"])
def test_a_command_line_gives_the_picture_that_it_gave(result):
    shutil.copytree(TESTDATA, ".", dirs_exist_ok=True)
    pyrblur(*result["line"].split())
    spec, pixels = header(result["output"]), load(result["output"])
    assert [spec.width, spec.height, list(spec.channelnames), str(spec.format)] == result["kind"]
    # A line without means is one whose look a later release may improve.
    if "means" in result:
        assert np.allclose(block_means(pixels), result["means"], rtol=2e-3, atol=1e-3)


def test_json_keys_of_a_batch():
    make("in/a.0001.ppm", "in/a.0002.ppm", "out/a.0002.pgm")
    line = "in/a.####.ppm --frames 1-3 -o out/ --format pgm -s 2 --skip-existing --json".split()
    done, skipped, failed = records(pyrblur(*line, status=1))
    assert done | {"seconds": 0, "warnings": len(done["warnings"])} == {
        "input": "in/a.0001.ppm", "output": "out/a.0001.pgm", "status": "ok", "backend": "cpu", "seconds": 0,
        "frame": 1, "size": "2", "warnings": 1}
    assert (skipped["status"], failed["status"], type(failed["error"])) == ("skipped", "failed", str)
    [planned] = records(pyrblur("pyramid", "in/a.0001.ppm", "-o", "{level}.ppm", "--count", 1, "--dry-run", "--json"))
    assert (planned["status"], planned["level"]) == ("planned", 0)


@pytest.mark.parametrize("line, keys", [
    ("analyze -f quasi", "filter synthesis epsilon epsilon0 sigma"),
    ("kernel -s 1", "kind sigma radius weights taps offset weight"),
    ("devices", "cpu vector_target threads devices index name software gl_version max_texture_size"),
])
def test_json_keys_of_the_other_commands(line, keys):
    found = set()
    json.loads(pyrblur(*line.split(), "--json").stdout, object_hook=found.update)
    assert found >= set(keys.split())


@pytest.mark.parametrize("script, status", [
    ("$0 a.ppm -o b.ppm -s 1", 0),
    ("$0 a.ppm gone.ppm -o out/ -s 1", 1),
    ("$0 a.ppm -o b.ppm", 2),
    ("mkfifo in; $0 in -o b.ppm -s 1 & exec 3>in; kill -TERM $!; wait $!", 130),
    ("$0 a.ppm -o - -s 1 | true; exit ${PIPESTATUS[0]}", 141),
])
def test_exit_statuses(script, status):
    make("a.ppm", side=512)
    assert subprocess.run(["bash", "-c", script, BINARY], capture_output=True).returncode == status
