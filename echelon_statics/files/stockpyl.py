"""What stockpyl's `save_instance` saves, as fields of a `System`: a chain, or a single stage."""

import math
from itertools import accumulate, pairwise
from reprlib import repr as brief
from typing import Any

from echelon_statics.files.text import log
from numeric.fields import finite

Node = dict[str, Any]

# Attributes that change the model unless they are unset or zero.
_NOT_MODELLED = (
    "order_lead_time",
    "order_capacity",
    "processing_time",
    "revenue",
    "local_holding_cost_function",
    "stockout_cost_function",
    "fixed_cost",
    "purchase_cost",
)
_SINGLE_STAGE = (
    "holding_cost",
    "stockout_cost",
    "fixed_cost",
    "demand_mean",
    "demand_sd",
    "demand_pmf",
    "lead_time",
)
_DEMANDS = {
    "UD": "discrete uniform",
    "UC": "continuous uniform",
    "NB": "negative binomial",
    "D": "deterministic",
    "CD": "custom discrete",
}


def instance_fields(instance: object) -> dict[str, Any]:
    """The fields of one saved instance. What the serial model leaves out is refused by name."""
    data = _plain(_plain(instance).get("data"))
    nodes = data.get("nodes")
    if data and nodes is None:
        return _single_stage(data)
    if not isinstance(nodes, list) or not nodes:
        raise ValueError("the instance is not a network saved by stockpyl 1.0 or later")
    products = data.get("products")
    if isinstance(products, list) and not all(_plain(p).get("is_dummy") for p in products):
        raise ValueError("products and bills of materials are not modelled")
    chain = _chain([_plain(node) for node in nodes])
    for node in chain:
        _refuse_extras(node, customer_facing=node is chain[0])
    return {
        **_demand(chain[0]),
        **_holding_costs(chain),
        "L": [_number(node, "shipment_lead_time") for node in chain],
        "b": _number(chain[0], "stockout_cost"),
    }


def _single_stage(data: Node) -> dict[str, Any]:
    """With a fixed cost this is stockpyl's (r, Q) model. Without one it is its newsvendor, whose
    stock is reviewed once a period."""
    if others := [name for name in data if name not in _SINGLE_STAGE]:
        named = ", ".join(map(brief, others[:10]))
        raise ValueError(f"the instance is of another model, which has {named}")
    given = {name: value for name, value in data.items() if value is not None}
    if not given.get("fixed_cost"):
        given.pop("fixed_cost", None)
        return {"lead_time": 0, "review": "periodic"} | given
    if "lead_time" not in given:
        raise ValueError("a fixed_cost with no lead_time is the (s, S) model, which is not solved")
    return given


def _plain(value: object) -> Node:
    """An object's attributes without their leading underscores, which vary between releases."""
    return {k.lstrip("_"): v for k, v in value.items()} if isinstance(value, dict) else {}


def _refuse(node: Node, problem: str) -> ValueError:
    return ValueError(f"node {brief(node.get('index'))}: {problem}")


def _chain(nodes: list[Node]) -> list[Node]:
    """The nodes from the customer upstream, in the order of their links."""
    supplier: dict[int | None, Node] = {}
    for node in nodes:
        if not isinstance(node.get("index"), int):
            raise ValueError("a node has no index")
        if len(_links(node, "successor")) > 1:
            raise _refuse(node, "has several successors; distribution systems are not modelled")
        if len(_links(node, "predecessor")) > 1:
            raise _refuse(node, "has several predecessors; assembly systems are not modelled")
        supplier[next(iter(_links(node, "successor")), None)] = node
    chain, below = [], None
    while below in supplier:
        chain.append(supplier.pop(below))
        below = chain[-1]["index"]
    upstream = [[node["index"]] for node in chain[1:]] + [[]]
    if len(chain) < len(nodes) or [_links(node, "predecessor") for node in chain] != upstream:
        raise ValueError("the links do not join the nodes into one chain")
    return chain


def _links(node: Node, kind: str) -> list[int]:
    links = node.get(f"{kind}_indices", node.get(f"{kind}s")) or []
    if not isinstance(links, list) or not all(isinstance(x, int | None) for x in links):
        raise _refuse(node, f"{kind}_indices must be a list of node indices")
    return [link for link in links if link is not None]


def _refuse_extras(node: Node, *, customer_facing: bool) -> None:
    for name in _NOT_MODELLED:
        if node.get(name):
            raise _refuse(node, f"{name} is not modelled")
    if _plain(node.get("disruption_process")).get("random_process_type"):
        raise _refuse(node, "disruption_process is not modelled")
    if (policy := _plain(node.get("inventory_policy")).get("type")) not in (None, "BS", "EBS"):
        raise _refuse(node, f"inventory_policy {brief(policy)} is not read, only base stock")
    if not customer_facing:
        if node.get("stockout_cost"):
            raise _refuse(node, "stockout_cost is modelled only at the customer's stage")
        if _plain(node.get("demand_source")).get("type"):
            raise _refuse(node, "demand_source is modelled only at the customer's stage")


def _number(node: Node, name: str) -> float:
    if node.get(name) is None:
        raise _refuse(node, f"{name} is not set")
    return finite(node[name], f"node {node['index']}: {name}")


def _holding_costs(chain: list[Node]) -> dict[str, list[float]]:
    """Echelon costs if every node has one, else local costs; the others must agree with them."""
    if all(node.get("echelon_holding_cost") is not None for node in chain):
        h = [_number(node, "echelon_holding_cost") for node in chain]
        costs, local = {"h": h}, list(accumulate(reversed(h)))[::-1]
        if [node.get("local_holding_cost") for node in chain] == local[::-1] != local:
            # As in Problem 6.2 of stockpyl's own instances. Its solver reads the echelon costs.
            log.warning("local holding costs are listed in reverse, so echelon ones are used")
            return costs
    else:
        local = [_number(node, "local_holding_cost") for node in chain]
        costs = {"h_local": local}
    for node, (here, above) in zip(chain, pairwise([*local, 0.0]), strict=True):
        implied = {"local_holding_cost": here, "echelon_holding_cost": here - above}
        if node is not chain[0]:
            implied["in_transit_holding_cost"] = here
        for name, cost in implied.items():
            if node.get(name) is not None and not math.isclose(_number(node, name), cost):
                raise _refuse(node, f"{name} is {node[name]:g}, but the other costs imply {cost:g}")
    return costs


def _demand(node: Node) -> dict[str, float]:
    demand = _plain(node.get("demand_source"))

    def given(name: str) -> float:
        return finite(demand.get(name), f"node {node['index']}: the {name} of demand_source")

    if (kind := demand.get("type")) == "P":
        return {"lam": given("mean")}
    if kind == "N":
        return {"mean": given("mean"), "sd": given("standard_deviation")}
    law = _DEMANDS.get(str(kind), brief(kind))
    raise _refuse(node, f"demand_source is {law}; only Poisson (P) and normal (N) demand are read")
