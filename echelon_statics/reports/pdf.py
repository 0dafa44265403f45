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
    """TeX runs once, without shell escape, in a folder that is then removed."""
    command = [find_tex(), "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error"]
    with TemporaryDirectory(prefix="statics-") as folder:
        source = Path(folder, "report.tex")
        source.write_text(document, encoding="utf-8")
        try:
            run = subprocess.run(
                [*command, source.name],
                cwd=folder,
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
        return source.with_suffix(".pdf").read_bytes()
