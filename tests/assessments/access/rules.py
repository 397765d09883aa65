"""Who may use each route, on the `drafts` of the province and its water board.

A rule is (route name, method, path, who, body). `{name}` stands for an id of `drafts`.
"""

from typing import NamedTuple

PROVINCE = {"province", "reviewer"}
BOARD = {"waterboard"}
AUDITOR = {"auditor"}
ADMINISTRATOR = {"administrator"}
PROVINCES = PROVINCE | {"other_province"}
WRITERS = PROVINCES | BOARD | {"other_waterboard"}
SIGNED_IN = WRITERS | AUDITOR | ADMINISTRATOR
ANYONE = SIGNED_IN | {"anonymous"}
READERS = PROVINCE | AUDITOR
# A water board needs to see the areas of the province that supervises it, to place its sections in them.
AREA_READERS = READERS | BOARD
SECTION_READERS = BOARD | AUDITOR


class Rule(NamedTuple):
    route: str
    method: str
    path: str
    who: set
    body: dict | None = None


def _record(kind, readers, owners, revision=1, removed=None):
    route, path = f"api:{kind}", f"/api/v1/{kind}s/{{{kind.replace('-', '_')}}}"
    return [
        Rule(f"{route}-list", "GET", f"/api/v1/{kind}s", SIGNED_IN),
        Rule(f"{route}-detail", "GET", path, readers),
        Rule(f"{route}-detail", "DELETE", removed or f"{path}?revision=1", owners),
        *(Rule(f"{route}-{part}", "GET", f"{path}/{part}", readers) for part in ("revisions", "reviews", "dependents")),
        Rule(f"{route}-reviews", "POST", f"{path}/reviews", owners, {"action": "submit", "revision": revision}),
    ]


def _api(route, method, path, who, body=None):
    return Rule(f"api:{route}", method, f"/api/v1/{path}", who, body)


_LAYERS = {"layers": {"max_depth": {"$from": "files/{file}"}}}
_FREEBOARD = {"crest_level": 1, "water_level": 0}

