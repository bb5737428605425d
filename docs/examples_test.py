"""Runs the `sh` blocks of each page, in order, in a folder that holds the test images."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from core.conftest import own_folder  # noqa: F401
from core.testkit import BINARY

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_commands_run(page):
    shutil.copytree(ROOT / "testdata", ".", dirs_exist_ok=True)
    path = os.path.dirname(BINARY) + os.pathsep + os.environ["PATH"]
    for block in blocks(page):
        result = subprocess.run(["bash", "-euo", "pipefail", "-c", block], stdin=subprocess.DEVNULL,
                                capture_output=True, env=os.environ | {"PATH": path}, timeout=300)
        assert result.returncode == 0, block + result.stderr.decode(errors="replace")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
