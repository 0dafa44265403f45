"""The bounds of Shang and Song (2007) as claims: all that the paper says outside its statics.

A closed form is a statement about normal demand, so each is held twice: against the normal
optimum, and against the discrete one, which the normal law only approximates.
"""

from dataclasses import replace

from propositions.claim import Claim
from propositions.model import Model

R, RQ = Model(kind="R"), Model(kind="RQ")
R1, RQ1 = replace(R, stages=1), replace(RQ, stages=1)
R_SIZES = replace(R, demand="compound")

_NORMAL = "normal demand, with real r and q"
_BOUNDING = "normal demand, in the single-stage system that bounds the stage"
_DISCRETE = "against the discrete optimum, which normal demand only approximates"
_HALVED = "with the deterministic cost of a batch halved"
_SIZES = "carried over to compound Poisson demand, as §5 says"
_HALF = "omega_u >= 1/2"
_DISCRETE_HALF = f"{_DISCRETE}; with the hypothesis that the bound needs under normal demand"

_SECOND = "mean - (1 - omega)*q - c_s/b >= s - q/2"
_PRINTED = "q/sqrt(variance) >= (z - phi(z)/omega)/(omega - 1/2)"
_CORRECTED = "q/sqrt(variance) >= (z + phi(z)/omega)/(omega - 1/2)"

_EXAMPLE = replace(RQ, stages=4).assuming(
    *(f"L[{n}] == 0.25" for n in (1, 2, 3, 4)),
    *(f"h[{n}] == 0.25" for n in (1, 2, 3)),
    *("h[4] == 2.5", "b == 9", "lam == 16"),
)
_PAIRS = "r_star == 13 and q_star == 12 and r_l == 13 and q_l == 11 and r_u == 14 and q_u == 11"
_STEP = "C_bar_l(y + 1) - C_bar_l(y) <= C_bar(y + 1) - C_bar(y) <= C_bar_u(y + 1) - C_bar_u(y)"
_EQUAL = "C_l(y) == C(y) == C_u(y) and G_l(y) == G(y) == G_u(y) and r_l == r_star == r_u"

