"""Nothing is lost: not to a slip on the command line, a bad file or a signal."""
import os
import resource
import signal
import stat
from pathlib import Path

import pytest

from core.batchkit import PATIENCE, make, records, shell, started, statuses, tree, wait_until
from core.testkit import pyrblur


def contents():
    return {name: Path(name).read_bytes() for name in tree()}


@pytest.mark.parametrize("arguments, cause", [
    ("a/x.ppm b/x.ppm -o out/", "both go to"),
    ("a b -o out/ --shard 1/2", "both go to"),
    ("a/x.ppm a/y.ppm -o one.ppm", "both go to"),
    ("a/x.ppm a/y.ppm -o -", "both go to"),
    ("a/x.ppm a/x.pgm -o out/ --format exr", "both go to"),
    ("a/x.ppm link/x.ppm -o {dir}/new.ppm", "both go to"),
    ("a/x.ppm -o {size}.ppm -s 1", "both go to"),
    ("a/x.ppm soft.ppm --in-place", "both go to"),
    ("a/x.ppm -o a/x.ppm", "--in-place"),
    ("a/x.ppm -o link/x.ppm", "--in-place"),
    ("a/x.ppm -o soft.ppm", "--in-place"),
    ("a/x.ppm -o hard.ppm", "--in-place"),
    ("a/x.ppm -o new/../link/x.ppm", "--in-place"),
    ("a -o a", "--in-place"),
    ("a -o {dir}/{stem}.{ext} --skip-existing", "--in-place"),
    ("c -o {dir}/{stem}_b.ppm", "overwrite the input c/x_b.ppm"),
    ("c -o {dir}/{stem}_b.ppm --in-place", "overwrite the input c/x_b.ppm"),
    ("--files-from list.ppm -o list.ppm --in-place", "overwrite the input list.ppm"),
    ("a/x.ppm -o a/y.ppm/", "not a folder"),
    ("a/x.ppm --in-place --format png", "--in-place"),
    ("a/x.ppm --in-place --skip-existing", "--skip-existing"),
    ("a/x.ppm --in-place -s 2", "one output"),
    ("- --in-place", "standard input"),
    ("- - -o out/", "only once"),
])
def test_a_plan_that_would_lose_something_is_refused_before_any_write(arguments, cause):
    make("a/x.ppm", "a/x.pgm", "a/y.ppm", "b/x.ppm", "c/x.ppm", "c/x_b.ppm")
    Path("list.ppm").write_text("a/x.ppm\n")
    os.symlink("a", "link")
    os.symlink("a/x.ppm", "soft.ppm")
    os.link("a/x.ppm", "hard.ppm")
    before, entries = contents(), os.listdir()
    assert cause in pyrblur(*arguments.split(), "-s", 1, status=2).stderr
    assert contents() == before and os.listdir() == entries


@pytest.mark.parametrize("command", ["pyrblur - -o a.ppm -s 1 <a.ppm", "pyrblur a.ppm -o - -s 1 >>a.ppm"])
def test_a_redirection_cannot_hide_an_input(command):
    make("a.ppm")
    before = contents()
    assert shell(f"{command} || echo $?").stdout == b"2\n" and contents() == before


def test_one_bad_file_does_not_stop_the_rest_or_harm_its_old_output():
    make("in/a.ppm", "in/b.ppm", "in/c.ppm", "in/d.ppm", "in/sub/e.ppm", "out/b.ppm")
    os.truncate("in/b.ppm", 50)
    os.truncate("in/sub/e.ppm", 0)
    os.mkdir("out/c.ppm")
    old = Path("out/b.ppm").read_bytes()
    result = pyrblur("in", "-r", "-o", "out/", "-s", 1, "--json", status=1)
    assert statuses(result) == ["ok", "failed", "failed", "ok", "failed"]
    assert all(("error" in record) == (record["input"] in result.stderr) == (record["status"] == "failed")
               for record in records(result))
    assert sorted(os.listdir("out")) == ["a.ppm", "b.ppm", "c.ppm", "d.ppm"] and Path("out/b.ppm").read_bytes() == old


def test_a_failed_write_leaves_the_old_output():
    make("a.ppm", "out.ppm", side=64)
    before = contents()
    with started("a.ppm", "-o", "out.ppm", "-s", 1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))) as process:
        assert process.wait(PATIENCE) == 1
    assert contents() == before


