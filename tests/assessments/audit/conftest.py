from types import SimpleNamespace

import pytest


@pytest.fixture
def chain(api, section):
    """A section's freeboard of 0.75 m, a total of that and a file (0.75 + 3), and twice that total."""
    file = api.waterboard.upload("terms.txt", b"1 2")
    margin = api.waterboard.assess("freeboard", section=section["id"])
    terms = [{"$from": f"assessments/{margin['assessment']}:freeboard"}]
    total = api.waterboard.assess("total", {"terms": terms, "file": file["reference"]})
    terms = [{"$from": f"assessments/{total['assessment']}:total"}]
    double = api.waterboard.assess("total", {"terms": terms, "factor": 2}, variant="double")
    return SimpleNamespace(section=section, file=file, margin=margin, total=total, double=double)


@pytest.fixture
def approve(api):
    def approve(result, **options):
        api.waterboard.review(result, "submit", **options)
        api.province.review(result, "approve", **options)

    return approve


@pytest.fixture
def reinstall(monkeypatch, outside_plugins):
    """Replace a test plugin by one with other fields, as an upgrade would."""
    import dataclasses

    import outside_plugins as installed

    from plugins.sdk import registry

    def reinstall(name, **fields):
        monkeypatch.setattr(installed, name, dataclasses.replace(getattr(installed, name), **fields))
        registry.forget()

    return reinstall
