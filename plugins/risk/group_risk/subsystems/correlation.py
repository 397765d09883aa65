"""The dependence within one subsystem: groups, a matrix, or influence coefficients (Deltares 2011, appendix D)."""

from collections.abc import Sequence

import numpy as np

from plugins.readers.core.problems import some
from plugins.risk.group_risk.area_inputs import Area
from plugins.risk.group_risk.fn.model import FullMatrix, Groups
from plugins.risk.group_risk.inputs import MOST_IN_MATRIX, Correlations
from plugins.sdk import BadInput, Context, Message, text

# How far Σα² may miss 1, and an eigenvalue fall below 0, through rounding to two decimals.
ALPHA_ROUNDING = 0.03
EIGENVALUE_ROUNDING = 0.01
_SAME = 1e-9

_NOT_ONE_FORM = Message(
    "give exactly one of correlation, correlation_matrix and variables",
    "geef precies één van correlation, correlation_matrix en variables",
)
_ONLY_WITH = text("this only goes with {name}", "dit hoort alleen bij {name}")
_NO_CORRELATION_BETWEEN = text(
    "{subsystem} has several groups but no correlation_between_groups; {within:g} is used throughout.",
    "{subsystem} heeft meerdere groepen, maar geen correlation_between_groups; overal is {within:g} gebruikt.",
)
_BETWEEN_ABOVE_WITHIN = text(
    "{between:g} is above the {within:g} within a group; lower it, or give a correlation_matrix",
    "{between:g} is meer dan de {within:g} binnen een groep; verlaag de waarde, of geef een correlation_matrix",
)
_WITHOUT_GROUP = text(
    "The areas of {subsystem} without a group are taken as one group.",
    "De gebieden van {subsystem} zonder groep gelden samen als één groep.",
)
_ONE_GROUP = text(
    "correlation_between_groups is not used in {subsystem}, whose areas form one group.",
    "correlation_between_groups is niet gebruikt in {subsystem}, waar de gebieden één groep vormen.",
)
_EACH_OWN_GROUP = text(
    "Each area of {subsystem} is a group of its own, so only correlation_between_groups is used.",
    "Elk gebied van {subsystem} is een eigen groep, dus alleen correlation_between_groups is gebruikt.",
)
_VARIABLE_TWICE = Message("a variable is listed twice; keep one", "een stochast staat er twee keer; houd er één over")
_TOO_MANY_AREAS = text(
    "this serves at most {most} areas; split the subsystem",
    "dit werkt voor hoogstens {most} gebieden; splits het deelsysteem",
)
_NO_INFLUENCE = text(
    "area {code} needs influence, with each variable once",
    "gebied {code} heeft influence nodig, met elke stochast één keer",
)
_UNKNOWN_VARIABLE = text(
    "add {variable!r}, which the influence of area {code} names",
    "voeg {variable!r} toe; die stochast staat in influence van gebied {code}",
)
_TOO_MUCH_INFLUENCE = text(
    "the squares of the influence of area {code} add up to {total:.3g}, not 1",
    "de kwadraten van de invloedscoëfficiënten van gebied {code} tellen op tot {total:.3g}, niet tot 1",
)
_TOO_LITTLE_INFLUENCE = text(
    "The squared influence of {code} adds up to {total:.3g}; the rest is taken as independent.",
    "De gekwadrateerde invloedscoëfficiënten van {code} tellen op tot {total:.3g}; de rest geldt als onafhankelijk.",
)
_OTHER_AREAS = text(
    "list each area of the subsystem once: {codes}", "noem elk gebied van het deelsysteem één keer: {codes}"
)
_WRONG_SIZE = text(
    "the subsystem has {areas} areas, so give that many rows and columns",
    "het deelsysteem heeft {areas} gebieden, dus geef evenveel rijen en kolommen",
)
_NOT_SYMMETRIC = text(
    "{first} with {second} is both {one:g} and {other:g}; make them equal",
    "{first} met {second} is zowel {one:g} als {other:g}; maak ze gelijk",
)
_DIAGONAL = Message("the diagonal must hold ones", "op de diagonaal moeten enen staan")
_CONTRADICTORY = text(
    "these correlations contradict each other (eigenvalue {eigenvalue:.2g}); check the pairs",
    "deze correlaties spreken elkaar tegen (eigenwaarde {eigenvalue:.2g}); controleer de paren",
)
_SCALED = text(
    "The correlations of {subsystem} were scaled by {factor:.5f} to make them consistent.",
    "De correlaties van {subsystem} zijn geschaald met {factor:.5f} om ze consistent te maken.",
)
_ORDER_ASSUMED = text(
    "{subsystem} has no matrix_areas, so the rows of its matrix are taken to be {codes}.",
    "{subsystem} heeft geen matrix_areas, dus als rijen van de matrix zijn aangehouden: {codes}.",
)


