"""The closed forms and their slopes in NumPy. Written by `make forms`: do not edit.

The source is symbolic/serial/forms.py. For each model, `values` gives every form. `slopes` takes
the inputs with those values, and the slopes of the inputs, and gives the slope of every form.
"""

# ruff: noqa: E501
# fmt: off

from collections.abc import Mapping
from typing import Any

from propositions.planning.arithmetic import maximum, phi, quantile, slope_of_max, sqrt, times


def values_R(inputs: Mapping[str, Any]) -> dict[str, Any]:
    b = inputs["b"]
    h_above = inputs["h_above"]
    h_below = inputs["h_below"]
    h_own = inputs["h_own"]
    lead = inputs["lead"]
    q = inputs["q"]
    rate = inputs["rate"]
    spread = inputs["spread"]
    transit = inputs["transit"]
    rest_l = (h_below + h_own)/(b + h_above + h_below + h_own)
    rest_u = h_own/(b + h_above + h_own)
    h_local = h_above + h_own
    h_total = h_above + h_below + h_own
    L_tilde = lead
    mean = lead*rate
    variance = lead*spread
    tau = rate*transit
    omega_l = (b + h_above)/(b + h_above + h_below + h_own)
    omega_u = (b + h_above)/(b + h_above + h_own)
    z_l = quantile(omega_l, rest_l)
    s_l = mean + sqrt(variance)*z_l
    c_s_l = sqrt(variance)*(b + h_total)*phi(z_l)
    z_u = quantile(omega_u, rest_u)
    s_u = mean + sqrt(variance)*z_u
    c_s_u = sqrt(variance)*(b + h_local)*phi(z_u)
    r_minus = -c_s_l/(b + h_above) + mean - q*rest_l
    r_plus = -q*rest_u + s_u
    r_closed = r_minus/2 + r_plus/2
    r_minus_improved = maximum(r_minus, -q/2 + s_l)
    r_closed_improved = r_minus_improved/2 + r_plus/2
    cost_lower = tau + maximum(c_s_u, h_own*omega_u*q)
    cost_upper = c_s_l + h_total*omega_l*q + tau
    cost_lower_corrected = tau + maximum(c_s_u, h_own*omega_u*q/2)
    cost_upper_corrected = c_s_l + h_total*omega_l*q/2 + tau
    return {
        "h_local": h_local,
        "L_tilde": L_tilde,
        "mean": mean,
        "variance": variance,
        "tau": tau,
        "omega_l": omega_l,
        "omega_u": omega_u,
        "z_l": z_l,
        "s_l": s_l,
        "c_s_l": c_s_l,
        "z_u": z_u,
        "s_u": s_u,
        "c_s_u": c_s_u,
        "r_minus": r_minus,
        "r_plus": r_plus,
        "r_closed": r_closed,
        "r_minus_improved": r_minus_improved,
        "r_closed_improved": r_closed_improved,
        "cost_lower": cost_lower,
        "cost_upper": cost_upper,
        "cost_lower_corrected": cost_lower_corrected,
        "cost_upper_corrected": cost_upper_corrected,
    }


