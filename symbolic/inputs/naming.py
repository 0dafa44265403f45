"""Our names for a user's SymPy symbols and functions, and the way back to theirs."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.functions import Expr
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.names import printed
from symbolic.language.parse import BUILT_IN, parse
from symbolic.language.tree import Call, Name
from symbolic.language.unparse import as_text

_FONT = re.compile(r"\\(math[a-z]+|text[a-z]*|boldsymbol|operatorname)\b")
_ACCENT = re.compile(r"\\([a-z]+)\s*\{([^{}]+)\}")
_MARKS = {"*": "star", "\\ast": "star", "'": "prime", "′": "prime", "+": "plus", "-": "minus"}


class Naming:
    """`originals` maps each of our names to the user's object. A function's name ends in "()"."""

    def __init__(self, originals: Mapping[str, Any]) -> None:
        self.originals = dict(originals)
        self._names = {original: name for name, original in originals.items()}

    def knows(self, original: Any) -> bool:
        return original in self._names

    def symbol(self, x: Expr, plain: bool = False) -> str:
        """An `Indexed` keeps a whole-number index, unless it must have a `plain` name."""
        if x not in self._names:
            if isinstance(x, sp.Indexed):
                self._check_apart(x)
            self._add(x, _wanted(x, plain), "")
        return self._names[x]

    def function(self, f: Any) -> str:
        """A user's phi, loss or d is theirs, and so gets another name than our built-in."""
        if f not in self._names:
            name = plain_name(f.__name__)
            call = parse(f"{name}(x)")
            assert isinstance(call, Call)
            taken = call.fn != name or name in BUILT_IN
            self._add(f, f"{name}_" if taken else name, "()")
        return self._names[f].removesuffix("()")

    def bound(self, x: Expr) -> str:
        """A name for a variable of integration, which takes none from a free symbol."""
        return self._names.get(x) or self._unused(plain_name(x.name), "")

    def _add(self, original: Any, name: str, ending: str) -> None:
        rival = self.originals.get(name + ending)
        dummy = isinstance(rival, sp.Dummy) or isinstance(original, sp.Dummy)
        if rival is not None and str(rival) == str(original) and not dummy:
            kind = "functions" if ending else "symbols"
            raise ClaimError(
                f"two different SymPy {kind} have the same name, {original}: "
                "make both with the same assumptions"
            )
        name = self._unused(name, ending) + ending
        self.originals[name], self._names[original] = original, name

    def _unused(self, name: str, ending: str) -> str:
        while name + ending in self.originals:
            name = plain_name(name) + "_"
        return name

    def _check_apart(self, x: Expr) -> None:
        for other in self._names:
            if isinstance(other, sp.Indexed) and other.base == x.base and other.rank == x.rank:
                gaps = (a - b for a, b in zip(x.indices, other.indices, strict=True))
                if not any(gap.is_nonzero for gap in gaps):
                    raise ClaimError(
                        f"{other} and {x} may be the same entry: give their indices numbers"
                    )


def _wanted(x: Expr, plain: bool) -> str:
    if isinstance(x, AppliedUndef):
        return plain_name(x.func.__name__)
    if isinstance(x, sp.Indexed):
        if not plain and all(n.is_Integer and n >= 0 for n in x.indices):
            return f"{plain_name(str(x.base))}[{','.join(map(str, x.indices))}]"
        return plain_name("_".join(map(str, (x.base, *x.indices))))
    return _as_name(x.name) or plain_name(x.name)


def plain_name(text: str) -> str:
    r"""k^* as k_star, c_{u} as c_u, \bar{x} as x_bar, and p' as p_prime."""
    name = _ACCENT.sub(r"\2_\1", _FONT.sub("", text))
    for mark, word in _MARKS.items():
        name = name.replace(mark, f"_{word}_")
    if not text.isidentifier():
        name = "_".join(re.findall(r"[^\W_²³]+", name))
    for candidate in (name, f"{name}_", f"x_{name}"):
        if found := _as_name(candidate):
            return found
    raise ClaimError(f"the symbol {quoted(text)} needs a plain name, such as c_u")


def _as_name(text: str) -> str | None:
    try:
        node = parse(text)
    except ClaimError:
        return None
    return (
        as_text(node)
        if isinstance(node, Name) and text[0] not in "(+" and "." not in text
        else None
    )


def in_users_terms(expr: Expr, originals: Mapping[str, Any]) -> Expr:
    """An expression of ours with the user's own symbols and functions."""
    by_letter = {printed(name): original for name, original in originals.items()}
    theirs = {
        x: originals.get(x.name, by_letter.get(printed(x.name), x))
        for x in expr.free_symbols
        if not isinstance(x, sp.Dummy)
    }
    for f in {applied.func for applied in expr.atoms(AppliedUndef)}:
        expr = expr.replace(f, originals.get(f"{f.__name__}()", f))
    return expr.xreplace(theirs)