def one_group(correlation: float, size: int) -> Groups:
    """Return the dependence of `size` areas of which every two have this correlation."""
    return Groups(within=correlation, between=correlation, member_of=np.zeros(size, dtype=int))


def dependence(name: str, given: Correlations, areas: Sequence[Area], context: Context) -> Groups | FullMatrix:
    """Return how the areas of the subsystem `name` depend on each other, from whichever form the user gave."""
    forms = [given.correlation is not None, bool(given.correlation_matrix), bool(given.variables)]
    if forms.count(True) != 1:
        raise BadInput(_NOT_ONE_FORM)
    if given.matrix_areas and not given.correlation_matrix:
        raise BadInput(_ONLY_WITH.format(name="correlation_matrix"), "matrix_areas")
    if given.correlation is not None:
        return _groups(name, given.correlation, given.correlation_between_groups, areas, context)
    if given.correlation_between_groups is not None:
        raise BadInput(_ONLY_WITH.format(name="correlation"), "correlation_between_groups")
    if given.variables:
        matrix = _matrix_from_influence(given, areas, context)
    else:
        matrix = _given_matrix(name, given, areas, context)
    # A matrix with one correlation throughout is a group, and so can be computed exactly.
    pairs = matrix[~np.eye(len(areas), dtype=bool)]
    if len(areas) == 1 or (np.ptp(pairs) < 1e-12 and pairs[0] >= 0):
        return one_group(min(float(pairs.max(initial=0)), 1.0), len(areas))
    return FullMatrix(matrix)


def _groups(name: str, within: float, between: float | None, areas: Sequence[Area], context: Context) -> Groups:
    labels, member_of = np.unique([area.group or "" for area in areas], return_inverse=True)
    if between is None:
        if len(labels) > 1:
            context.warn(_NO_CORRELATION_BETWEEN, subsystem=name, within=within)
        return Groups(within, within, member_of)
    if between > within:
        raise BadInput(_BETWEEN_ABOVE_WITHIN.format(between=between, within=within), "correlation_between_groups")
    if between < within:
        if len(areas) > 1 and "" in labels:
            context.warn(_WITHOUT_GROUP, subsystem=name)
        if len(labels) == 1:
            context.warn(_ONE_GROUP, subsystem=name)
        elif len(labels) == len(areas):
            context.warn(_EACH_OWN_GROUP, subsystem=name)
    return Groups(within, between, member_of)


def correlation_from_influence(alpha: np.ndarray, variable_correlation: np.ndarray) -> np.ndarray:
    """Return ρᵢⱼ = Σₖ ρₖ·αₖᵢ·αₖⱼ (appendix D, equation 1). `alpha` has a row for each area."""
    matrix = (alpha * variable_correlation) @ alpha.T
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _matrix_from_influence(given: Correlations, areas: Sequence[Area], context: Context) -> np.ndarray:
    column_of = {variable.name: column for column, variable in enumerate(given.variables)}
    if len(column_of) < len(given.variables):
        raise BadInput(_VARIABLE_TWICE, "variables")
    if len(areas) > MOST_IN_MATRIX:
        raise BadInput(_TOO_MANY_AREAS.format(most=MOST_IN_MATRIX), "variables")
    alpha = np.array([_alphas(area, column_of, context) for area in areas])
    return correlation_from_influence(alpha, np.array([variable.correlation for variable in given.variables]))