def slopes_R(values: Mapping[str, Any], slopes: Mapping[str, Any]) -> dict[str, Any]:
    b = values["b"]
    h_above = values["h_above"]
    h_below = values["h_below"]
    h_own = values["h_own"]
    lead = values["lead"]
    q = values["q"]
    rate = values["rate"]
    spread = values["spread"]
    transit = values["transit"]
    h_local = values["h_local"]
    variance = values["variance"]
    omega_l = values["omega_l"]
    omega_u = values["omega_u"]
    z_l = values["z_l"]
    s_l = values["s_l"]
    c_s_l = values["c_s_l"]
    z_u = values["z_u"]
    c_s_u = values["c_s_u"]
    r_minus = values["r_minus"]
    d_b = slopes["b"]
    d_h_above = slopes["h_above"]
    d_h_below = slopes["h_below"]
    d_h_own = slopes["h_own"]
    d_lead = slopes["lead"]
    d_q = slopes["q"]
    d_rate = slopes["rate"]
    d_spread = slopes["spread"]
    d_transit = slopes["transit"]
    h_total = h_above + h_below + h_own
    rest_l = (h_below + h_own)/(b + h_above + h_below + h_own)
    rest_u = h_own/(b + h_above + h_own)
    d_h_local = d_h_above + d_h_own
    d_h_total = d_h_above + d_h_below + d_h_own
    d_L_tilde = d_lead
    d_mean = times(rate, d_lead) + times(lead, d_rate)
    d_variance = times(spread, d_lead) + times(lead, d_spread)
    d_tau = times(transit, d_rate) + times(rate, d_transit)
    d_omega_l = times((h_below + h_own)/(b + h_above + h_below + h_own)**2, d_b) + times((h_below + h_own)/(b + h_above + h_below + h_own)**2, d_h_above) + times(-(b + h_above)/(b + h_above + h_below + h_own)**2, d_h_below) + times(-(b + h_above)/(b + h_above + h_below + h_own)**2, d_h_own)
    d_omega_u = times(h_own/(b + h_above + h_own)**2, d_b) + times(h_own/(b + h_above + h_own)**2, d_h_above) + times(-(b + h_above)/(b + h_above + h_own)**2, d_h_own)
    d_z_l = times(1/phi(quantile(omega_l, rest_l)), d_omega_l)
    d_s_l = d_mean + times(z_l/(2*sqrt(variance)), d_variance) + times(sqrt(variance), d_z_l)
    d_c_s_l = times(sqrt(variance)*phi(z_l), d_b) + times(sqrt(variance)*phi(z_l), d_h_total) + times((b + h_total)*phi(z_l)/(2*sqrt(variance)), d_variance) + times(-sqrt(variance)*z_l*(b + h_total)*phi(z_l), d_z_l)
    d_z_u = times(1/phi(quantile(omega_u, rest_u)), d_omega_u)
    d_s_u = d_mean + times(z_u/(2*sqrt(variance)), d_variance) + times(sqrt(variance), d_z_u)
    d_c_s_u = times(sqrt(variance)*phi(z_u), d_b) + times(sqrt(variance)*phi(z_u), d_h_local) + times((b + h_local)*phi(z_u)/(2*sqrt(variance)), d_variance) + times(-sqrt(variance)*z_u*(b + h_local)*phi(z_u), d_z_u)
    d_r_minus = times(c_s_l/(b + h_above)**2, d_b) + times(-1/(b + h_above), d_c_s_l) + times(c_s_l/(b + h_above)**2, d_h_above) + d_mean + times(q, d_omega_l) + times(-rest_l, d_q)
    d_r_plus = times(q, d_omega_u) + times(-rest_u, d_q) + d_s_u
    d_r_closed = times(1/2, d_r_minus) + times(1/2, d_r_plus)
    d_r_minus_improved = slope_of_max(r_minus, -q/2 + s_l, d_r_minus, times(-1/2, d_q) + d_s_l)
    d_r_closed_improved = times(1/2, d_r_minus_improved) + times(1/2, d_r_plus)
    d_cost_lower = d_tau + slope_of_max(c_s_u, h_own*omega_u*q, d_c_s_u, times(omega_u*q, d_h_own) + times(h_own*q, d_omega_u) + times(h_own*omega_u, d_q))
    d_cost_upper = d_c_s_l + times(omega_l*q, d_h_total) + times(h_total*q, d_omega_l) + times(h_total*omega_l, d_q) + d_tau
    d_cost_lower_corrected = d_tau + slope_of_max(c_s_u, h_own*omega_u*q/2, d_c_s_u, times(omega_u*q/2, d_h_own) + times(h_own*q/2, d_omega_u) + times(h_own*omega_u/2, d_q))
    d_cost_upper_corrected = d_c_s_l + times(omega_l*q/2, d_h_total) + times(h_total*q/2, d_omega_l) + times(h_total*omega_l/2, d_q) + d_tau
    return {
        "h_local": d_h_local,
        "L_tilde": d_L_tilde,
        "mean": d_mean,
        "variance": d_variance,
        "tau": d_tau,
        "omega_l": d_omega_l,
        "omega_u": d_omega_u,
        "z_l": d_z_l,
        "s_l": d_s_l,
        "c_s_l": d_c_s_l,
        "z_u": d_z_u,
        "s_u": d_s_u,
        "c_s_u": d_c_s_u,
        "r_minus": d_r_minus,
        "r_plus": d_r_plus,
        "r_closed": d_r_closed,
        "r_minus_improved": d_r_minus_improved,
        "r_closed_improved": d_r_closed_improved,
        "cost_lower": d_cost_lower,
        "cost_upper": d_cost_upper,
        "cost_lower_corrected": d_cost_lower_corrected,
        "cost_upper_corrected": d_cost_upper_corrected,
    }


