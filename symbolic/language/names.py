"""Which names are one symbol, and which LaTeX names are allowed."""

import re
import unicodedata
from functools import lru_cache

from symbolic.language.errors import ClaimError

_LOWER = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau"
_LOWER += " upsilon phi chi psi omega"
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = dict(zip(f"{_LOWER} {_UPPER}".split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
SPELLED = {letter: word for word, letter in GREEK.items()} | {"lam": "lambda"}
_ACCENTS = "bar hat tilde dot ddot vec check overline underline widehat widetilde"
_OTHERS = "mathrm mathit mathbf mathsf mathcal text ast star prime ell min max infty circ dagger"
_OTHERS += " varepsilon vartheta varphi varrho"
_WITH_ARGUMENT = re.compile(rf"\\({_ACCENTS.replace(' ', '|')}|math[a-z]+|text)$")
# What TeX cannot set, or not beside another symbol: a script with nothing before it, a prime that
# is a second superscript, an operator as a bare argument, and anything but words in \text.
_UNSET = re.compile(
    r"^\s*['_^]|\^\^|'\s*_(\{[^{}]*\}|\\?\w+|.)\s*['^]|(?:[_^]|\\[a-z]+)\s*\\(min|max)"
    r"|\\text(?!\s*\{[a-zA-Z0-9 ,()+-]*\})"
)
_MACROS = {*GREEK, *_ACCENTS.split(), *_OTHERS.split()}


def check_latex(name: str, latex: str) -> None:
    """A user's LaTeX name may hold letters, scripts, accents and Greek, and nothing that acts."""
    tokens = re.findall(r"\\[a-zA-Z]+|\S", latex)
    for token in tokens:
        if token[1:] not in _MACROS and not re.fullmatch(r"[a-zA-Z0-9_^{}*'+\-,()]", token):
            raise ClaimError(f"latex: {name} may not use {token}; a name is letters and accents")
    if not tokens or len(latex) > 100 or _UNSET.search(latex) or not _well_formed(tokens):
        raise ClaimError(f"latex: the name of {name} is not one well-formed LaTeX symbol")


def _well_formed(tokens: list[str]) -> bool:
    """Braces match, each script or accent has its argument, and no script comes twice."""
    scripts: list[set[str]] = [set()]
    awaiting = None
    for token in tokens:
        worded = awaiting in ("_", "^") and token in (r"\text", r"\mathrm", r"\mathit")
        if awaiting and not worded and (token in "_^}'" or _WITH_ARGUMENT.match(token)):
            return False
        if token in "_^'":
            kind = "^" if token == "'" else token
            if kind in scripts[-1]:
                return False
            scripts[-1].add(token)
        elif token != "}" and not awaiting:
            scripts[-1] = set()
        if token == "{":
            scripts.append(set())
        elif token == "}":
            scripts.pop()
        if not scripts:
            return False
        awaiting = token if token in "_^" or _WITH_ARGUMENT.match(token) else None
    return len(scripts) == 1 and not awaiting


@lru_cache(maxsize=1024)
def printed(name: str) -> str:
    """The name with its Greek as letters. Two names that agree in this are one symbol."""

    def letter(part: re.Match[str]) -> str:
        return GREEK.get(SPELLED.get(part[0], part[0]), part[0])

    return re.sub(r"[^\W\d_]+", letter, unicodedata.normalize("NFKC", name))
