"""Acceptable risk beside the examples of TAW (1985)."""

import math

from tests.support.calculating import calculate
from tests.validation.markdown import scientific, table

# Section 2.5, in guilders.
DELTA_PLAN = {
    "damage": 24.2e9,
    "cost_per_metre": 40.1e6,
    "fixed_cost": 110e6,
    "net_discount_rate": 0.015,
    "level_location": 1.96,
    "level_scale": 0.33,
    "current_height": 3.25,
}


def central_holland(value_of_life=0, **changes):
    economic = DELTA_PLAN | {"value_of_life": value_of_life} | changes
    return {"policy_factor": 0.1, "people": 5e6, "mortality": 0.01, "economic": economic}


def whitstable(value_of_life):
    """The source leaves out the level statistics and the rate. These give its optimum without lives, 3e-4 at 5.60 m."""
    statistics = {"level_scale": 0.33, "level_location": 5.6 + 0.33 * math.log(3e-4), "net_discount_rate": 0.006 / 0.33}
    economic = {"damage": 100e6, "cost_per_metre": 5e6, "value_of_life": value_of_life, **statistics}
    return {"policy_factor": 0.1, "people": 5000, "mortality": 0.01, "economic": economic}


def everywhere(policy_factor):
    return {"policy_factor": policy_factor, "people": 4e6, "mortality": 1, "locations": 4e6}


def _economic_rows():
    published = [
        ("Central Holland, no value of life", central_holland(), "5.83", "8e-6"),
        ("Central Holland, a life at 100,000", central_holland(1e5), "5.89", "6.8e-6"),
        ("Central Holland, a life at 1,000,000", central_holland(1e6), "6.19", "2.7e-6"),
        ("Whitstable, a life at 1,000,000", whitstable(1e6), "5.74", "2e-4"),
    ]
    for name, given, height, probability in published:
        ours = calculate("acceptable_risk", given)["economic"]
        yield name, height, f"{ours['height']:.2f}", probability, scientific(ours["probability"])


def _societal_rows():
    published = [
        ("Central Holland", central_holland(), "4.5e-9", "few_locations_limit"),
        ("Whitstable", whitstable(1e6), "4.5e-3", "few_locations_limit"),
        ("Car traffic", everywhere(10), "2.26e-4", "many_locations_limit"),
        ("Factory work", everywhere(0.1), "4e-6", "many_locations_limit"),
    ]
    for name, given, probability, limit in published:
        ours = calculate("acceptable_risk", given)["societal"]
        yield name, probability, scientific(ours["probability"], 2), scientific(ours[limit], 2)


def section() -> str:
    holland, town = (calculate("acceptable_risk", given(1e6))["governing"] for given in (central_holland, whitstable))
    governing = [("Central Holland", "societal", holland), ("Whitstable", "economic", town)]
    return f"""\
## Acceptable risk: TAW (1985)

### The economic optimum (section 2.5)

For Whitstable the source gives neither the level statistics nor the discount rate. We chose them to give its optimum
without lives, so only the shift is a test: its 14 cm needs a life valued at 1,000,000 guilders.

{table(["Case", "Height (m)", "Ours", "Probability per year", "Ours"], _economic_rows())}

### The societal criterion (sections 2.6 and 3)

The two flood cases are published from the limit for few locations, rounded up. The factory figure does not follow from
the source's own formula and inputs.

{table(["Case", "Published", "Ours, full formula", "Ours, nearest limit"], _societal_rows())}

{table(["Governing criterion", "Published", "Ours"], governing)}
"""
