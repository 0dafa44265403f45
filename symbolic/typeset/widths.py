"""How wide TeX sets a formula in Computer Modern, in ems. The estimate errs on the wide side."""

import re
from collections.abc import Iterator
from functools import lru_cache

SCRIPT = 0.8

_WIDTHS = dict.fromkeys(("=", "<", ">", r"\le", r"\ge", r"\ne"), 1.34)
_WIDTHS |= dict.fromkeys(("+", "-", r"\times"), 1.23)
_WIDTHS |= dict.fromkeys("()[]ijlt", 0.42) | dict.fromkeys("0123456789/bcegorsz", 0.51)
_WIDTHS |= dict.fromkeys((r"\min", r"\max", r"\exp"), 2.05) | {r"\ln": 1.2}
_WIDTHS |= dict.fromkeys((r"\left", r"\right", r"\Bigl", r"\Bigr", r"\Big"), 0.45)
_WIDTHS |= {"m": 0.88, "w": 0.75, "M": 1.1, "W": 1.1, ",": 0.45, ".": 0.28, "'": 0.3}
_WIDTHS |= {r"\,": 0.17, r"\cdot": 0.73, r"\sqrt": 1.0, r"\quad": 1.0, r"\infty": 1.0}
_WIDTHS |= {r"\lim": 1.6, r"\int": 1.2, r"\to": 1.0}
_WEIGHTLESS = re.compile(r"\\(math[a-z]+|text|operatorname|bar|hat|tilde|check|dot|vec)$")


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    spaced = re.sub(r"\\text\{[^{}]*\}", lambda text: text[0].replace(" ", "i"), latex)
    return _group(iter(re.findall(r"\\[a-zA-Z]+|\\.|\S", spaced)))


def _group(tokens: Iterator[str]) -> float:
    """Up to the closing brace. A subscript and a superscript share their room."""
    total = scripts = 0.0
    for token in tokens:
        if token == "}":
            break
        if token in ("_", "^"):
            scripts = max(scripts, SCRIPT * _one(next(tokens), tokens) + 0.05)
        else:
            total, scripts = total + scripts + _one(token, tokens), 0.0
    return total + scripts


def _one(token: str, tokens: Iterator[str]) -> float:
    if token == "{":
        return _group(tokens)
    if token in (r"\frac", r"\tfrac"):
        return 0.24 + max(_one(next(tokens), tokens) for _ in range(2))
    if _WEIGHTLESS.match(token):
        return 0.0
    return _WIDTHS.get(token, 0.9 if token.lstrip("\\")[:1].isupper() else 0.62)