def _alphas(area: Area, column_of: dict[str, int], context: Context) -> np.ndarray:
    """Return an area's α for each variable, scaled to Σα² = 1 if only rounding keeps it from that (equation 2)."""
    names = [influence.variable for influence in area.influence]
    if not names or len(set(names)) < len(names):
        raise BadInput(_NO_INFLUENCE.format(code=area.code), "variables")
    alpha = np.zeros(len(column_of))
    for influence in area.influence:
        if influence.variable not in column_of:
            raise BadInput(_UNKNOWN_VARIABLE.format(variable=influence.variable, code=area.code), "variables")
        alpha[column_of[influence.variable]] = influence.alpha
    sum_of_squares = alpha @ alpha
    if sum_of_squares > 1 + ALPHA_ROUNDING:
        raise BadInput(_TOO_MUCH_INFLUENCE.format(code=area.code, total=sum_of_squares), "variables")
    if sum_of_squares < 1 - ALPHA_ROUNDING:
        context.warn(_TOO_LITTLE_INFLUENCE, code=area.code, total=sum_of_squares)
        return alpha
    return alpha / np.sqrt(sum_of_squares)


def _given_matrix(name: str, given: Correlations, areas: Sequence[Area], context: Context) -> np.ndarray:
    """Return the user's matrix, checked and with its rows in the order of the areas."""
    codes = [area.code for area in areas]
    row_codes = given.matrix_areas or codes
    if sorted(row_codes) != sorted(codes):
        raise BadInput(_OTHER_AREAS.format(codes=", ".join(codes)), "matrix_areas")
    matrix = _checked(given.correlation_matrix, row_codes)
    matrix = _made_consistent(name, matrix, context)
    if not given.matrix_areas and len(codes) > 2:
        context.warn(_ORDER_ASSUMED, subsystem=name, codes=some(codes))
    order = [row_codes.index(code) for code in codes]
    return matrix[np.ix_(order, order)]


def _checked(rows: list[list[float]], codes: list[str]) -> np.ndarray:
    """Return the rows as a matrix, if that is square and symmetric and has ones on its diagonal."""
    if len(rows) != len(codes) or any(len(row) != len(codes) for row in rows):
        raise BadInput(_WRONG_SIZE.format(areas=len(codes)), "correlation_matrix")
    matrix = np.array(rows)
    unequal = np.argwhere(abs(matrix - matrix.T) > _SAME)
    if len(unequal):
        i, j = unequal[0]
        message = _NOT_SYMMETRIC.format(first=codes[i], second=codes[j], one=matrix[i, j], other=matrix[j, i])
        raise BadInput(message, "correlation_matrix")
    if abs(np.diag(matrix) - 1).max() > _SAME:
        raise BadInput(_DIAGONAL, "correlation_matrix")
    return matrix


def _made_consistent(name: str, matrix: np.ndarray, context: Context) -> np.ndarray:
    """Return the matrix with its correlations weakened just enough to leave no negative eigenvalue."""
    lowest = np.linalg.eigvalsh(matrix)[0]
    if lowest >= 0:
        return matrix
    if lowest < -EIGENVALUE_ROUNDING:
        raise BadInput(_CONTRADICTORY.format(eigenvalue=lowest), "correlation_matrix")
    if lowest < -_SAME:
        context.warn(_SCALED, subsystem=name, factor=1 / (1 - lowest))
    return (matrix - lowest * np.eye(len(matrix))) / (1 - lowest)
