"""A solution that has one formula on each side of a boundary."""

from flint import arb

from symbolic.functions.base import Expr
from symbolic.functions.enclosures import Value
from symbolic.functions.kinks import Pick


class Regime(Pick):
    """regime(u, a, b) is a if u > 0, and b if u < 0. At u = 0 it stands for both.

    Only the branch taken need be defined. The class does not say that a and b meet at u = 0, so
    rules treat it as a jump. A checked equilibrium says which of its regimes do meet.
    """

    spelling, pretty, latex = "regime", "regime", r"\operatorname{regime}"
    legend = "its second argument if its first is positive, and its third if that is negative"

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        switch, above, below = args
        if switch.is_Rational and switch != 0:
            return above if switch > 0 else below
        return super().eval(*args)

    def derivative(self, x: Expr) -> Expr:
        return Regime(self.switch, *(branch.diff(x) for branch in self.branches))

    @staticmethod
    def ball(switch: Value, above: Value, below: Value) -> Value:
        if switch > 0 or (switch == 0 and above == below):
            return above
        if switch < 0:
            return below
        return arb(above).union(arb(below)) if switch == 0 else arb("nan")
