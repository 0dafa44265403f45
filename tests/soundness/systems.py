"""The forms of Shang and Song (2007), §3.3, §4.2 and (14), (16), for one concrete system."""

from fractions import Fraction
from functools import cache, reduce

from tests.soundness.notation import tree

FORMS = {
    "h_local": "h[j,N]",
    "L_tilde": "L[1,j]",
    "mean": "lam*L_tilde",
    "variance": "lam*L_tilde",
    "omega_l": "1 - h[1,j]/(b + h[1,N])",
    "omega_u": "1 - h[j]/(b + h_local)",
    "z_l": "Phi_inv(omega_l)",
    "z_u": "Phi_inv(omega_u)",
    "s_l": "mean + z_l*sqrt(variance)",
    "s_u": "mean + z_u*sqrt(variance)",
    "c_s_l": "(b + h[1,N])*phi(z_l)*sqrt(variance)",
    "c_s_u": "(b + h_local)*phi(z_u)*sqrt(variance)",
    "r_minus": "mean - (1 - omega_l)*q - phi(z_l)*sqrt(variance)/omega_l",
    "r_plus": "s_u - (1 - omega_u)*q",
    "r_closed": "(r_minus + r_plus)/2",
}


def add(terms):
    return reduce(lambda a, b: ("+", a, b), terms, Fraction(0))


@cache
def written_out(node, N, j, i):
    """The tree in b, lam, q and the h[n] and L[n] of N stages."""
    stages = {"N": N, "j": j, "i": i}
    if isinstance(node, tuple):
        return node[0], *(written_out(arg, N, j, i) for arg in node[1:])
    if not isinstance(node, str):
        return node
    name, _, inside = node.rstrip("]").partition("[")
    ends = [_stage(tree(end), stages) for end in inside.split(",") if end]
    if name in stages:
        return Fraction(stages[name])
    if name in FORMS:
        return written_out(tree(FORMS[name]), N, ends[0] if ends else j, i)
    if name in ("tau", "transit"):
        first, last = ends if name == "transit" else (1, ends[0] if ends else j)
        pairs = [(m, n) for n in range(first, last + 1) for m in range(first, n)]
        transit = add(("*", f"L[{m}]", f"h[{n}]") for m, n in pairs)
        return ("*", "lam", transit) if name == "tau" else transit
    if len(ends) == 2:
        return add(f"{name}[{n}]" for n in range(ends[0], ends[1] + 1))
    return f"{name}[{ends[0]}]" if ends else name


def _stage(node, stages):
    if isinstance(node, tuple):
        return _stage(node[1], stages) + _stage(node[2], stages) * (1 if node[0] == "+" else -1)
    return stages[node] if isinstance(node, str) else int(node)
