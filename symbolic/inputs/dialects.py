"""How LaTeX, R, Python, Excel and Mathematica write what the claim language has words for."""

import re

from symbolic.language.names import GREEK

# The name of a function, in lower case and without its module, and ours for it.
_FUNCTIONS = {
    "d": "diff deriv derivative",
    "Phi": "pnorm normcdf normsdist norm.cdf ndtr",
    "phi": "dnorm normpdf norm.pdf",
    "Phi_inv": "qnorm norminv normsinv norm.s.inv norm.ppf ndtri probit phiinv invphi",
    "lambertw": "lambertw productlog",
    "log": "log ln",
    "max": "max maximum pmax",
    "min": "min minimum pmin",
    "integral": "integrate",
    **{name: name for name in ("sqrt", "exp", "abs", "erf", "erfc", "pow")},
}
_OURS = {theirs: ours for ours, names in _FUNCTIONS.items() for theirs in names.split()}
_MODULE = re.compile(r"^((np|numpy|math|sp|sympy|scipy|stats|special)\.)+")

OPERATORS = {"&&": "and", "&": "and", "∧": "and", "||": "or", "∨": "or", "¬": "not", "!": "not"}
OPERATORS |= {"⇒": "implies", "⟹": "implies", "⇔": "iff", "⟺": "iff", "<=>": "iff"}
OPERATORS |= {"≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "~=": "!=", "<>": "!="}
OPERATORS |= {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/", "**": "^"}

_MACROS = {"cdot": "*", "times": "*", "sqrt": "√", "partial": "∂", "infty": "inf", "neg": "¬"}
_MACROS |= {"le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥"}
_MACROS |= {"ne": "≠", "neq": "≠", "lt": "<", "gt": ">", "land": "∧", "wedge": "∧", "lor": "∨"}
_MACROS |= {"implies": "⇒", "Rightarrow": "⇒", "iff": "⇔", "lvert": "|", "rvert": "|", "vee": "∨"}
_MACROS |= {name: name for name in ("ln", "log", "exp", "min", "max")}
_MACROS |= GREEK | {"varepsilon": "ε", "varphi": "φ", "vartheta": "θ"}
_MACROS |= {"frac": "⁄", "dfrac": "⁄", "tfrac": "⁄"}
_SPACING = re.compile(r"\$|\\[,;:! ()\[\]]|\\(left|right|[bB]igg?[lr]?|q?quad|displaystyle)\b")


def our_function(name: str) -> str | None:
    return _OURS.get(_MODULE.sub("", name.lower()))


def is_latex(text: str) -> bool:
    return "\\" in text or "$" in text


def without_macros(latex: str) -> str:
    """LaTeX in the letters that we print. `⁄` stands for \\frac, and an unknown macro stays."""
    text = _SPACING.sub(" ", latex).replace(r"\{", "(").replace(r"\}", ")")
    text = re.sub(r"\\(?:text|mathrm|mathit|operatorname)\s*\{([^{}]*)\}", r"\1", text)
    text = re.sub(r"\\sqrt\s*\[(\w+)\]\s*(\{[^{}]*\})", r"(\2^(1/\1))", text)
    text = re.sub(r"\\([a-zA-Z]+)(?=(.?))", _macro, text)
    text = re.sub(r"⁄\s*\{\s*(∂[^{}]*)\}\s*\{\s*(∂[^{}]*)\}", r"(\1/\2)", text)
    text = re.sub(r"⁄\s*(\d)\s*(\d)", r"⁄{\1}{\2}", text)
    return re.sub(r"(?<![a-zA-Z_])e\^\{", "exp{", text)


def _macro(found: re.Match[str]) -> str:
    name, following = found.groups()
    if name not in _MACROS:
        return found[0]
    before = "" if found.string.endswith(("_", "_{"), 0, found.start()) else " "
    return before + _MACROS[name] + ("" if following in "_^'({}" else " ")
