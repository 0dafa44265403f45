"""The attribute names are those that stockpyl 1.0.2 saves."""

import json

import pytest

from echelon_statics import optimize, read_system, read_systems
from numeric.system import System

EXPECTED = System(name="chain", h=[3, 2, 1], L=[1, 0.5, 2], b=37, lam=5)


def node(index, below, above, h, lead_time):
    return {
        "_index": index,
        "_successor_indices": below,
        "_predecessor_indices": above,
        "echelon_holding_cost": h,
        "local_holding_cost": None,
        "shipment_lead_time": lead_time,
        "order_lead_time": 0,
        "stockout_cost": 0 if below else 37,
        "demand_source": {"type": None} if below else {"type": "P", "mean": 5},
        "_inventory_policy": {"type": "BS"},
        "disruption_process": {"random_process_type": None, "disruption_type": "OP"},
    }


def instance(changes):
    """The customer is at node 7, supplied by 0, supplied by 4: neither labels nor order say so."""
    nodes = [node(0, [7], [4], 2, 0.5), node(7, [], [0], 3, 1), node(4, [0], [], 1, 2)]
    nodes = [each | changes.get(each["_index"], {}) for each in nodes]
    return {"name": "chain", "data": {"_nodes": nodes, "_products": [{"is_dummy": True}]}}


@pytest.fixture
def saved(tmp_path):
    def save(*instances):
        path = tmp_path / "instances.json"
        path.write_text(json.dumps({"_id": "", "instances": instances, "last_updated": ""}))
        return path

    return save


def test_stages_follow_the_links(saved):
    assert read_system(saved(instance({}))) == EXPECTED


def test_local_holding_costs(saved):
    local = {7: 6, 0: 3, 4: 1}
    changes = {n: {"echelon_holding_cost": None, "local_holding_cost": h} for n, h in local.items()}
    assert read_system(saved(instance(changes))) == EXPECTED


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({7: {"demand_source": {"type": "N", "mean": 5}}}, "node 7: the standard_deviation"),
        ({7: {"demand_source": {"type": "UC"}}}, "node 7: demand_source is continuous uniform"),
        ({0: {"demand_source": {"type": "P", "mean": 1}}}, "node 0: demand_source"),
        ({0: {"stockout_cost": 2}}, "node 0: stockout_cost"),
        ({4: {"order_capacity": 50}}, "node 4: order_capacity is not modelled"),
        ({4: {"order_lead_time": 1}}, "order_lead_time is not modelled"),
        ({4: {"disruption_process": {"random_process_type": "M"}}}, "disruption_process"),
        ({4: {"_inventory_policy": {"type": "sS"}}}, "inventory_policy 'sS'"),
        ({0: {"in_transit_holding_cost": 0}}, "in_transit_holding_cost is 0, .* imply 3"),
        ({7: {"local_holding_cost": 3}}, "local_holding_cost is 3, .* imply 6"),
        ({0: {"shipment_lead_time": None}}, "shipment_lead_time is not set"),
        ({4: {"_successor_indices": [0, 7]}}, "distribution systems"),
        ({7: {"_predecessor_indices": [0, 4]}}, "assembly systems"),
        ({7: {"_successor_indices": [4]}}, "one chain"),
        ({4: {"_successor_indices": []}}, "one chain"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(saved, changes, cause):
    with pytest.raises(ValueError, match=f"instance chain: .*{cause}"):
        read_system(saved(instance(changes)))


def test_other_instances_do_not_lose_the_serial_ones(saved):
    errors = []
    path = saved({"name": "eoq", "data": {"fixed_cost": 8}}, instance({}))
    assert read_systems(path, on_error=errors.append) == [EXPECTED]
    assert [error.name for error in errors] == ["eoq"]


def test_normal_demand(saved):
    demand = {"type": "N", "mean": 5, "standard_deviation": 1.5}
    found = read_system(saved(instance({7: {"demand_source": demand}})))
    assert found == System(name="chain", h=[3, 2, 1], L=[1, 0.5, 2], b=37, mean=5, sd=1.5)


NEWSVENDOR = {"holding_cost": 0.18, "stockout_cost": 0.7, "demand_mean": 50, "demand_sd": 8}
R_Q = {"holding_cost": 20, "stockout_cost": 150, "fixed_cost": 100, "demand_mean": 1.5}


@pytest.mark.parametrize(
    ("data", "r", "q", "cost"),
    [
        # Examples 5.8, 4.1 and 4.4 of Snyder and Shen (2019); a lead time adds to one period.
        (R_Q | {"lead_time": 2}, 3, 5, 107.92),
        (NEWSVENDOR, 56.60, 0, 2.00),
        (NEWSVENDOR | {"lead_time": 4}, 264.77, 0, 4.47),
        ({"holding_cost": 1, "stockout_cost": 3, "demand_pmf": {"2": 0.5, "6": 0.5}}, 5, 1, 2),
    ],
)
def test_a_single_stage_instance(saved, data, r, q, cost):
    best = optimize(read_system(saved({"name": "one", "data": data, "type": "dict"})))
    assert (best.r[0], best.q[0], best.cost) == pytest.approx((r, q, cost), abs=0.005)


@pytest.mark.parametrize(
    ("data", "cause"),
    [(R_Q, r"\(s, S\) model"), (NEWSVENDOR | {"salvage_value": 1}, "'salvage_value'")],
)
def test_another_single_stage_model_is_refused(saved, data, cause):
    with pytest.raises(ValueError, match=cause):
        read_system(saved({"name": "one", "data": data}))


def test_local_costs_in_reverse_yield_to_the_echelon_ones(saved, caplog):
    changes = {n: {"local_holding_cost": h} for n, h in {7: 1, 0: 3, 4: 6}.items()}
    assert read_system(saved(instance(changes))) == EXPECTED
    assert "in reverse" in caplog.text