def values_RQ(inputs: Mapping[str, Any]) -> dict[str, Any]:
    b = inputs["b"]
    h_above = inputs["h_above"]
    h_below = inputs["h_below"]
    h_own = inputs["h_own"]
    k = inputs["k"]
    lead = inputs["lead"]
    rate = inputs["rate"]
    spread = inputs["spread"]
    transit = inputs["transit"]
    rest_l = (h_below + h_own)/(b + h_above + h_below + h_own)
    rest_u = h_own/(b + h_above + h_own)
    h_local = h_above + h_own
    h_total = h_above + h_below + h_own
    L_tilde = lead
    mean = lead*rate
    variance = lead*spread
    tau = rate*transit
    omega_l = (b + h_above)/(b + h_above + h_below + h_own)
    omega_u = (b + h_above)/(b + h_above + h_own)
    z_l = quantile(omega_l, rest_l)
    s_l = mean + sqrt(variance)*z_l
    c_s_l = sqrt(variance)*(b + h_total)*phi(z_l)
    q_d_l = sqrt(2)*sqrt(k)*sqrt(rate/(h_total*omega_l))
    c_d_l = sqrt(2)*sqrt(k)*sqrt(h_total*omega_l*rate)
    z_u = quantile(omega_u, rest_u)
    s_u = mean + sqrt(variance)*z_u
    c_s_u = sqrt(variance)*(b + h_local)*phi(z_u)
    q_d_u = sqrt(2)*sqrt(k)*sqrt(rate/(h_local*omega_u))
    c_d_u = sqrt(2)*sqrt(k)*sqrt(h_local*omega_u*rate)
    r_minus = -c_s_l/(b + h_above) + mean - q_d_l*rest_l
    r_plus = -q_d_u*rest_u + s_u
    r_closed = r_minus/2 + r_plus/2
    cost_lower = tau + sqrt(c_d_u**2 + c_s_u**2)
    cost_upper = tau + sqrt(b*h_total*variance + c_d_l**2)
    cost_lower_corrected = tau + sqrt(c_d_u**2 + c_s_u**2)
    cost_upper_corrected = tau + sqrt(b*h_total*variance + c_d_l**2)
    return {
        "h_local": h_local,
        "L_tilde": L_tilde,
        "mean": mean,
        "variance": variance,
        "tau": tau,
        "omega_l": omega_l,
        "omega_u": omega_u,
        "z_l": z_l,
        "s_l": s_l,
        "c_s_l": c_s_l,
        "q_d_l": q_d_l,
        "c_d_l": c_d_l,
        "z_u": z_u,
        "s_u": s_u,
        "c_s_u": c_s_u,
        "q_d_u": q_d_u,
        "c_d_u": c_d_u,
        "r_minus": r_minus,
        "r_plus": r_plus,
        "r_closed": r_closed,
        "cost_lower": cost_lower,
        "cost_upper": cost_upper,
        "cost_lower_corrected": cost_lower_corrected,
        "cost_upper_corrected": cost_upper_corrected,
    }