_Row = tuple[str, str, Model, str]
# The endings of the ids of our own variants.
_OURS = ("-half", "-corrected", "-corrected-discrete", "/k5")
_SOURCES: dict[str, list[_Row]] = {
    "Proposition 1": [
        ("1.1/lower", "r_minus <= r_normal", R1, _NORMAL),
        ("1.1/upper", "r_normal <= r_plus", R1, _NORMAL),
        ("1.1/upper-half", "r_normal <= r_plus", R1.assuming(_HALF), _NORMAL),
        ("1.2/lower", "r_minus <= r_normal", RQ1, _NORMAL),
        ("1.2/upper", "r_normal <= r_plus", RQ1, _NORMAL),
        ("1.2/upper-half", "r_normal <= r_plus", RQ1.assuming(_HALF), _NORMAL),
        ("1.note/improved", "r_minus_improved <= r_normal", R1.assuming("b > h[1]"), _NORMAL),
        ("1.note/threshold", _SECOND, R1.assuming("b > h", _PRINTED), "as printed"),
        ("1.note/threshold-corrected", _SECOND, R1.assuming("b > h", _CORRECTED), "with + φ/ω"),
    ],
    "Proposition 2": [
        ("2.1/lower", "max(c_s, q*h*omega) <= cost_normal", R1, _NORMAL),
        ("2.1/upper", "cost_normal <= q*h*omega + c_s", R1, _NORMAL),
        ("2.1/lower-corrected", "max(c_s, q*h*omega/2) <= cost_normal", R1, _HALVED),
        ("2.1/upper-corrected", "cost_normal <= q*h*omega/2 + c_s", R1, _HALVED),
        ("2.2/lower", "sqrt(c_d^2 + c_s^2) <= cost_normal", RQ1, _NORMAL),
        ("2.2/upper", "cost_normal <= sqrt(c_d^2 + b*h*variance)", RQ1, _NORMAL),
    ],
    "Proposition 3": [("3/decomposition", "C(y) == G(y) + tau", R.assuming("j >= 2"), "")],
    "Theorem 4": [
        ("4.1/curves", "C_l(y) <= C(y) <= C_u(y)", R, ""),
        ("4.2/curves", "G_l(y) <= G(y) <= G_u(y)", R, ""),
        ("4.3/sums", "C_bar_l(y) <= C_bar(y) <= C_bar_u(y)", R, ""),
        ("4.4/differences", _STEP, R, "with the exact difference in the middle, as in the proof"),
        ("4.5/lower", "r_l <= r_star", R, ""),
        ("4.5/upper", "r_star <= r_u", R, ""),
        ("4.5/compound", "r_l <= r_star <= r_u", R_SIZES, _SIZES),
        ("4/first-stage", _EQUAL, replace(R, stage=1), ""),
    ],
    "Proposition 5": [
        ("5/lower", "cost_l <= cost_star", R, ""),
        ("5/upper", "cost_star <= cost_u", R, ""),
        ("5/compound", "cost_l <= cost_star <= cost_u", R_SIZES, _SIZES),
    ],
    "Corollary 6": [
        ("6/lower", "r_minus <= r_normal_l", R, _BOUNDING),
        ("6/upper", "r_normal_u <= r_plus", R, _BOUNDING),
        ("6/upper-half", "r_normal_u <= r_plus", R.assuming(_HALF), _BOUNDING),
        ("6/improved", "r_minus_improved <= r_normal_l", R.assuming("b > h[1,N]"), _BOUNDING),
        ("6/lower-discrete", "r_minus <= r_star", R, _DISCRETE),
        ("6/upper-discrete", "r_star <= r_plus", R.assuming(_HALF), _DISCRETE_HALF),
        ("6/upper-compound", "r_star <= r_plus", R_SIZES.assuming(_HALF), _DISCRETE_HALF),
    ],
    "Theorem 9": [
        ("9.1/lower", "r_l <= r_star", RQ, ""),
        ("9.1/upper", "r_star <= r_u", RQ, ""),
        ("9.2/lower", "r_l + q_l <= r_star + q_star", RQ, ""),
        ("9.2/upper", "r_star + q_star <= r_u + q_u", RQ, ""),
    ],
    "Proposition 10": [
        ("10/lower", "cost_l <= cost_star", RQ, ""),
        ("10/upper", "cost_star <= cost_u", RQ, ""),
    ],
    "Corollary 11": [
        ("11/lower", "r_minus <= r_normal_l", RQ, _BOUNDING),
        ("11/upper", "r_normal_u <= r_plus", RQ, _BOUNDING),
        ("11/upper-half", "r_normal_u <= r_plus", RQ.assuming(_HALF), _BOUNDING),
        ("11/lower-discrete", "r_minus <= r_star", RQ, _DISCRETE),
        ("11/upper-discrete", "r_star <= r_plus", RQ.assuming(_HALF), _DISCRETE_HALF),
    ],
    "Inequality (14)": [
        ("14/lower", "cost_lower <= cost_star", R, "as printed"),
        ("14/upper", "cost_normal_u <= cost_upper", R, _BOUNDING),
        ("14/lower-corrected", "cost_lower_corrected <= cost_normal_l", R, _HALVED),
        ("14/upper-corrected", "cost_normal_u <= cost_upper_corrected", R, _HALVED),
        ("14/upper-discrete", "cost_star <= cost_upper", R, _DISCRETE),
        ("14/lower-corrected-discrete", "cost_lower_corrected <= cost_star", R, _DISCRETE),
        ("14/upper-corrected-discrete", "cost_star <= cost_upper_corrected", R, _DISCRETE),
    ],
    "Inequality (16)": [
        ("16/lower", "cost_lower <= cost_normal_l", RQ, _BOUNDING),
        ("16/upper", "cost_normal_u <= cost_upper", RQ, _BOUNDING),
        ("16/lower-discrete", "cost_lower <= cost_star", RQ, _DISCRETE),
        ("16/upper-discrete", "cost_star <= cost_upper", RQ, _DISCRETE),
    ],
    "Example of §4.1": [
        ("example-4.1/k20", _PAIRS, _EXAMPLE.assuming("k == 20"), "as printed"),
        ("example-4.1/k5", _PAIRS, _EXAMPLE.assuming("k == 5"), "with k = 5 in place of 20"),
    ],
}

CLAIMS: tuple[Claim, ...] = tuple(
    Claim(id, statement, model, source, reading, reading.startswith(_DISCRETE), id.endswith(_OURS))
    for source, rows in _SOURCES.items()
    for id, statement, model, reading in rows
)
