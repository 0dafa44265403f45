"""Random claims about the serial system, for every N or for a small one."""

from tests.soundness.families.writing import question, sign
from tests.soundness.oracle.serial import FORMS
from tests.soundness.trial import Trial

NARROWED = ["i < j", "i > j", "i <= j", "i == j", "j == N", "j < N", "b >= h[1,N]"]


def setting(rng):
    model = {"kind": "R", "assume": tuple(rng.sample(NARROWED, rng.choice([0, 0, 1])))}
    if rng.random() < 0.35:
        model["stages"] = rng.choice([1, 2, 2, 3])
    return model


def stage(rng):
    return rng.choice(["1", "1", "2", "j", "j", "j+1", "j+2", "j-1", "i", "i+1", "N", "N", "N-1"])


def stage_sum(rng, letter):
    first, last = stage(rng), stage(rng)
    return f"{letter}[{rng.choice([f'{first},N', f'1,{last}', f'{first},{last}', first])}]"


def closed_forms(rng):
    model = setting(rng) | {"demand": rng.choice(["poisson", "poisson", "compound"])}
    variables = ["b", "lam", "q", "h[i]", "h[i]", "L[i]", "h[j]", "h[1]", "h[N]", "L[j]", "L[1,j]"]
    form = rng.choice(list(FORMS))
    if rng.random() < 0.2:
        model["kind"], form = "RQ", rng.choice([form, "q_d_l", "q_d_u"])
        variables = [name.replace("q", "k") for name in variables]
    others = [f"{form}[i]", form.replace("_u", "_l")]
    return question(rng, "closed forms", model, [form, form, *others], variables)


def sums(rng):
    """Sums that may be empty, batches of several stages, and arguments that are stages."""
    model, letter, kind = setting(rng), rng.choice("hL"), rng.random()
    if kind < 0.4:
        left, right = stage_sum(rng, letter), rng.choice([stage_sum(rng, letter)] * 3 + ["0"])
    elif kind < 0.5:
        left, right = rng.sample(["q", "q[i]", "q[j]", "q[1]", "q[N]"], 2)
    elif kind < 0.7:
        body = rng.choice([stage_sum(rng, letter), "L[1,j]", "h[j,N]", "L_tilde", "omega_u"])
        model["definitions"] = {f"S({rng.choice('jjjiN')})": body}
        left, right = (f"S({rng.choice(['1', '2', 'j', 'i', 'N'])})" for _ in "lr")
    else:
        x = rng.choice([stage_sum(rng, letter), f"{letter}[1,N]", f"{letter}[1,2]"])
        forms = [f"({x} - 1)^2", f"{x}/({x} + b)", f"{x}^3 - 3*{x}", f"{x}*exp(-{x})"]
        forms += [f"{x} - {stage_sum(rng, letter)}", f"abs({x} - b)"]
        return question(rng, "stage sums", model, forms, [x])
    return Trial("stage sums", f"{left} {sign(rng)} {right}", model)


def normal_bounds(rng):
    """The paper's bounds on the optimum under normal demand, and bounds a little too tight."""
    kind, t = rng.choice(["R", "R", "RQ"]), rng.choice(["1", "1", "1", "0.9", "1.1", "1/2", "2"])
    q = "q" if kind == "R" else "q_d"
    pairs = [
        ("r_normal", f"s - {t}*(1 - omega)*{q}"),
        ("r_normal", f"s - {t}*{q}/2"),
        ("r_normal", f"mean - (1 - omega)*{q} - {t}*c_s/b"),
        ("cost_normal", f"{t}*{q}*h*omega/2 + {rng.choice(['0', 'c_s', '0.9*c_s'])}"),
        ("cost_normal", f"{t}*c_s"),
    ]
    model = {"kind": kind, "stages": 1}
    if kind == "RQ":
        pairs += [("q_normal", f"{t}*q_d"), ("cost_normal", "h*omega*q_normal")]
    elif rng.random() < 0.4:
        model = {"kind": kind}
        bounds = ["r_plus", "r_minus", "s_l - q/2", "s_u", "r_normal_u"]
        pairs = [(f"r_normal_{side}", bound) for side in "lu" for bound in bounds]
    ratio = "omega" if "stages" in model else rng.choice(["omega_l", "omega_u"])
    half = rng.choice([">= 1/2", ">= 1/2", "<= 1/2", ">= 0.45", "> 0"])
    left, right = rng.choice(pairs)
    claim = f"{left} {rng.choice(['<=', '>=', '<=', '>=', '<', '>'])} {right}"
    return Trial("normal optimum", claim, model | {"assume": (f"{ratio} {half}",)})
