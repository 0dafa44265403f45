"""Propositions 7, 8, 12 and 13 of Shang and Song (2007), and the remarks under (16), as claims.

Here j is the stage whose policy is in question and i the stage whose parameter moves; Proposition 7
has the two letters the other way round. "Increases" is read weakly, as the paper uses it.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from propositions.claim import Claim
from propositions.model import Model

UP, DOWN, SAME = "increasing", "decreasing", "constant"

_READINGS = {
    "r_minus_improved": "with the improved lower bound of §3.3 for r^l_{j-}",
    "r_closed_improved": "with the improved lower bound, as in the study of §3.4",
    "r_closed": "r^c before rounding, which keeps the direction of a change",
    "q_d_u": "q^c is q_d^u rounded up, which keeps the direction of a change",
    "cost_l": "C^l_N(r^u_N) is the optimal cost of the lower-bounding system",
    "cost_u": "C^u_N(r^l_N) is the optimal cost of the upper-bounding system",
}
_IMPROVED = "b > h[1,N]"  # the hypothesis of the improved lower bound in §3.3
_LOST_VERB = "the scan has lost the last verb, and “increase” is taken from the text that follows"
_RANKED = "a larger cost reduction is a strictly larger derivative, between neighbouring stages"
_CLOSED_COSTS = "with the closed forms (14) for the cost bounds"
_SIZES = {
    "mu": "a rise in μ is read as sizes that grow in the stochastic order",
    "sigma": "a rise in σ is read as sizes that grow in the convex order",
}
_DISCRETE, _DISCRETE_COSTS = "r_l r_u r_a", "cost_l cost_u"
_CLOSED, _CLOSED_COST_BOUNDS = "r_minus r_plus r_closed", "cost_lower cost_upper"


@cache
def _model(kind: str, demand: str, *assumed: str) -> Model:
    return Model(kind=kind, demand=demand, assume=assumed)


def _claim(
    part: str, f: str, detail: str, text: str, model: str, given: str = "", reading: str = ""
) -> Claim:
    number = part.split(".")[0]
    source = "Remarks under (16)" if number == "16" else f"Proposition {number}"
    readings = "; ".join(filter(None, (_READINGS.get(f), reading)))
    assumed = (given, _IMPROVED if f.endswith("_improved") else "")
    about = _model(model, "poisson", *filter(None, assumed))
    return Claim("/".join(filter(None, (part, f, detail))), text, about, source, readings)


def _each(
    part: str,
    model: str,
    forms: str,
    shape: str,
    x: str,
    detail: str = "",
    given: str = "",
    reading: str = "",
) -> list[Claim]:
    return [
        _claim(part, f, detail, f"{shape}({f}, {x})", model, given, reading) for f in forms.split()
    ]


def _rankings(
    part: str, model: str, forms: str, letters: str, reading: str = ""
) -> Iterator[Claim]:
    """A cut saves more in lead time downstream, and in holding cost upstream, stage by stage."""
    readings = "; ".join(filter(None, (_RANKED, reading)))
    for f in forms.split():
        for x in letters:
            text = f"d({f}, {x}[i]) {'>' if x == 'L' else '<'} d({f}, {x}[i+1])"
            yield _claim(part, f, f"{x}-ranking", text, model, reading=readings)


def _proposition_7() -> Iterator[Claim]:
    for x in ("b", "lam"):
        yield from _each("7.1", "R", _DISCRETE, UP, x, x)
    yield from _each("7.2", "R", _DISCRETE, UP, "h[i]", "above", "i > j")
    yield from _each("7.2", "R", "r_l r_a", DOWN, "h[i]", "own-or-below", "i <= j")
    yield from _each("7.2", "R", "r_u", DOWN, "h[i]", "own", "i == j")
    yield from _each("7.2", "R", "r_u", SAME, "h[i]", "below", "i < j")
    yield from _each("7.3", "R", _DISCRETE, UP, "L[i]", "own-or-below", "i <= j")
    yield from _each("7.3", "R", _DISCRETE, SAME, "L[i]", "above", "i > j")
    for x in ("h[i]", "b", "L[i]", "lam"):
        yield from _each("7.4", "R", _DISCRETE_COSTS, UP, x, x.removesuffix("[i]"))
    yield from _rankings("7.5", "R", _DISCRETE_COSTS, "Lh")
    yield from _rankings("7.5", "R", _CLOSED_COST_BOUNDS, "Lh", _CLOSED_COSTS)


def _proposition_8() -> Iterator[Claim]:
    yield from _each("8.1", "R", f"{_CLOSED} r_minus_improved r_closed_improved", DOWN, "q")
    batch = "q is q_N, a fixed multiple of q_1"
    lead = "L̃_N grows through the lead time of any one stage"
    for shape, x, reading in (
        ("linear", "q", batch),
        (UP, "q", batch),
        ("concave", "L[i]", lead),
        (UP, "L[i]", lead),
    ):
        yield from _each("8.2", "R", _CLOSED_COST_BOUNDS, shape, x, f"{shape}-{x[0]}", "", reading)


def _remark_on_8() -> Iterator[Claim]:
    """The paper reports, from its numerical study, that the exact optimum behaves alike."""
    reading = "the paper offers this as a numerical observation; all batches move with q_1"
    claims = _each("8.remark", "R", "r_star", DOWN, "q", reading=reading)
    for shape, x in (("linear", "q"), (UP, "q"), ("concave", "L[i]"), (UP, "L[i]")):
        claims += _each("8.remark", "R", "cost_star", shape, x, f"{shape}-{x[0]}", "", reading)
    return (replace(claim, source="Remark after Proposition 8") for claim in claims)


def _proposition_12() -> Iterator[Claim]:
    yield from _each("12.1a", "RQ", "q_d_u r_plus", SAME, "h[i]", given="i < N")
    yield from _each("12.1a", "RQ", "r_minus r_closed", DOWN, "h[i]", given="i < N")
    yield from _each("12.1b", "RQ", f"q_d_u {_CLOSED}", DOWN, "h[N]")
    yield from _each("12.2", "RQ", "q_d_u", DOWN, "b")
    yield from _each("12.2", "RQ", _CLOSED, UP, "b", reading=_LOST_VERB)
    yield from _each("12.3", "RQ", "q_d_u", UP, "k")
    yield from _each("12.3", "RQ", _CLOSED, DOWN, "k")
    shifted = "moving lead time from one stage to another changes nothing"
    for f in ("r_minus", "r_plus"):
        yield _claim("12.4a", f, "", f"d({f}, L[i]) == d({f}, L[N])", "RQ", reading=shifted)
    yield from _each("12.4b", "RQ", "q_d_u", SAME, "L[1,N]")
    yield from _each("12.4b", "RQ", _CLOSED, UP, "L[1,N]")


def _remarks() -> Iterator[Claim]:
    for x in ("h[i]", "b", "L[i]", "k", "lam"):
        yield from _each("16.remarks", "RQ", _CLOSED_COST_BOUNDS, UP, x, x.removesuffix("[i]"))
    yield from _rankings("16.remarks", "RQ", _CLOSED_COST_BOUNDS, "L")


def _proposition_13() -> Iterator[Claim]:
    def inherited(part: str, claims: Iterator[Claim]) -> Iterator[Claim]:
        return (replace(c, id=f"{part}/{c.id}", source="Proposition 13") for c in claims)

    yield from inherited("13.1", _proposition_7())
    yield from _each("13.1", "R", f"r_l r_u {_DISCRETE_COSTS}", UP, "mu", "mu", "", _SIZES["mu"])
    yield from _each("13.1", "R", "r_minus r_minus_improved r_plus", UP, "mu", "mu")
    yield from _each("13.1", "R", _DISCRETE_COSTS, UP, "sigma", "sigma", "", _SIZES["sigma"])
    yield from _each("13.1", "R", "r_plus", UP, "sigma", "sigma")
    yield from _each("13.1", "R", "r_minus r_minus_improved", DOWN, "sigma", "sigma")
    for x in _SIZES:
        yield from _each("13.1", "R", _CLOSED_COST_BOUNDS, UP, x, x, "", _CLOSED_COSTS)
    yield from inherited("13.2", _proposition_12())
    yield from _each("13.2", "RQ", f"q_d_u r_minus r_plus {_CLOSED_COST_BOUNDS}", UP, "mu", "mu")
    yield from _each("13.2", "RQ", f"r_plus {_CLOSED_COST_BOUNDS}", UP, "sigma", "sigma")
    yield from _each("13.2", "RQ", "r_minus", DOWN, "sigma", "sigma")


_STATED = {
    claim.id: claim
    for claim in (
        *_proposition_7(),
        *_proposition_8(),
        *_remark_on_8(),
        *_proposition_12(),
        *(
            replace(c, model=_model(c.model.kind, "compound", *c.model.assume))
            for c in _proposition_13()
        ),
        *_remarks(),
    )
}


def _variant(of: str, ending: str, *given: str, statement: str = "") -> Claim:
    """Our own claim: one of the paper's with more hypotheses, or with another statement."""
    claim = _STATED[of]
    changed = replace(claim, id=f"{of}-{ending}", model=claim.model.assuming(*given), variant=True)
    return replace(changed, statement=statement, reading="") if statement else changed


