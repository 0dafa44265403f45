"""The numbers behind a failure, as steps for a reader."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import arb

from numeric.certified.duals import Scalar, rational, sqrt
from propositions.exact.conjecture import FALSE, TRUE, Evidence, compare
from propositions.exact.points import MOMENTS, Point, Sizes
from symbolic.explain.steps import Step
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Num, Op, number
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

Words = list[str | Math]
_VERDICTS = {FALSE: " is false", TRUE: " is true"}


def by_name(point: Point, j: int) -> dict[str, str]:
    """The system as text, with q, μ and σ; or σ², where σ is not rational."""
    values = point.to_dict()
    if f"q[{j}]" in values:
        values["q"] = values[f"q[{j}]"]
    if point.sizes:
        mu, variance = point.sizes.moments
        sigma = sqrt(rational(variance))
        key, spread = ("sigma^2", variance) if isinstance(sigma, arb) else ("sigma", sigma)
        values |= {"mu": str(mu), key: str(spread)}
    return values


def system(question: Question, values: Mapping[str, Fraction], sizes: Sizes) -> Step:
    """`values` holds the stages too."""
    stages = [f"{key} = {x}" for key, x in values.items() if key in ("N", "j", "i")]
    single = values["N"] == 1
    parts: list[str | Math] = [stages[0]] if single else [*stages]
    for key, x in values.items():
        if key not in ("N", "j", "i"):
            node = Name(key.partition("[")[0]) if single else parse(key)
            parts.append(math(question, Op("==", (node, number(x)))))
    return Step(("Take ", *_listed(parts), f", with {_law(sizes)}." if sizes else "."))


def findings(question: Question, evidence: Sequence[Evidence]) -> list[Step]:
    steps = []
    for node, values, positions, sites in evidence:
        assert isinstance(node, Call | Op)
        digits, words = _digits_apart(values), Words()
        if isinstance(node, Op):
            pairs = zip(node.args, values, strict=True)
            sides = [_equal(question, side, x, digits) for side, x in pairs if not _plain(side)]
            verdict = _VERDICTS.get(compare(values[0] - values[1], node.op), " sits on a tie")
            words += ["Here ", *_listed(sides, " and "), ", so "] if sides else ["Here "]
            words += [math(question, node), verdict]
        else:
            f, x = node.args
            rows = sorted(zip(positions, values, sites, strict=True), key=lambda r: _middle(r[0]))
            for n, (position, value, site) in enumerate(rows):
                words += ["; at " if n else "At ", *_equal(question, x, position, 6)]
                if as_text(x) in MOMENTS:
                    words.append(f" ({_law(site.point.sizes)})")
                words += [", ", *_equal(question, f, value, digits)]
            words += [". So ", math(question, f), f" is not {node.fn} in ", math(question, x)]
        steps.append(Step((*words, ".")))
    return steps


def _plain(node: Node) -> bool:
    return isinstance(node, Num) or (isinstance(node, Op) and all(map(_plain, node.args)))


def _equal(question: Question, node: Node, value: Scalar, digits: int) -> Words:
    if not isinstance(value, arb) and len(str(value)) < 14:
        shown = f" = {as_text(number(Fraction(str(value))))}"
    else:
        shown = f" ≈ {_decimal(value, digits)}"
    return [math(question, node), shown.replace(" -", " −")]


def _middle(value: Scalar) -> Scalar:
    return value.mid() if isinstance(value, arb) else arb(value).mid()


def _decimal(value: Scalar, digits: int) -> str:
    ball = value if isinstance(value, arb) else arb(value)
    return "0" if ball.contains(0) else str(ball.str(digits, radius=False))


def _digits_apart(values: Sequence[Scalar]) -> int:
    """Enough digits to show that the values differ."""
    differ = any(value != values[0] for value in values)
    apart = (n for n in range(4, 40) if len({_decimal(value, n) for value in values}) > 1)
    return next(apart, 4) + 2 if differ else 6


def _law(sizes: Sizes) -> str:
    return ", ".join(f"P(Z = {x}) = {p}" for x, p in enumerate(sizes, 1) if p)


def _listed(parts: Sequence[str | Math | Words], between: str = ", ") -> Words:
    words = Words()
    for part in parts:
        if words:
            words.append(between)
        words += part if isinstance(part, list) else [part]
    return words
