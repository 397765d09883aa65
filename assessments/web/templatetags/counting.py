"""What a page says where the work that counts is not simply the last version."""

from django import template

from assessments.register.models import Revision
from assessments.reports import counting
from assessments.runs.review import pending

register = template.Library()


@register.simple_tag(takes_context=True)
def assessment_notices(context: template.Context, assessment_id: int) -> list[str]:
    return counting.about_assessment(context["request"].user, assessment_id)


@register.inclusion_tag("web/parts/counting.html", takes_context=True)
def record_notices(context: template.Context, revision: Revision) -> dict[str, object]:
    removal = pending.of_record(revision.record_id)
    notices = []
    if removal:
        notices = [counting.about_withdrawal(removal)]
    elif not context["is_old"]:
        notices = counting.about_rejected_change(context["request"].user, revision)
    return {"revision": revision, "removal": removal, "notices": notices}
