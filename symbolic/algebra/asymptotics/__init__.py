"""How an expression behaves as one symbol nears a point or infinity: its limit, and its sign.

The symbol is written in terms of t → +∞, and the expression is expanded in scales such as 1/t²,
t·log t and exp(−t²/2), with exact coefficients and a remainder that is kept to the end.
"""

from symbolic.algebra.asymptotics.coefficients import Inconclusive, Unsigned
from symbolic.algebra.asymptotics.limits import Approach, Outside, limit, sign_near

__all__ = ["Approach", "Inconclusive", "Outside", "Unsigned", "limit", "sign_near"]
