"""FORM, with sampling where it fails, and no number where both do."""

from collections.abc import Callable, Sequence

import numpy as np

from plugins.reliability.form import form
from plugins.reliability.results import Reliability
from plugins.reliability.sampling import sample_case
from plugins.reliability.variables import LimitState, Variables
from plugins.sdk import Context, NoAnswer, text

_NEITHER_CONVERGED = text(
    "neither FORM nor importance sampling converged {case}; check that no distribution reaches impossible values, "
    "and bound it with lower and upper if it does",
    "FORM en importance sampling convergeerden geen van beide {case}; controleer of geen enkele verdeling "
    "onmogelijke waarden bereikt, en begrens haar anders met lower en upper",
)
_SAMPLED_ONE = text(
    "FORM did not converge {case}. Importance sampling was used there, with a sampling error of at most {error:.0%}.",
    "FORM convergeerde niet {case}. Daar is importance sampling gebruikt, "
    "met een steekproeffout van hoogstens {error:.0%}.",
)
_SAMPLED_SEVERAL = text(
    "FORM did not converge {case} and in {others} more cases. Importance sampling was used there, "
    "with a sampling error of at most {error:.0%}.",
    "FORM convergeerde niet {case} en in nog {others} gevallen. Daar is importance sampling gebruikt, "
    "met een steekproeffout van hoogstens {error:.0%}.",
)


def analyse(
    variables: Variables,
    limit_state: LimitState,
    labels: Sequence[str],
    context: Context,
    *,
    method: Callable[[Variables, LimitState, int], Reliability] = form,
    samples: int = 20_000,
) -> Reliability:
    """Return the reliability of one case for each label, every one of which has converged, or raise `NoAnswer`.

    A label, such as "at 0.20 m NAP", names its case in a warning. Give a `Message` for it to have its Dutch.
    """
    result = method(variables, limit_state, len(labels))
    missed = np.flatnonzero(~result.converged).tolist()
    if not missed:
        return result
    for case in missed:
        rng = np.random.default_rng(context.seed)
        sample_case(variables, limit_state, rng, case, None, samples, result)
        if not result.converged[case]:
            raise NoAnswer(_NEITHER_CONVERGED.format(case=labels[case]))
    first = labels[missed[0]]
    error = result.sampling_error.max()
    if len(missed) == 1:
        context.warn(_SAMPLED_ONE, case=first, error=error)
    else:
        context.warn(_SAMPLED_SEVERAL, case=first, others=len(missed) - 1, error=error)
    return result
