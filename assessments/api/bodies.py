"""The bodies of requests. The fields of records and assessments come from the service layer's own models."""

from typing import Annotated, Any, Literal

from pydantic import Field

from assessments.register.schemas import AreaFields, Code, Label, Note, ScenarioFields, SectionFields
from assessments.runs.assessments import SetupFields
from plugins.sdk import Model

# English only: this module's descriptions stand in the API's reference.

Id = Annotated[int, Field(ge=1, lt=2**63, strict=True)]


class Revised(Model):
    revision: Id | None = Field(None, description="The revision that you changed; or send its ETag as If-Match.")


class Patch(Revised):
    """A JSON Merge Patch: name only what changes; null removes a value."""

    model_config = Model.model_config | {"extra": "allow"}


class Changes(Model):
    """Name only the fields that change."""

    model_config = Patch.model_config


class RecordExtras(Model):
    geometry: dict[str, Any] | None = Field(None, description="GeoJSON. Of a scenario: its breach.")
    note: Note = Field("", description="Why this revision was made.")


class NewArea(AreaFields, RecordExtras):
    code: Code


class NewScenario(ScenarioFields, RecordExtras):
    code: Code
    area: Id


class NewSection(SectionFields, RecordExtras):
    code: Code
    area: Id


class RevisedArea(AreaFields, RecordExtras, Revised):
    pass


class RevisedScenario(ScenarioFields, RecordExtras, Revised):
    pass


class RevisedSection(SectionFields, RecordExtras, Revised):
    pass


class NewNeighbourhoodSet(Model):
    file: Id = Field(description="An uploaded GeoJSON, GeoPackage or zipped shapefile.")
    note: Note = ""


class RevisedAssessment(SetupFields, Revised):
    run: bool = Field(True, description="Start a job at once.")


class NewAssessment(SetupFields):
    plugin: Code
    area: Id | None = Field(None, description="The subject is an area, a scenario, a section or nothing.")
    scenario: Id | None = None
    section: Id | None = None
    variant: Label = Field("", description="Tells several assessments of one subject with one plugin apart.")
    run: bool = Field(True, description="Start a job at once.")


class NewJob(Model):
    assessment: Id


class NewBatch(Model):
    area: Id
    plugins: list[Code] = Field(
        [], max_length=50, description="Left out, each section gets those for which it has inputs or an assessment."
    )


class NewRefresh(Model):
    """With neither field, all of your organisation's stale results are recomputed."""

    assessment: Id | None = None
    area: Id | None = None


class NewReview(Model):
    action: Literal["submit", "approve", "reject"]
    reason: Note = ""


class NewResultReview(NewReview):
    with_upstream: bool = Field(False, description="Take the same step for the results that this one rests on.")
    seen: Code | None = Field(
        None, description="The `state` from results/ID/approval. If that has changed since, the step is refused."
    )


class NewRecordReview(NewReview):
    revision: Id = Field(description="The revision that you have looked at.")


class NewRemovalReview(NewReview):
    revision: Id = Field(description="The revision that withdrew the assessment or made it exploratory.")


class NewToken(Model):
    days: int = Field(30, ge=1, le=366)


class NewImport(Model):
    kind: Literal["areas", "neighbourhoods", "breaches", "sections", "profiles"]
    files: list[Id] = Field(min_length=1, max_length=2, description="One upload; for profiles, one or two.")
    area: Id | None = Field(None, description="Where they belong. Not for areas.")
    layer: Code | None = Field(None, description="Of a GeoPackage or zip with several.")
    dry_run: bool = Field(False, description="Check and report, but store nothing.")


class NewDelivery(Model):
    files: list[Id] = Field(min_length=1, max_length=500, description="A sheet and its zip, or loose simulations.")
    area: Id | None = Field(None, description="Needed where no sheet names it.")
    code: Label = Field("", description="Of one simulation without a sheet; by default its file's name.")
    dry_run: bool = Field(False, description="Check and report, but store nothing.")