def slopes_RQ(values: Mapping[str, Any], slopes: Mapping[str, Any]) -> dict[str, Any]:
    b = values["b"]
    h_above = values["h_above"]
    h_below = values["h_below"]
    h_own = values["h_own"]
    k = values["k"]
    lead = values["lead"]
    rate = values["rate"]
    spread = values["spread"]
    transit = values["transit"]
    h_local = values["h_local"]
    variance = values["variance"]
    omega_l = values["omega_l"]
    omega_u = values["omega_u"]
    z_l = values["z_l"]
    c_s_l = values["c_s_l"]
    q_d_l = values["q_d_l"]
    c_d_l = values["c_d_l"]
    z_u = values["z_u"]
    c_s_u = values["c_s_u"]
    q_d_u = values["q_d_u"]
    c_d_u = values["c_d_u"]
    d_b = slopes["b"]
    d_h_above = slopes["h_above"]
    d_h_below = slopes["h_below"]
    d_h_own = slopes["h_own"]
    d_k = slopes["k"]
    d_lead = slopes["lead"]
    d_rate = slopes["rate"]
    d_spread = slopes["spread"]
    d_transit = slopes["transit"]
    h_total = h_above + h_below + h_own
    rest_l = (h_below + h_own)/(b + h_above + h_below + h_own)
    rest_u = h_own/(b + h_above + h_own)
    d_h_local = d_h_above + d_h_own
    d_h_total = d_h_above + d_h_below + d_h_own
    d_L_tilde = d_lead
    d_mean = times(rate, d_lead) + times(lead, d_rate)
    d_variance = times(spread, d_lead) + times(lead, d_spread)
    d_tau = times(transit, d_rate) + times(rate, d_transit)
    d_omega_l = times((h_below + h_own)/(b + h_above + h_below + h_own)**2, d_b) + times((h_below + h_own)/(b + h_above + h_below + h_own)**2, d_h_above) + times(-(b + h_above)/(b + h_above + h_below + h_own)**2, d_h_below) + times(-(b + h_above)/(b + h_above + h_below + h_own)**2, d_h_own)
    d_omega_u = times(h_own/(b + h_above + h_own)**2, d_b) + times(h_own/(b + h_above + h_own)**2, d_h_above) + times(-(b + h_above)/(b + h_above + h_own)**2, d_h_own)
    d_z_l = times(1/phi(quantile(omega_l, rest_l)), d_omega_l)
    d_s_l = d_mean + times(z_l/(2*sqrt(variance)), d_variance) + times(sqrt(variance), d_z_l)
    d_c_s_l = times(sqrt(variance)*phi(z_l), d_b) + times(sqrt(variance)*phi(z_l), d_h_total) + times((b + h_total)*phi(z_l)/(2*sqrt(variance)), d_variance) + times(-sqrt(variance)*z_l*(b + h_total)*phi(z_l), d_z_l)
    d_q_d_l = times(-sqrt(2)*sqrt(k)*sqrt(rate/(h_total*omega_l))/(2*h_total), d_h_total) + times(sqrt(2)*sqrt(rate/(h_total*omega_l))/(2*sqrt(k)), d_k) + times(-sqrt(2)*sqrt(k)*sqrt(rate/(h_total*omega_l))/(2*omega_l), d_omega_l) + times(sqrt(2)*sqrt(k)*sqrt(rate/(h_total*omega_l))/(2*rate), d_rate)
    d_c_d_l = times(sqrt(2)*sqrt(k)*sqrt(h_total*omega_l*rate)/(2*h_total), d_h_total) + times(sqrt(2)*sqrt(h_total*omega_l*rate)/(2*sqrt(k)), d_k) + times(sqrt(2)*sqrt(k)*sqrt(h_total*omega_l*rate)/(2*omega_l), d_omega_l) + times(sqrt(2)*sqrt(k)*sqrt(h_total*omega_l*rate)/(2*rate), d_rate)
    d_z_u = times(1/phi(quantile(omega_u, rest_u)), d_omega_u)
    d_s_u = d_mean + times(z_u/(2*sqrt(variance)), d_variance) + times(sqrt(variance), d_z_u)
    d_c_s_u = times(sqrt(variance)*phi(z_u), d_b) + times(sqrt(variance)*phi(z_u), d_h_local) + times((b + h_local)*phi(z_u)/(2*sqrt(variance)), d_variance) + times(-sqrt(variance)*z_u*(b + h_local)*phi(z_u), d_z_u)
    d_q_d_u = times(-sqrt(2)*sqrt(k)*sqrt(rate/(h_local*omega_u))/(2*h_local), d_h_local) + times(sqrt(2)*sqrt(rate/(h_local*omega_u))/(2*sqrt(k)), d_k) + times(-sqrt(2)*sqrt(k)*sqrt(rate/(h_local*omega_u))/(2*omega_u), d_omega_u) + times(sqrt(2)*sqrt(k)*sqrt(rate/(h_local*omega_u))/(2*rate), d_rate)
    d_c_d_u = times(sqrt(2)*sqrt(k)*sqrt(h_local*omega_u*rate)/(2*h_local), d_h_local) + times(sqrt(2)*sqrt(h_local*omega_u*rate)/(2*sqrt(k)), d_k) + times(sqrt(2)*sqrt(k)*sqrt(h_local*omega_u*rate)/(2*omega_u), d_omega_u) + times(sqrt(2)*sqrt(k)*sqrt(h_local*omega_u*rate)/(2*rate), d_rate)
    d_r_minus = times(c_s_l/(b + h_above)**2, d_b) + times(-1/(b + h_above), d_c_s_l) + times(c_s_l/(b + h_above)**2, d_h_above) + d_mean + times(q_d_l, d_omega_l) + times(-rest_l, d_q_d_l)
    d_r_plus = times(q_d_u, d_omega_u) + times(-rest_u, d_q_d_u) + d_s_u
    d_r_closed = times(1/2, d_r_minus) + times(1/2, d_r_plus)
    d_cost_lower = times(c_d_u/sqrt(c_d_u**2 + c_s_u**2), d_c_d_u) + times(c_s_u/sqrt(c_d_u**2 + c_s_u**2), d_c_s_u) + d_tau
    d_cost_upper = times(h_total*variance/(2*sqrt(b*h_total*variance + c_d_l**2)), d_b) + times(c_d_l/sqrt(b*h_total*variance + c_d_l**2), d_c_d_l) + times(b*variance/(2*sqrt(b*h_total*variance + c_d_l**2)), d_h_total) + d_tau + times(b*h_total/(2*sqrt(b*h_total*variance + c_d_l**2)), d_variance)
    d_cost_lower_corrected = times(c_d_u/sqrt(c_d_u**2 + c_s_u**2), d_c_d_u) + times(c_s_u/sqrt(c_d_u**2 + c_s_u**2), d_c_s_u) + d_tau
    d_cost_upper_corrected = times(h_total*variance/(2*sqrt(b*h_total*variance + c_d_l**2)), d_b) + times(c_d_l/sqrt(b*h_total*variance + c_d_l**2), d_c_d_l) + times(b*variance/(2*sqrt(b*h_total*variance + c_d_l**2)), d_h_total) + d_tau + times(b*h_total/(2*sqrt(b*h_total*variance + c_d_l**2)), d_variance)
    return {
        "h_local": d_h_local,
        "L_tilde": d_L_tilde,
        "mean": d_mean,
        "variance": d_variance,
        "tau": d_tau,
        "omega_l": d_omega_l,
        "omega_u": d_omega_u,
        "z_l": d_z_l,
        "s_l": d_s_l,
        "c_s_l": d_c_s_l,
        "q_d_l": d_q_d_l,
        "c_d_l": d_c_d_l,
        "z_u": d_z_u,
        "s_u": d_s_u,
        "c_s_u": d_c_s_u,
        "q_d_u": d_q_d_u,
        "c_d_u": d_c_d_u,
        "r_minus": d_r_minus,
        "r_plus": d_r_plus,
        "r_closed": d_r_closed,
        "cost_lower": d_cost_lower,
        "cost_upper": d_cost_upper,
        "cost_lower_corrected": d_cost_lower_corrected,
        "cost_upper_corrected": d_cost_upper_corrected,
    }
