"""TeX and Chromium as judges. Without them a test skips, or fails where CI is set."""

import json
import os
import re
import shutil
import subprocess
from html import unescape

import pytest

import echelon_statics as es

BARE = r"""\documentclass[OPTIONS]{article}
\usepackage{amsmath,amsthm,booktabs}
\begin{document}
\input{fragment}
\end{document}
"""
FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
# Added to a copy of the page, to say what the browser made of it.
PROBE = """<script>addEventListener("load", () => {
  const all = name => [...document.querySelectorAll(name)];
  document.body.dataset.seen = JSON.stringify({
    text: document.body.innerText,
    tags: [...new Set(all("body *").map(e => e.localName))],
    formulas: all("math").length,
    unseen: all("math").filter(e => !e.getBoundingClientRect().width).length,
    commands: all("math").map(e => e.textContent).filter(text => text.includes("\\\\")),
    fractions: all("mfrac").length,
    flat: all("mfrac").filter(e => e.children[0].getBoundingClientRect().top
                                >= e.children[1].getBoundingClientRect().top).length,
    broken: all("a").filter(e => !document.querySelector(e.getAttribute("href"))).length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
  });
});</script>"""

AWKWARD = r"""
name = '50% & co_1 <b>bold</b> $x$ {#} ~^\ Müller 库存'
[parameters]
c = "(0, 1]"
"цена" = "positive"
[definitions]
margin = "цена - c"
[[claims]]
id = 'a_1 & <i>50%</i>'
claim = "increasing(margin/цена, цена)"
source = '\input{nothing} <script>alert(1)</script>'
reading = 'x_1 ≥ λ² | "quoted" *starred* [link](there) -- `ticks`'
[[claims]]
id = '[second] ]'
claim = "margin^3 >= 0"
source = "LONG"
reading = "\u0007 LONG"
""".replace("LONG", "W" * 150)


def _tool(name):
    if program := shutil.which(name):
        return program
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


@pytest.fixture
def pdf_text():
    _tool("pdflatex")
    program = _tool("pdftotext")

    def read(path):
        text = subprocess.run([program, "-raw", path, "-"], capture_output=True, check=True).stdout
        return " ".join(text.decode().split())

    return read


@pytest.fixture
def typeset(tmp_path, pdf_text):
    """Compile a document, or a fragment in a bare article, and return the text of its pages."""

    def run(source, options="10pt"):
        if not source.startswith(r"\documentclass"):
            (tmp_path / "fragment.tex").write_text(source, encoding="ascii")
            source = BARE.replace("OPTIONS", options)
        (tmp_path / "main.tex").write_text(source, encoding="ascii")
        command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "main.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "main.log").read_text(errors="replace")
        assert re.findall(r"^(?:!|Overfull|Missing character).*\n.*\n.*", log, re.M) == []
        assert done.returncode == 0
        return pdf_text(tmp_path / "main.pdf")

    return run


@pytest.fixture
def browse(tmp_path):
    """Open an HTML file, check that its mathematics is laid out, and return what was seen."""
    program = _tool("chromium")

    def run(path):
        copy = tmp_path / "probed.html"
        copy.write_text(path.read_text("utf-8") + PROBE, "utf-8")
        root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        profile = f"--user-data-dir={tmp_path / 'profile'}"
        command = [program, *FLAGS, *root, profile, "--dump-dom", copy.as_uri()]
        dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout
        seen = json.loads(unescape(re.search(r'data-seen="([^"]*)"', dom.decode())[1]))
        assert seen["formulas"] and seen["fractions"]
        assert seen["commands"] == []
        assert [seen[fault] for fault in ("unseen", "flat", "broken", "overflow")] == [0] * 4
        return seen

    return run


@pytest.fixture(scope="session")
def awkward_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "awkward.toml"
    path.write_text(AWKWARD, "utf-8")
    return path


@pytest.fixture(scope="session")
def awkward(awkward_file):
    """An audit whose every name is markup in some format."""
    return es.check(awkward_file)
