"""Runs every example of the README and the docs.

A `python` block is run. In a `console` block each `$ statics` line is run, and the lines under it
must come in its output in that order; `...` stands for lines left out. A `toml` block that starts
with a file's name, as a comment, is added to that file.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from echelon_statics.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(text(p))], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(text(page)):
        if language == "toml":
            if named := re.match(r"# (\w+\.toml)", block):
                with open(named[1], "a", encoding="utf-8") as file:
                    file.write(block)
            continue
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            continue
        for example in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
            command, *shown = example.rstrip().splitlines()
            program, *argv = shlex.split(command, comments=True)
            assert program == "statics"
            capsys.readouterr()
            status = main(argv)
            out, err = capsys.readouterr()
            assert status != 2 or err.strip() in shown, err
            assert "internal error" not in err
            printed = (line.rstrip() for line in (out + err).splitlines())
            for line in shown:
                assert line.strip() == "..." or line.rstrip() in printed or not line, (
                    command,
                    line,
                )


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", text(page))
    assert all(
        (page.parent / target).exists() for target in targets if re.search(r"\.\w+$|/$", target)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_name_a_heading_that_exists(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#([^)\s]+)\)", text(page)):
        headings = re.findall(r"^#+ (.*)", text(page.parent / (target or page.name)), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert all(f"docs/{page.name}" in text(PAGES[0]) for page in PAGES[1:])
