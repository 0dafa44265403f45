"""The forms of Shang and Song (2007), §3.3 and §4.2, at stage j."""

from tests.soundness.oracle.notation import definitions

FORMS = {
    "h_local": "h[j,N]",
    "L_tilde": "L[1,j]",
    "mean": "lam*mu*L_tilde",
    "variance": "lam*(mu^2 + sigma^2)*L_tilde",
    "omega_l": "1 - h[1,j]/(b + h[1,N])",
    "omega_u": "1 - h[j]/(b + h_local)",
    "z_l": "Phi_inv(omega_l)",
    "z_u": "Phi_inv(omega_u)",
    "s_l": "mean + z_l*sqrt(variance)",
    "s_u": "mean + z_u*sqrt(variance)",
    "c_s_l": "(b + h[1,N])*phi(z_l)*sqrt(variance)",
    "c_s_u": "(b + h_local)*phi(z_u)*sqrt(variance)",
    "tau": "lam*mu*transit[1,j]",
    "r_minus": "mean - (1 - omega_l)*batch_l - phi(z_l)*sqrt(variance)/omega_l",
    "r_plus": "s_u - (1 - omega_u)*batch_u",
    "r_closed": "(r_minus + r_plus)/2",
}
BATCHES = {
    "R": {"q": "q[j]", "batch_l": "q", "batch_u": "q", "setups": "0", "given": "q"},
    "RQ": {
        "q_d_l": "sqrt(2*lam*mu*k/(h[1,N]*omega_l))",
        "q_d_u": "sqrt(2*lam*mu*k/(h_local*omega_u))",
        "q_d": "q_d_u",
        "setups": "k*lam*mu",
        "given": "0",
        "batch_l": "q_d_l",
        "batch_u": "q_d_u",
    },
}
SINGLE_STAGE = {"h": "h[1]", "L": "L[1]"}
SINGLE_STAGE |= {name: f"{name}_u" for name in ("omega", "z", "s", "c_s")}
# normal_optimum(n, ...) is the nth of r, q and the cost.
NORMAL = {
    "best(n, H)": "normal_optimum(n, H, b + h[j+1,N], mean, sqrt(variance), given, setups)",
    "r_normal_l": "best(0, h[1,j])",
    "r_normal_u": "best(0, h[j])",
    "r_normal": "best(0, h)",
    "q_normal": "best(1, h)",
    "cost_normal": "best(2, h)",
}
SIZES = {"poisson": {"mu": "1", "sigma": "0"}, "compound": {}}


def forms(kind, demand):
    return definitions(FORMS | SINGLE_STAGE | NORMAL | BATCHES[kind] | SIZES[demand])
