"""The laws of the discrete bounds, as lemmas for a reader."""

from symbolic.explain.steps import Step, sentence
from symbolic.language.parse import parse
from symbolic.serial.notation import STEPWISE
from symbolic.typeset.formulas import Math
from symbolic.typeset.notation import Notation


def said(text: str) -> Step:
    """Formulas stand between dollar signs."""
    parts = text.split("$")
    formulas = (Math(parse(part), Notation(STEPWISE)) for part in parts[1::2])
    return sentence("{}".join(parts[::2]), *formulas)


_REORDER_POINT = (
    "Let $reorder_point(omega, m, q)$ be the optimal reorder point of a single stage with critical "
    "ratio $omega$ and batch $q$, at which $m$ customers arrive in a lead time on average. It "
    "increases in $omega$ and $m$, and decreases in $q$. Under compound demand it also increases "
    "in $mu$, if a rise in $mu$ makes the sizes stochastically larger.",
    "By (13) it is the least $y$ at which the average of $Pr(D <= y + x)$ over $q$ consecutive "
    "values of $x$ reaches $omega$, where $D$ is the lead-time demand. That average increases in "
    "$y$, and in $q$, since each further term is the largest. It decreases when $D$ becomes "
    "stochastically larger, as it does with $m$ or $mu$.",
)
_BEST_COST = (
    "Let $best_cost(h, b, m, q)$ be the optimal cost of a single stage with holding cost $h$, "
    "backorder cost $b$ and batch $q$, at which $m$ customers arrive in a lead time on average. It "
    "increases in each argument. Under compound demand it also increases in $mu$ and $sigma$, if "
    "they make the sizes larger in the stochastic order and in the convex order respectively.",
    "The cost of every policy increases in $h$ and $b$. The optimal cost is the mean of the $q$ "
    "smallest values of the convex newsvendor cost $G$, so it increases in $q$. More customers add "
    "an independent whole number to demand; if that number were known, the policy could shift by "
    "it at no cost, so the cost cannot fall. Sizes that are larger in the convex order raise $G$. "
    "Moving a little of their law from $z$ up to $w$ changes the cost $C(y)$ of reorder point $y$ "
    "by a multiple of $C(y - w) - C(y - z)$. Since $C$ is convex, that is not negative at its "
    "minimum.",
)

# Each function's lemma: its title, its statement and its proof.
LEMMAS = {
    function: (title, (said(statement),), (said(proof),))
    for function, title, (statement, proof) in (
        ("reorder_point", "the lemma on reorder points", _REORDER_POINT),
        ("best_cost", "the lemma on optimal costs", _BEST_COST),
    )
}
