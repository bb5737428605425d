"""The help, the manual page and the completions, each read by the program that users read it with."""
import json
import os
import pty
import re
import select
import subprocess
from pathlib import Path

import pytest

from core.testkit import BINARY, pyrblur

SHARE = Path(BINARY).parent / "share"


def text_of(*arguments):
    return pyrblur(*arguments).stdout.decode()


def commands():
    return re.findall(r"^  (\w+)", text_of("--help-all").split("\nCommands")[1], re.MULTILINE)


def options_of(command):
    return sorted(re.findall(r"^  (?:-\w,| {3}) (--[\w-]+)", text_of(command, "--help-all"), re.MULTILINE))


def output_of(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ | {"HOME": os.getcwd()})
    assert result.stderr == ""
    return result.stdout


def test_help_has_a_screen_of_examples_and_options_and_then_says_what_each_command_is_for():
    lines = text_of("--help").splitlines()
    assert lines[0] == "Examples:" and lines[1].startswith("  pyrblur ") and "--help-all" in lines[-1]
    assert lines.index("Commands:") < 24 and max(map(len, lines)) <= 80
    assert re.findall(r"^  (\w+) +[A-Z]\w+ ", text_of("--help"), re.MULTILINE) == commands()
    assert all("brackets is the default" in text_of(command, "--help") for command in ("blur", "dof"))


def test_every_command_has_help_and_examples_that_parse():
    for command in commands():
        text = text_of(command, "--help")
        assert command in text_of("--help") and text.startswith("Examples:\n  ")
        for example in text.split("\n\n")[0].splitlines()[1:]:
            if "|" not in example:
                assert output_of("bash", "-c", f'pyrblur() {{ "$0" "$@" --help; }}; {example}', BINARY) == text


def test_version_names_the_libraries_and_the_vector_target():
    text = " ".join(text_of("--version").split())
    assert all(re.search(name + r" \d+\.\d+", text) for name in ("pyrblur", "OpenImageIO", "OpenEXR", "Highway", "TBB"))
    assert json.loads(text_of("devices", "--json"))["cpu"]["vector_target"] in text


@pytest.mark.parametrize("arguments, status", [("--help", 0), ("--version", 0), ("a.png -o b.png -s x", 2),
                                               ("a.png a.png -o b.png -s 1 -b gpu", 2)])
def test_help_and_usage_errors_load_neither_gl_nor_an_image_library(arguments, status):
    loaded = pyrblur(*arguments.split(), status=status, env={"LD_DEBUG": "files"}).stderr
    assert "libtbb" in loaded and not re.search(r"libOpenImageIO|libOpenEXR|libEGL|libGL", loaded)


def test_the_manual_has_every_command_and_option():
    page = output_of("groff", "-man", "-ww", "-Tascii", "-P-cbou", SHARE / "pyrblur.1")
    for command in commands():
        section = re.search(rf"^PYRBLUR {command.upper()}\n(.*?)^\S", page, re.MULTILINE | re.DOTALL)[1]
        assert set(options_of(command)) <= set(re.findall(r"--[\w-]+", section))


def bash_offers(line):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _pyrblur; printf "%s\\n" "${COMPREPLY[@]}"'
    return output_of("bash", "-c", script, SHARE / "pyrblur.bash", *line.split(" ")).splitlines()


def fish_offers(line):
    text = output_of("fish", "--no-config", "-c", "source $argv[1]; complete -C $argv[2]", SHARE / "pyrblur.fish", line)
    return [row.split("\t")[0] for row in text.splitlines()]


@pytest.mark.parametrize("offers", [bash_offers, fish_offers])
def test_completions(offers):
    Path("my photo.jpg").touch()
    assert offers("pyrblur dev") == ["devices"]
    assert offers("pyrblur -s 3 -e w") == ["wrap"]
    assert offers("pyrblur my") == offers("pyrblur a.png -o my") == ["my photo.jpg"]
    for command in commands():
        assert sorted(offers(f"pyrblur {command} --")) == options_of(command)


def test_zsh_completions():
    """Zsh completes only at a terminal, so this types at one."""
    Path("photo.jpg").touch()
    Path(".zshrc").write_text(f"fpath=({SHARE} $fpath); autoload compinit; compinit -uD\n"
                              "pyrblur() { print -r -- \"<$*>\" }")
    screen, device = pty.openpty()
    with subprocess.Popen(["zsh", "-di"], stdin=device, stdout=device, stderr=device, start_new_session=True,
                          env=os.environ | {"ZDOTDIR": os.getcwd(), "TERM": "xterm"}) as zsh:
        os.write(screen, b"pyrblur dev\t--j\t\npyrblur pho\t--ed\tw\t--input-sp\tg\t-o pho\t\nprint -r '<'end'>'\n")
        shown = ""
        while "<end>" not in shown and select.select([screen], [], [], 120)[0]:
            shown += os.read(screen, 65536).decode()
        zsh.kill()
    os.close(screen)
    os.close(device)
    assert "<devices --json>" in shown and "<photo.jpg --edge=wrap --input-space=gamma:2.2 -o photo.jpg>" in shown
