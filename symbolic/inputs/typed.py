"""A formula as people type it, or as we print it, rewritten in the claim language.

Text that the claim language reads keeps its meaning. Where other text can be read in one way only
it is, and where the reading is a guess, the error shows the corrected claim.
"""

import re
from dataclasses import replace

from symbolic.inputs.dialects import is_latex, our_function, without_macros
from symbolic.inputs.rewriter import Rewriter, Unreadable
from symbolic.inputs.vocabulary import Vocabulary
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import BUILT_IN, MAX_LENGTH, parse
from symbolic.language.shapes import SHAPES
from symbolic.language.tree import BINDERS, Call, Name, Node, walk
from symbolic.language.unparse import as_text

_OURS = (*BUILT_IN, *SHAPES, *BINDERS, "E", "Var", "Pr", "others", "threshold", "pos", "pi")
_OURS += ("where", "erf", "erfc", "lambertw")


def claim_text(text: str, known: Vocabulary) -> str:
    """The text itself if it needs no rewriting, or if no rewriting helps."""
    try:
        strict = parse(text)
    except ClaimError:
        strict = None
    if len(text) > MAX_LENGTH or (strict and not _has_foreign_names(strict, text, known)):
        return text
    latex, known = is_latex(text), replace(known, functions=known.functions | {*_OURS})
    rewriter = Rewriter(without_macros(text) if latex else text, known, latex)
    try:
        tree = parse(rewriter.rewritten())
    except (Unreadable, ClaimError, RecursionError):
        if latex:
            advice = "LaTeX is not read; type it as in a/x + b*x >= 2*sqrt(a*b)"
            raise ClaimError(f"cannot read {quoted(text)}: {advice}") from None
        return text
    if strict and rewriter.doubt:
        return text
    if doubt := "LaTeX is not read" if latex else rewriter.doubt:
        raise ClaimError(f'cannot read {quoted(text)}: {doubt}; did you mean "{as_text(tree)}"?')
    return text if tree == strict else as_text(tree)


def _has_foreign_names(tree: Node, text: str, known: Vocabulary) -> bool:
    """Whether text that parses names what the model lacks, and another notation has."""
    for node in walk(tree):
        if isinstance(node, Call) and node.fn not in (*_OURS, *known.functions):
            if our_function(node.fn) or node.fn in known.symbols or known.closed:
                return True
        elif isinstance(node, Name) and node.id not in known.symbols:
            derivative = node.id == "D" and node.index[1:] and not re.search(r"D\[\w+,\s*\d", text)
            mathematica = node.index and node.id.istitle() and our_function(node.id)
            if known.closed or derivative or mathematica:
                return True
    return False
