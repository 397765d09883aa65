"""The dependence within one subsystem: groups, a matrix, or influence coefficients (Deltares 2011, appendix D)."""

from collections.abc import Sequence

import numpy as np

from plugins.readers.core.problems import some
from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import FullMatrix, Groups
from plugins.risk.group_risk.inputs import Correlations
from plugins.sdk import BadInput, Context

# How far Σα² may miss 1, and an eigenvalue fall below 0, through rounding to two decimals.
ALPHA_ROUNDING = 0.03
EIGENVALUE_ROUNDING = 0.01
MOST_IN_MATRIX = 500


def one_group(correlation: float, size: int) -> Groups:
    return Groups(correlation, correlation, np.zeros(size, dtype=int))


def dependence(name: str, given: Correlations, areas: Sequence[Area], context: Context) -> Groups | FullMatrix:
    if sum([given.correlation is not None, bool(given.correlation_matrix), bool(given.variables)]) != 1:
        raise BadInput("give exactly one of correlation, correlation_matrix and variables")
    if given.matrix_areas and not given.correlation_matrix:
        raise BadInput("this only goes with correlation_matrix", "matrix_areas")
    if given.correlation is not None:
        return _groups(name, given.correlation, given.correlation_between_groups, areas, context)
    if given.correlation_between_groups is not None:
        raise BadInput("this only goes with correlation", "correlation_between_groups")
    matrix = _from_influence(given, areas, context) if given.variables else _checked_matrix(name, given, areas, context)
    pairs = matrix[~np.eye(len(areas), dtype=bool)]
    if len(areas) == 1 or (np.ptp(pairs) < 1e-12 and pairs[0] >= 0):
        return one_group(min(float(pairs.max(initial=0)), 1.0), len(areas))
    return FullMatrix(matrix)


def _groups(name: str, within: float, between: float | None, areas: Sequence[Area], context: Context) -> Groups:
    labels, member_of = np.unique([area.group or "" for area in areas], return_inverse=True)
    if between is None:
        between = within
        if len(labels) > 1:
            context.warn(f"{name} has several groups but no correlation_between_groups; {within:g} is used throughout.")
    elif between > within:
        remedy = "lower it, or give a correlation_matrix"
        raise BadInput(f"{between:g} is above the {within:g} within a group; {remedy}", "correlation_between_groups")
    elif between < within and len(areas) > 1 and labels[0] == "":
        context.warn(f"The areas of {name} without a group are taken as one group.")
    if between < within and len(labels) == 1:
        context.warn(f"correlation_between_groups is not used in {name}, whose areas form one group.")
    elif between < within and len(labels) == len(areas):
        context.warn(f"Each area of {name} is a group of its own, so only correlation_between_groups is used.")
    return Groups(within, between, member_of)


def correlation_from_influence(alpha: np.ndarray, variable_correlation: np.ndarray) -> np.ndarray:
    """ρ_ij = Σ_k ρ_k·α_ki·α_kj, with a row of `alpha` for each area."""
    matrix = (alpha * variable_correlation) @ alpha.T
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _from_influence(given: Correlations, areas: Sequence[Area], context: Context) -> np.ndarray:
    column = {variable.name: k for k, variable in enumerate(given.variables)}
    if len(column) < len(given.variables):
        raise BadInput("a variable is listed twice; keep one", "variables")
    if len(areas) > MOST_IN_MATRIX:
        raise BadInput(f"this serves at most {MOST_IN_MATRIX} areas; split the subsystem", "variables")
    alpha = np.array([_alphas(area, column, context) for area in areas])
    return correlation_from_influence(alpha, np.array([variable.correlation for variable in given.variables]))


def _alphas(area: Area, column: dict[str, int], context: Context) -> np.ndarray:
    names = [item.variable for item in area.influence]
    if not names or len(set(names)) < len(names):
        raise BadInput(f"area {area.code} needs influence, with each variable once", "variables")
    if unknown := [name for name in names if name not in column]:
        raise BadInput(f"add {unknown[0]!r}, which the influence of area {area.code} names", "variables")
    alpha = np.zeros(len(column))
    alpha[[column[name] for name in names]] = [item.alpha for item in area.influence]
    squares = alpha @ alpha
    if squares > 1 + ALPHA_ROUNDING:
        raise BadInput(f"the squares of the influence of area {area.code} add up to {squares:.3g}, not 1", "variables")
    if squares < 1 - ALPHA_ROUNDING:
        context.warn(
            f"The squared influence of {area.code} adds up to {squares:.3g}; the rest is taken as independent."
        )
        return alpha
    return alpha / np.sqrt(squares)


def _checked_matrix(name: str, given: Correlations, areas: Sequence[Area], context: Context) -> np.ndarray:
    codes, place = [area.code for area in areas], "correlation_matrix"
    rows = given.matrix_areas or codes
    if sorted(rows) != sorted(codes):
        raise BadInput(f"list each area of the subsystem once: {', '.join(codes)}", "matrix_areas")
    if {len(given.correlation_matrix), *map(len, given.correlation_matrix)} != {len(codes)}:
        raise BadInput(f"the subsystem has {len(codes)} areas, so give that many rows and columns", place)
    matrix = np.array(given.correlation_matrix)
    for i, j in np.argwhere(abs(matrix - matrix.T) > 1e-9)[:1]:
        raise BadInput(
            f"{rows[i]} with {rows[j]} is both {matrix[i, j]:g} and {matrix[j, i]:g}; make them equal", place
        )
    if abs(np.diag(matrix) - 1).max() > 1e-9:
        raise BadInput("the diagonal must hold ones", place)
    lowest = np.linalg.eigvalsh(matrix)[0]
    if lowest < -EIGENVALUE_ROUNDING:
        raise BadInput(f"these correlations contradict each other (eigenvalue {lowest:.2g}); check the pairs", place)
    if lowest < 0:
        matrix = (matrix - lowest * np.eye(len(rows))) / (1 - lowest)
    if lowest < -1e-9:
        context.warn(f"The correlations of {name} were scaled by {1 / (1 - lowest):.5f} to make them consistent.")
    if not given.matrix_areas and len(codes) > 2:
        context.warn(f"{name} has no matrix_areas, so the rows of its matrix are taken to be {some(codes)}.")
    order = [rows.index(code) for code in codes]
    return matrix[np.ix_(order, order)]
