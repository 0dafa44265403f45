"""`latex` and `report`."""

import errno
import os
from collections.abc import Sequence
from pathlib import Path

from echelon_statics.files.atomic import protect_inputs, write_atomic
from echelon_statics.reports.derivations import derivation
from echelon_statics.reports.pdf import compile_pdf, find_tex
from propositions.audit.run import Audit, Finding
from propositions.paper.study import StudyTable
from symbolic import table
from symbolic.derive import Derivation
from symbolic.result import Result, written
from symbolic.solve import Equilibria
from symbolic.table import SignTable
from symbolic.typeset import tex
from symbolic.typeset.blocks import Block
from symbolic.typeset.markdown import markdown

FORMATS = ("tex", "pdf", "md", "html")
_OTHER_NAMES = {"latex": "tex", "markdown": "md", "htm": "html"}

Writable = Derivation | Result | SignTable | Finding | Audit | StudyTable | Equilibria


def latex(thing: Writable | Sequence[Writable], *, document: bool = False) -> str:
    """What `derive`, `prove`, `table`, `check`, `solve` or `study` returned, or a list, as LaTeX.

    The fragment is for \\input, and needs amsmath, amsthm and booktabs. A `document` stands alone.
    """
    if not document:
        return tex.fragment(_blocks(thing))
    return tex.document(_blocks(thing), thing.heading() if isinstance(thing, Audit) else "")


def report(
    audit: Audit,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    findings_only: bool = False,
) -> None:
    """Write an audit as tex, pdf, md or html: by default, as the file's name ends.

    `findings_only` gives what fails and what holds instead, without the proofs.
    """
    if not isinstance(audit, Audit):
        raise TypeError(f"report takes what check returns, not {type(audit).__name__}")
    protect_inputs(path, audit.file)
    write_atomic(path, rendered(audit, format_for(path, format), findings_only))


def format_for(path: str | os.PathLike[str] | None, format: str | None) -> str:
    """The format to write. What would stop the writing is raised here, before any long work."""
    name = (format or (Path(path).suffix[1:] if path is not None else "md")).lower()
    name = _OTHER_NAMES.get(name, name)
    if name not in FORMATS:
        given = f"the format {format!r}" if format else f"the ending of {os.fspath(path or '')!r}"
        raise ValueError(f"{given} is not one of {', '.join(FORMATS)}")
    if path is not None and not Path(path).parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "No such folder", os.fspath(Path(path).parent))
    if name == "pdf":
        if path is None:
            raise ValueError("a PDF needs a file: give -o FILE")
        find_tex()
    return name


def rendered(audit: Audit, format: str, findings_only: bool) -> str | bytes:
    blocks = audit.blocks(findings_only=findings_only)
    title = audit.heading(findings_only=findings_only)
    if format == "md":
        return markdown(blocks, title)
    if format == "html":
        from echelon_statics.reports.html import page

        return page(blocks, title)
    source = tex.document(blocks, title)
    return compile_pdf(source) if format == "pdf" else source


def _blocks(thing: object) -> list[Block]:
    match thing:
        case Derivation():
            return derivation(thing)
        case Result():
            return written(thing)
        case SignTable():
            return table.written(thing)
        case Finding() | Audit() | StudyTable() | Equilibria():
            return thing.blocks()
        case list() | tuple():
            return [block for part in thing for block in _blocks(part)]
    raise TypeError(
        f"latex takes what derive, prove, table, check or study returns, not {type(thing).__name__}"
    )
