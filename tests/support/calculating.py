"""Run an installed plugin as `riskportal calc` does, figures included."""

import pytest

from plugins.sdk import BadInput, registry, run


def outcome(plugin, given, **changes):
    return run(registry.get(plugin), given | changes, figures=True)


def calculate(plugin, given, **changes):
    return outcome(plugin, given, **changes).output


def refusal(plugin, given, **changes):
    with pytest.raises(BadInput) as caught:
        calculate(plugin, given, **changes)
    return str(caught.value)


def warns(output, words):
    return any(words in warning for warning in output["warnings"])
