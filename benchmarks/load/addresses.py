"""Every list and page whose cost could grow with the number of records. The names in braces come from `seed`."""

from itertools import product

VIEWERS = {"auditor": "auditor", "owner": "waterboard", "province": "province", "outsider": "other_province"}

_STATUSES = ("draft", "submitted", "approved", "rejected")
# One area of the seed, in degrees.
_BOX = "4.02,51.58,4.15,51.67"


def _combinations(path: str, **filters: tuple[str, ...]) -> list[str]:
    """Return the path with each combination of these filters, each of which is also left out."""
    choices = [["", *(f"{name}={value}" for value in values)] for name, values in filters.items()]
    queries = ["&".join(filter(None, chosen)) for chosen in product(*choices)]
    return [f"{path}?{query}".rstrip("?") for query in queries]


# A limit of 10 keeps a page equally full in both portals.
_LISTS = [
    "areas?limit=10",
    "neighbourhood-sets?limit=10",
    "areas/{area}/neighbourhoods",
    *_combinations("scenarios", status=("approved",)),
    *_combinations("sections", status=_STATUSES),
    "sections?area={area}",
    "sections?withdrawn=true",
    "sections?code=none",
    "sections?search=none",
    f"sections?bbox={_BOX}",
    "sections/{section}/revisions",
    "sections/{section}/reviews",
    "sections/{section}/dependents",
    "files",
    "assessments",
    "assessments?withdrawn=true",
    "assessments?plugin=assembly&limit=10",
    "assessments?area={area}",
    "assessments/{assessment}/revisions",
    "results?area={area}&plugin=piping",
    "results?plugin=assembly&limit=10",
    "results?plugin=assembly&current=true&limit=10",
    "results?plugin=overtopping",
    "results?organisation=province",
    "results?assessment={assessment}",
    "results?version=99",
    f"results?bbox={_BOX}",
    "results/{result}/reviews",
    "results/{assembly}/lineage",
    "jobs",
    "jobs?state=failed",
    "jobs?kind=replay",
    "jobs?batch={batch}",
    "batches?limit=10",
    "ledger",
    "ledger?action=review.rejected",
    "ledger?actor=nobody",
    "sections/{section}",
    "results/{result}",
]
_AT_A_MOMENT = [
    "sections?as_of={halfway}",
    "assessments?as_of={halfway}",
    "results?as_of={halfway}",
    "results?current=true&as_of={halfway}",
    "results?status=approved&as_of={halfway}",
    "results?status=submitted&as_of={halfway}",
    "results?stale=true&current=true&as_of={halfway}",
]
_FEATURES = [
    "collections",
    "collections/areas/items?limit=10",
    "collections/sections/items",
    "collections/sections/items?area={area}",
    f"collections/sections/items?bbox={_BOX}",
    "collections/breaches/items",
    "collections/neighbourhoods/items",
]
_PAGES = [
    "",
    "areas",
    "search?q=S199",
    "search?q=none",
    "areas/{area}",
    "areas/{area}/levees",
    "sections/{section}",
    "assessments/{assessment}",
    "results/{result}",
    "results/{result}/compare",
    "results/{result}/lineage",
    f"layers/sections?zoom=12&bbox={_BOX}",
    f"layers/flood-probability?zoom=12&bbox={_BOX}",
    "reviews",
    "jobs",
    "jobs?trouble=1",
    "batches/{batch}",
    "ledger",
    "ledger?action=review.rejected",
    "ledger?object=0",
]

_FLAG = ("true", "false")
GROUPS = {
    "standing": _combinations("/api/v1/results", status=_STATUSES, stale=_FLAG, current=_FLAG),
    "lists": [f"/api/v1/{path}" for path in _LISTS],
    "as_of": [f"/api/v1/{path}" for path in _AT_A_MOMENT],
    "ogc": [f"/ogc/{path}" for path in _FEATURES],
    "results-page": _combinations("/results", status=_STATUSES, stale=("1",), versions=("1",)),
    "pages": [f"/{path}" for path in _PAGES],
}