def test_in_place_keeps_permissions_and_links():
    make("real/a.ppm")
    os.symlink("real/a.ppm", "link.ppm")
    os.chmod("real/a.ppm", 0o604)
    if os.geteuid() == 0:
        os.chown("real/a.ppm", 1234, 5678)
    old, pixels = os.stat("real/a.ppm"), Path("real/a.ppm").read_bytes()
    pyrblur("link.ppm", "--in-place", "-s", 1)
    new = os.stat("real/a.ppm")
    assert (new.st_mode, new.st_uid, new.st_gid) == (old.st_mode, old.st_uid, old.st_gid)
    assert os.path.islink("link.ppm") and tree("real") == ["a.ppm"] and Path("real/a.ppm").read_bytes() != pixels


def test_a_new_output_follows_the_umask():
    make("a.ppm")
    shell("umask 027; pyrblur a.ppm -o b.ppm -s 1")
    assert stat.S_IMODE(os.stat("b.ppm").st_mode) == 0o640


def test_skip_existing_makes_only_the_missing_sizes():
    make("a.ppm")
    Path("a_1.ppm").write_text("kept")
    result = pyrblur("a.ppm", "-s", 1, "-s", 2, "-o", "a_{size}.ppm", "--skip-existing", "--json")
    pyrblur("a.ppm", "-s", 2, "-o", "alone.ppm")
    assert statuses(result) == ["skipped", "ok"] and Path("a_1.ppm").read_text() == "kept"
    assert Path("a_2.ppm").read_bytes() == Path("alone.ppm").read_bytes()


def test_skip_existing_resumes_outputs_that_lie_beside_their_inputs():
    make("in/a.ppm", "in/b.ppm", "in/a_soft.ppm")
    result = pyrblur("in", "-o", "{dir}/{stem}_soft.{ext}", "-s", 1, "--skip-existing", "--json")
    assert statuses(result) == ["skipped", "ok"] and tree("in") == ["a.ppm", "a_soft.ppm", "b.ppm", "b_soft.ppm"]


@pytest.mark.parametrize("number, status", [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_after_a_signal_every_output_is_whole_and_the_run_resumes(number, status):
    names = [f"{n:02}.ppm" for n in range(24)]
    make(*(f"in/{name}" for name in names), side=512)
    pyrblur("in/00.ppm", "-o", "expected.ppm", "-s", 3)
    # The pipe is never written to, so the run cannot end before the signal.
    with started("in", "-", "-o", "out/{stem}.ppm", "-s", 3, "-j", 3) as process:
        wait_until(lambda: len(tree("out")) >= 2)
        process.send_signal(number)
        assert process.wait(PATIENCE) == status
    done = tree("out")
    assert set(done) <= set(names) and sorted(os.listdir()) == ["expected.ppm", "in", "out"]
    assert statuses(pyrblur("in", "-o", "out/", "-s", 3, "--skip-existing", "--json")) == [
        "skipped" if name in done else "ok" for name in names]
    assert {Path("out", name).read_bytes() for name in names} == {Path("expected.ppm").read_bytes()}


def test_an_image_past_the_memory_limit_fails_alone_with_the_need_and_the_limit():
    make("in/small.ppm")
    make("in/wide.ppm", side=2048)
    result = pyrblur("in", "-o", "out/", "-s", 3, "-m", "iir", "--max-memory", "24M", status=1)
    assert "wide.ppm: needs" in result.stderr and "24.0 MiB" in result.stderr and tree("out") == ["small.ppm"]


def test_jobs_take_turns_when_the_memory_holds_only_one():
    make(*(f"in/{n}.ppm" for n in range(12)), side=256)
    refusal = pyrblur("in/0.ppm", "-o", "out/", "-s", 3, "-j", 6, "--max-memory", "1K", status=1).stderr
    amount, unit = refusal.split("needs ")[1].split()[:2]
    pyrblur("in", "-o", "out/", "-s", 3, "-j", 6, "--max-memory", f"{float(amount) * 1.2}{unit}")
    assert len({Path("out", name).read_bytes() for name in tree("in")}) == 1


def test_many_threads_share_one_backend_and_end_cleanly(backend):
    make(*(f"in/{n}.ppm" for n in range(16)), side=64)
    for _ in range(3):
        result = pyrblur("in", "-o", "out/", "-s", 3, "-b", backend, "-j", 4, "--json")
        assert [record["backend"] for record in records(result)] == [backend] * 16 and result.stderr == ""
    assert len({Path("out", name).read_bytes() for name in tree("in")}) == 1
