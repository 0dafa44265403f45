"""Why a claim of the paper may fail, and which claims say in its place what is true.

No verdict is recorded here. An audit shows a cause only for the claims that it has itself refuted,
and only if it has not refuted their restatements too.
"""

from collections.abc import Mapping
from dataclasses import dataclass

# By weight.
KINDS = {
    "error": "Errors",
    "hypothesis": "Missing hypotheses",
    "misprint": "Misprints",
    "regime": "Cases outside the paper's regime",
    "reading": "A matter of reading",
    "approximation": "Misses of the normal approximation",
}


@dataclass(frozen=True, eq=False)
class Cause:
    """`claims` maps each id to those that restate it. With none, its repair restates it."""

    id: str
    kind: str
    title: str
    explanation: str
    claims: Mapping[str, tuple[str, ...]]


def _with(ending: str, *ids: str) -> dict[str, tuple[str, ...]]:
    return {id: (f"{id}-{ending}",) for id in ids}


_CLOSED = ("r_minus", "r_plus", "r_closed")

CAUSES = (
    Cause(
        "half",
        "error",
        "A factor ½ is missing in Proposition 2(1) and in (14)",
        "Without randomness a batch q costs qhω/2. The lower bounds use qhω, and so exceed the "
        "optimal cost when q is large. With the half they hold, and so do the upper bounds, which "
        "become tighter.",
        {f"{n}/lower": (f"{n}/lower-corrected", f"{n}/upper-corrected") for n in ("2.1", "14")},
    ),
    Cause(
        "kink",
        "error",
        "The lower cost bound of Proposition 8(2) has a kink",
        "It is the larger of two terms. So it is convex in q, not linear, and the kink keeps it "
        "from being concave in the lead time.",
        {**_with("corrected", "8.2/cost_lower/linear-q"), "8.2/cost_lower/concave-L": ()},
    ),
    Cause(
        "remark",
        "error",
        "The remark after Proposition 8 gives the optimal cost shapes that it lacks",
        "The paper reports from its numerical study that the optimum shares the properties of the "
        "bounds. The cost is curved in q. Its concavity in the lead time is broken by the "
        "whole steps in which the optimal policy moves.",
        {
            f"8.remark/cost_star/{shape}-{x}": (
                f"8.remark/cost_star/{shape}-{x}-normal",
                f"8.remark/cost_star/increasing-{x}",
            )
            for shape, x in (("linear", "q"), ("concave", "L"))
        },
    ),
    Cause(
        "critical-ratio",
        "hypothesis",
        "The upper bound on the reorder point needs b ≥ h, that is ω ≥ ½",
        "Below that ratio the safety factor is negative: the formula is no upper bound "
        "(Proposition 1, Corollaries 6 and 11), and it falls as σ rises (Proposition 13).",
        _with(
            "half",
            *("1.1/upper", "1.2/upper", "6/upper", "11/upper"),
            *("13.1/r_plus/sigma", "13.2/r_plus/sigma"),
        ),
    ),
    Cause(
        "fixed-cost",
        "hypothesis",
        "The reorder bounds of Proposition 13(2) rise with μ only if k is not too large",
        "Larger customers raise the batch as well as the mean demand, and a larger batch lowers "
        "the reorder point. At a large fixed cost the second effect wins.",
        {"13.2/r_plus/mu": (), "13.2/r_minus/mu": ()},
    ),
    Cause(
        "threshold",
        "misprint",
        "A sign is wrong in the threshold after Proposition 1",
        "The threshold for q has z − φ(z)/ω where it needs z + φ(z)/ω.",
        _with("corrected", "1.note/threshold"),
    ),
    Cause(
        "example",
        "misprint",
        "The example of §4.1 prints k = 20, but its figures are those of k = 5",
        "Its three policies come out with the smaller fixed cost, and the point that it makes "
        "stands.",
        {"example-4.1/k20": ("example-4.1/k5",)},
    ),
    Cause(
        "small-demand",
        "regime",
        "With little demand, the reorder bounds can fall in the lead time and in μ",
        "Propositions 12(4)(b) and 13 say that they rise. The paper offers its closed forms for "
        "large lead-time demand, and there they do.",
        _with(
            "large",
            *(f"{part}/{f}" for part in ("12.4b", "13.2/12.4b") for f in _CLOSED),
            *(f"13.1/{f}/mu" for f in ("r_minus", "r_plus", "r_minus_improved")),
        ),
    ),
    Cause(
        "improved",
        "reading",
        "In Proposition 13(1) the lower bound falls in σ, but not its improved form",
        "The paper uses one symbol for the bound of Corollary 6 and for the improved bound of "
        "§3.3. The claim is true of the first.",
        {"13.1/r_minus_improved/sigma": ("13.1/r_minus/sigma",)},
    ),
    Cause(
        "normal",
        "approximation",
        "The closed forms can miss the discrete optimum, as the paper allows",
        "They are made for normal demand, under which they hold. The remark in §5 says that they "
        "need not bound the discrete optimum, so these are not errors.",
        {
            "6/lower-discrete": ("6/lower",),
            "6/upper-discrete": ("6/upper-half",),
            "6/upper-compound": ("6/upper-half",),
            "11/lower-discrete": ("11/lower",),
            "11/upper-discrete": ("11/upper-half",),
            "14/upper-discrete": ("14/upper",),
            "14/lower-corrected-discrete": ("14/lower-corrected",),
            "14/upper-corrected-discrete": ("14/upper-corrected",),
            "16/lower-discrete": ("16/lower",),
        },
    ),
)
