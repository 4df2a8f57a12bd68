"""The manual's examples run, its links lead somewhere, and it names everything that is public."""

import inspect
import re
import shlex
import shutil
from pathlib import Path

import click
import pytest

import screen
from screen._cli.main import cli as commands
from tests.terminal import on_a_terminal

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(
    r"^```python\n(?P<program>(?s:.*?))^```|^(?:    |.* && )?hsp-screen (?P<words>(?:.*\\\n)*.*)", re.MULTILINE
)


def examples(page):
    text = page.read_text("utf-8")
    code = re.findall(r"^```(?:sh|python)\n(?s:.*?)^```|(?<=\n\n)(?:    .*\n)+", text, re.MULTILINE)
    return list(EXAMPLE.finditer("\n".join(code)))


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    for example in examples(page):
        if example["program"]:
            exec(example["program"], {})
            continue
        words = shlex.split(example["words"].replace("\\\n", " "), comments=True)
        status, out, err = cli(*words)
        assert status == 0, (words, err)
        if "-o" in words:
            assert Path(words[words.index("-o") + 1]).exists()
        else:
            assert len(out.splitlines()) > (words[0] != "verify"), words


def test_the_readme_shows_the_real_output():
    shown = re.sub("\x1b\\[[0-9;]*m", "", on_a_terminal(*shlex.split(examples(PAGES[0])[0]["words"])))
    printed = re.search(r"```text\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)[1]
    assert [line.rstrip() for line in shown.splitlines() if "compiling" not in line] == printed.splitlines()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text("utf-8")):
        target, _, anchor = link.partition("#")
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_everything_public_is_in_the_reference():
    reference = set(re.findall(r"-*\w[\w-]*", (ROOT / "docs" / "reference.md").read_text("utf-8")))
    assert {name for name in vars(screen) if not name.startswith("_")} <= {*screen.__all__, "figures"}
    public = set(screen.__all__)
    for function in filter(inspect.isfunction, (getattr(screen, name) for name in screen.__all__)):
        public |= inspect.signature(function).parameters.keys()
    groups = [commands]
    for group in groups:
        for name in group.list_commands(None):
            command = group.get_command(None, name)
            groups += [command] * isinstance(command, click.Group)
            public |= {name, *(flag for option in command.params for flag in option.opts if flag.startswith("-"))}
    assert public - reference == set()
