"""The individual and societal criteria of TAW (1985), sections 2.3 and 2.6. Each gives a probability per year."""

import math

INDIVIDUAL_RISK = 1e-4  # per year, at a policy factor of 1
NATIONAL_DEATHS = 100  # per year and activity, at a policy factor of 1


def _ratio(top: float, bottom: float) -> float:
    """A criterion that asks for nothing allows a probability of 1."""
    return top / bottom if top < bottom else 1.0


def individual(policy_factor: float, mortality: float) -> float:
    """β·10⁻⁴ / P_d|f"""
    return _ratio(policy_factor * INDIVIDUAL_RISK, mortality)


def societal(policy_factor: float, deaths: float, locations: float, k: float) -> float:
    """(−k/(2√N_A) + ½·√(k²/N_A + 4·β·100/N_d))², rewritten so that no digits cancel for large N_d."""
    limit = policy_factor * NATIONAL_DEATHS
    spread = k * deaths / math.sqrt(locations)
    return _ratio(2 * limit, spread + math.sqrt(spread**2 + 4 * limit * deaths)) ** 2


def societal_at_many_locations(policy_factor: float, deaths: float) -> float:
    """β·100 / N_d"""
    return _ratio(policy_factor * NATIONAL_DEATHS, deaths)


def societal_at_few_locations(policy_factor: float, deaths: float, locations: float, k: float) -> float:
    """β²·100²·N_A / (k·N_d)²"""
    return _ratio(policy_factor * NATIONAL_DEATHS * math.sqrt(locations), k * deaths) ** 2


def c_value(policy_factor: float, k: float) -> float:
    """Of the line C/n² that the criterion at one location draws in an FN chart."""
    return (policy_factor * NATIONAL_DEATHS / k) ** 2
