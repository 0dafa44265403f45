"""What a proof may use of the discrete bounds: the way each moves in its arguments."""

# The discrete bounds are functions of their arguments that a proof knows only by the way they move
# in each: argument → (sign, reason). A step function has no derivative, but at any two points it
# agrees with a smooth function that moves the same way, so the chain rule decides its direction.
_BY_13 = "by (13) the reorder point is the first y at which an average of P(D ≤ y + x) passes ω"
_LARGER = "demand grows in the stochastic order"
_LARGER_SIZES = (
    "a rise in μ is read as sizes that grow in the stochastic order; shifting a little of their "
    "law upward changes the cost by a multiple of C(y − z′) − C(y − z) with z′ > z > 0, which is "
    "not negative at the minimum y of the convex cost C"
)
DISCRETE: dict[str, dict[str, tuple[int, str] | None]] = {
    "reorder_point": {
        "omega": (1, _BY_13),
        "m": (1, f"with more customers in the lead time, {_LARGER}; {_BY_13}"),
        "q": (-1, f"a longer average of rising terms is larger; {_BY_13}"),
        "mu": (1, f"a rise in μ is read as sizes that grow in the stochastic order; {_BY_13}"),
        "sigma": None,
    },
    "best_cost": {
        "h": (1, "the cost of every policy rises with h"),
        "b": (1, "the cost of every policy rises with b"),
        "m": (1, "more customers add an independent whole number to demand, and y may shift by it"),
        "q": (1, "the cost is the mean of the q smallest values of the newsvendor cost"),
        "mu": (1, _LARGER_SIZES),
        "sigma": (1, "a rise in σ is read as sizes that grow in the convex order, and G is convex"),
    },
    "rounded": {"x": (1, "every rounding rule is nondecreasing")},
}
WHOLE_VALUED = ("reorder_point", "rounded")
