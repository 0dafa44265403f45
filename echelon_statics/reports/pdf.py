"""A LaTeX document as PDF, by the pdfLaTeX that is installed."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

TIME_LIMIT = 300


def find_tex() -> str:
    if program := shutil.which("pdflatex"):
        return program
    raise ValueError(
        "a PDF needs pdflatex, which is not on the PATH. Install TeX Live (on Debian or Ubuntu: "
        "apt install texlive-latex-base texlive-latex-recommended lmodern), MacTeX or MiKTeX; "
        "or write .html, .md or .tex, which need nothing"
    )


def compile_pdf(document: str) -> bytes:
    """TeX runs without shell escape, in a folder that is then removed.

    A table of contents takes three runs: it lengthens the document, which moves the pages.
    """
    with TemporaryDirectory(prefix="statics-") as folder:
        source = Path(folder, "report.tex")
        source.write_text(document, encoding="utf-8")
        for _ in range(3 if r"\tableofcontents" in document else 1):
            _run_tex(source)
        return source.with_suffix(".pdf").read_bytes()


def _run_tex(source: Path) -> None:
    command = [find_tex(), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    try:
        run = subprocess.run(
            [*command, source.name],
            cwd=source.parent,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIME_LIMIT,
        )
    except subprocess.TimeoutExpired:
        raise ValueError(f"pdflatex did not finish within {TIME_LIMIT} s") from None
    if run.returncode:
        output = (run.stdout + run.stderr).decode(errors="replace").splitlines()
        cause = next((line for line in output if line.startswith("!")), "".join(output[-1:]))
        raise ValueError(f"pdflatex failed: {cause.lstrip('! ')} Write .tex to see the source")