API = [
    Rule("health", "GET", "/healthz", ANYONE),
    Rule("readiness", "GET", "/readyz", ANYONE),
    Rule("metrics", "GET", "/metrics", AUDITOR | ADMINISTRATOR),
    _api("openapi", "GET", "openapi.json", ANYONE),
    _api("docs", "GET", "docs", ANYONE),
    _api("me", "GET", "me", SIGNED_IN),
    _api("plugin-list", "GET", "plugins", SIGNED_IN),
    _api("plugin-detail", "GET", "plugins/freeboard", SIGNED_IN),
    _api("plugin-example", "POST", "plugins/freeboard/example", WRITERS),
    _api("organisation-list", "GET", "organisations", SIGNED_IN),
    _api("organisation-list", "POST", "organisations", ADMINISTRATOR, {"code": "n", "name": "N", "role": "auditor"}),
    _api("organisation-detail", "GET", "organisations/{organisation}", SIGNED_IN),
    _api("organisation-detail", "PATCH", "organisations/{organisation}", ADMINISTRATOR, {"name": "Renamed"}),
    _api("member-list", "GET", "members", SIGNED_IN),
    _api("member-list", "POST", "members", ADMINISTRATOR, {"username": "new", "organisation": "province"}),
    _api("member-detail", "GET", "members/{member}", READERS | ADMINISTRATOR),
    _api("member-detail", "PATCH", "members/{member}", ADMINISTRATOR, {"active": False}),
    _api("token-list", "GET", "tokens", SIGNED_IN),
    _api("token-list", "POST", "tokens", SIGNED_IN, {}),
    _api("token-detail", "DELETE", "tokens/{token}", {"province"}),
    _api("file-list", "GET", "files", SIGNED_IN),
    _api("file-list", "POST", "files", WRITERS),
    _api("file-detail", "GET", "files/{file}", READERS),
    _api("file-content", "GET", "files/{file}/content", READERS),
    _api("file-dependents", "GET", "files/{file}/dependents", READERS),
    *_record("area", AREA_READERS, PROVINCE, revision=2, removed="/api/v1/areas/{empty_area}?revision=1"),
    _api("area-list", "POST", "areas", PROVINCES, {"code": "new"}),
    _api("area-detail", "PUT", "areas/{area}", PROVINCE, {"revision": 2, "name": "Renamed"}),
    _api("area-detail", "PATCH", "areas/{area}", PROVINCE, {"revision": 2, "name": "Renamed"}),
    _api("area-neighbourhoods", "GET", "areas/{area}/neighbourhoods", AREA_READERS),
    _api("area-neighbourhoods", "PUT", "areas/{area}/neighbourhoods", PROVINCE, {"file": "{outlines}"}),
    *_record("scenario", READERS, PROVINCE),
    _api("scenario-list", "POST", "scenarios", PROVINCE, {"area": "{area}", "code": "new", **_LAYERS}),
    _api("scenario-detail", "PUT", "scenarios/{scenario}", PROVINCE, {"revision": 1, **_LAYERS}),
    _api("scenario-detail", "PATCH", "scenarios/{scenario}", PROVINCE, {"revision": 1, "name": "Renamed"}),
    *_record("section", SECTION_READERS, BOARD),
    _api("section-list", "POST", "sections", BOARD, {"area": "{area}", "code": "new"}),
    _api("section-detail", "PUT", "sections/{section}", BOARD, {"revision": 1, "name": "Renamed"}),
    _api("section-detail", "PATCH", "sections/{section}", BOARD, {"revision": 1, "name": "Renamed"}),
    *_record("neighbourhood-set", AREA_READERS, PROVINCE),
    _api("import-list", "POST", "imports", PROVINCE, {"kind": "areas", "files": ["{outlines}"]}),
    _api("delivery-list", "POST", "deliveries", PROVINCE, {"area": "{area}", "files": ["{file}"]}),
    _api("assessment-list", "GET", "assessments", SIGNED_IN),
    _api("assessment-list", "POST", "assessments", WRITERS, {"plugin": "total", "parameters": {"terms": [1]}}),
    _api(
        "assessment-list",
        "POST",
        "assessments",
        BOARD,
        {"plugin": "freeboard", "section": "{section}", "parameters": _FREEBOARD},
    ),
    _api("assessment-detail", "GET", "assessments/{assessment}", READERS),
    _api("assessment-detail", "PUT", "assessments/{assessment}", PROVINCE, {"revision": 1, "seed": 2}),
    _api("assessment-detail", "PATCH", "assessments/{assessment}", PROVINCE, {"revision": 1, "seed": 2}),
    _api("assessment-detail", "DELETE", "assessments/{assessment}?revision=1", PROVINCE),
    _api("assessment-revisions", "GET", "assessments/{assessment}/revisions", READERS),
    _api("removal-reviews", "GET", "assessments/{assessment}/reviews", READERS),
    _api("removal-reviews", "POST", "assessments/{removed}/reviews", PROVINCE, {"action": "submit", "revision": 2}),
    _api("review-waiting", "GET", "reviews/waiting", SIGNED_IN),
    _api("result-approval-approval", "GET", "results/{result}/approval", READERS),
    _api("job-list", "GET", "jobs", SIGNED_IN),
    _api("job-list", "POST", "jobs", PROVINCE, {"assessment": "{assessment}"}),
    _api("job-detail", "GET", "jobs/{job}", READERS),
    _api("job-cancel", "POST", "jobs/{job}/cancel", PROVINCE),
    _api("batch-list", "GET", "batches", SIGNED_IN),
    _api("batch-list", "POST", "batches", BOARD | PROVINCE, {"area": "{area}", "plugins": ["total"]}),
    _api("batch-refresh", "POST", "batches/refresh", PROVINCE, {"assessment": "{assessment}"}),
    _api("batch-detail", "GET", "batches/{batch}", READERS),
    _api("result-list", "GET", "results", SIGNED_IN),
    _api("result-detail", "GET", "results/{result}", READERS),
    *(
        _api(f"result-{part}", "GET", f"results/{{result}}/{part}", READERS)
        for part in ("reviews", "lineage", "difference", "dependents", "bundle")
    ),
    _api("result-reviews", "POST", "results/{result}/reviews", PROVINCE, {"action": "submit"}),
    _api("result-attribution", "POST", "results/{result}/attribution", READERS, {}),
    _api("result-replay", "POST", "results/{result}/replay", READERS),
    _api("result-table-tables", "GET", "results/{result}/tables", READERS),
    _api("result-table-table", "GET", "results/{result}/tables/neighbourhoods.geojson", READERS),
    _api("result-report-report", "GET", "results/{result}/report", READERS),
    _api("ledger-list", "GET", "ledger", SIGNED_IN),
    _api("ledger-last-entry", "GET", "ledger/head", SIGNED_IN),
    _api("ledger-detail", "GET", "ledger/{entry}", READERS),
    Rule("ogc:landing", "GET", "/ogc", SIGNED_IN),
    Rule("ogc:landing-with-slash", "GET", "/ogc/", SIGNED_IN),
    *(Rule(f"ogc:{part}", "GET", f"/ogc/{part}", SIGNED_IN) for part in ("api", "conformance", "collections")),
    Rule("ogc:collection", "GET", "/ogc/collections/sections", SIGNED_IN),
    Rule("ogc:schema", "GET", "/ogc/collections/sections/schema", SIGNED_IN),
    *(
        Rule("ogc:features", "GET", f"/ogc/collections/{name}/items", SIGNED_IN)
        for name in ("areas", "sections", "breaches", "neighbourhoods")
    ),
    Rule("ogc:feature", "GET", "/ogc/collections/sections/items/{section}", SECTION_READERS),
]


