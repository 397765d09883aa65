"""The individual and societal criteria of TAW (1985), sections 2.3 and 2.6. Each gives a probability per year.

β is the policy factor, k the risk aversion, N_d the fatalities if all locations fail, and N_A the number of locations.
"""

import math

INDIVIDUAL_RISK = 1e-4  # per year, at a policy factor of 1
NATIONAL_DEATHS = 100  # per year and activity, at a policy factor of 1


def _ratio(top: float, bottom: float) -> float:
    """Return top / bottom as a probability. A criterion that asks for nothing allows a probability of 1."""
    if top < bottom:
        return top / bottom
    return 1.0


def individual(policy_factor: float, mortality: float) -> float:
    """Return β·10⁻⁴ / P_d|f, where P_d|f is the probability of dying in a failure."""
    return _ratio(policy_factor * INDIVIDUAL_RISK, mortality)


def societal(policy_factor: float, deaths: float, locations: float, k: float) -> float:
    """Return (−k/(2√N_A) + ½·√(k²/N_A + 4·β·100/N_d))², written so that no digits cancel for large N_d."""
    limit = policy_factor * NATIONAL_DEATHS
    spread = k * deaths / math.sqrt(locations)
    return _ratio(2 * limit, spread + math.sqrt(spread**2 + 4 * limit * deaths)) ** 2


def societal_at_many_locations(policy_factor: float, deaths: float) -> float:
    """Return β·100 / N_d, the limit in which the expected fatalities govern."""
    return _ratio(policy_factor * NATIONAL_DEATHS, deaths)


def societal_at_few_locations(policy_factor: float, deaths: float, locations: float, k: float) -> float:
    """Return β²·100²·N_A / (k·N_d)², the limit in which their standard deviation governs."""
    return _ratio(policy_factor * NATIONAL_DEATHS * math.sqrt(locations), k * deaths) ** 2


def c_value(policy_factor: float, k: float) -> float:
    """Return C = (100·β / k)², of the line C/n² that the criterion at one location draws in an FN chart."""
    return (policy_factor * NATIONAL_DEATHS / k) ** 2
