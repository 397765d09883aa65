"""FORM, with sampling where it fails, and no number where both do."""

from collections.abc import Callable, Sequence

import numpy as np

from plugins.reliability.form import form
from plugins.reliability.results import Reliability
from plugins.reliability.sampling import sample_case
from plugins.reliability.variables import LimitState, Variables
from plugins.sdk import Context, NoAnswer


def analyse(
    variables: Variables,
    limit_state: LimitState,
    labels: Sequence[str],
    context: Context,
    *,
    method: Callable[[Variables, LimitState, int], Reliability] = form,
    samples: int = 20_000,
) -> Reliability:
    """One case per label, such as "at 0.20 m NAP". Every case of the result has converged."""
    result = method(variables, limit_state, len(labels))
    missed = np.flatnonzero(~result.converged).tolist()
    for case in missed:
        rng = np.random.default_rng(context.seed)
        sample_case(variables, limit_state, rng, case, None, samples, result)
        if not result.converged[case]:
            raise NoAnswer(
                f"neither FORM nor importance sampling converged {labels[case]}; check that no distribution "
                "reaches impossible values, and bound it with lower and upper if it does"
            )
    if missed:
        more = f" and in {len(missed) - 1} more cases" if len(missed) > 1 else ""
        context.warn(
            f"FORM did not converge {labels[missed[0]]}{more}. Importance sampling was used there, "
            f"with a sampling error of at most {result.sampling_error.max():.0%}."
        )
    return result
