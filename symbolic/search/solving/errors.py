"""How solving fails."""

from symbolic.language.errors import ClaimError


class Unsolved(ClaimError):
    """No equilibrium was found and proved. The message says at which move, and why."""