def _variants() -> Iterator[Claim]:
    yield _variant("8.2/cost_lower/linear-q", "corrected", statement="convex(cost_lower, q)")
    for of, statement in (
        ("linear-q", "convex(cost_normal, q)"),
        ("concave-L", "concave(cost_normal, L)"),
    ):
        normal = _variant(f"8.remark/cost_star/{of}", "normal", statement=statement)
        yield replace(normal, model=replace(normal.model, stages=1))
    # The paper's regime: backorders cost more than stock, and mean demand exceeds its deviation.
    dear, customers = "b >= h[1,N]", "lam*L[1,j] >= 1"
    for f in _CLOSED.split():
        yield _variant(f"12.4b/{f}", "large", dear, "lam*L[1,N] >= 1")
        yield _variant(f"13.2/12.4b/{f}", "large", dear, "lam*L[1,N] >= 1 + sigma^2/mu^2")
    for f in ("r_minus", "r_plus"):
        yield _variant(f"13.1/{f}/mu", "large", dear, customers)
    yield _variant("13.1/r_minus_improved/mu", "large", customers)
    for part in ("13.1", "13.2"):
        yield _variant(f"{part}/r_plus/sigma", "half", "omega_u >= 1/2")


CLAIMS = (*_STATED.values(), *_variants())