def _page(route, path, who):
    return Rule(f"web:{route}", "GET", path, who)


def _button(route, path, who, **body):
    return Rule(f"web:{route}", "POST", path, who, body)


def _form(route, path, who):
    return [_page(route, path, who), _button(route, path, who)]


_VIEW = "bbox=3,50,8,54&zoom=12"

WEB = [
    *_form("sign-in", "/sign-in", ANYONE),
    _button("sign-out", "/sign-out", ANYONE),
    _button("language", "/language", ANYONE, language="nl"),
    _page("icon", "/favicon.ico", ANYONE),
    _page("home", "/", SIGNED_IN),
    _page("search", "/search?q=idden", SIGNED_IN),
    *(_page(name, f"/{name}", SIGNED_IN) for name in ("account", "areas", "jobs", "results", "reviews", "ledger")),
    *_form("password", "/account/password", SIGNED_IN),
    _button("token-issue", "/account/tokens", SIGNED_IN, days=1),
    _button("token-revoke", "/account/tokens/{token}/revoke", {"province"}),
    *_form("area-new", "/areas/new", PROVINCES),
    _page("area", "/areas/{area}", AREA_READERS),
    *_form("area-edit", "/areas/{area}/edit", PROVINCE),
    _page("levees", "/areas/{area}/levees", AREA_READERS),
    _button("area-assess", "/areas/{area}/assess", PROVINCE | BOARD),
    _page("area-activity", "/areas/{area}/activity", SIGNED_IN),
    *_form("scenario-new", "/areas/{area}/scenarios/new", PROVINCE),
    *_form("section-new", "/areas/{area}/sections/new", BOARD),
    _page("scenario", "/scenarios/{scenario}", READERS),
    *_form("scenario-edit", "/scenarios/{scenario}/edit", PROVINCE),
    _page("section", "/sections/{section}", SECTION_READERS),
    *_form("section-edit", "/sections/{section}/edit", BOARD),
    _page("neighbourhoods", "/neighbourhood-sets/{neighbourhood_set}", AREA_READERS),
    _button("record-withdraw", "/records/{scenario}/withdraw", PROVINCE, revision=1),
    _button("revision-review", "/revisions/{revision}/review", PROVINCE, action="submit"),
    _page("register-layer", f"/layers/sections?{_VIEW}", SIGNED_IN),
    _page("file", "/files/{file}", READERS),
    *_form("upload", "/upload", WRITERS),
    _page("upload-check", "/upload/check?kind=areas&file={outlines}", PROVINCE),
    _button("upload-confirm", "/upload/confirm?kind=areas&file={outlines}", PROVINCE),
    _page("plugins", "/assessments/new", WRITERS),
    *_form("assessment-new", "/assessments/new/total", WRITERS),
    _page("assessment", "/assessments/{assessment}", READERS),
    *_form("assessment-edit", "/assessments/{assessment}/edit", PROVINCE),
    _button("assessment-run", "/assessments/{assessment}/run", PROVINCE),
    _button("assessment-withdraw", "/assessments/{assessment}/withdraw", PROVINCE, revision=1),
    _button("removal-review", "/removals/{removal}/review", PROVINCE, action="submit"),
    _button("refresh", "/refresh", WRITERS),
    _page("job", "/jobs/{job}", READERS),
    _button("job-cancel", "/jobs/{job}/cancel", PROVINCE),
    _button("job-confirm", "/jobs/{dry_run}/confirm", PROVINCE),
    _page("batch", "/batches/{batch}", READERS),
    _button("batch-cancel", "/batches/{batch}/cancel", PROVINCE),
    _page("result", "/results/{result}", READERS),
    *(
        _page(f"result-{part}", f"/results/{{result}}/{part}", READERS)
        for part in ("input", "output", "report", "bundle", "compare", "lineage")
    ),
    _page("result-chart", "/results/{result}/charts/{chart}", READERS),
    _page("result-layer", f"/results/{{result}}/layers/0?{_VIEW}", READERS),
    _page("result-table", "/results/{result}/table?table=neighbourhoods&format=csv", READERS),
    _button("result-review", "/results/{result}/review", PROVINCE, action="submit"),
    _button("result-explain", "/results/{result}/explain", READERS, **{"with": "{first}"}),
    _button("result-replay", "/results/{result}/replay", READERS),
]
