"""An asset's cautions for pages and the API, each with a link to its remedy."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.labels import form_url
from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.cautions import OPEN_DEFECT, assets_of, cause_label, topic_of
from inspections.journal.details import CautionCause, SignedCaution
from inspections.readiness.cautions import Caution, by_topic
from inspections.register.access import Access
from inspections.register.models import Asset
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.wording import CAUTION


def ready_look(cautions: object) -> tuple[str, str]:
    """The class and the label of a badge."""
    return (CAUTION, _("Ready, with cautions")) if cautions else ("ready", _("Ready"))


def unblocked_look(cautions: object) -> tuple[str, str]:
    if cautions:
        return CAUTION, _("Not blocked, with cautions")
    return "fit", _("Nothing blocks it")


def _remedy(caution: SignedCaution, asset: Asset, rulebook: Rulebook) -> str:
    if caution.cause in (CautionCause.NOT_JUDGED, CautionCause.WAIVED):
        return reverse("rules", query={"show": "unset"})
    return form_url(asset, rulebook.periods[caution.key].procedures[0])


def group_cautions(
    cautions: Iterable[Caution], access: Access, subject: Asset | None = None
) -> list[dict[str, Any]]:
    """The context of readiness/cautions.html: a row for each cause. `subject` goes unnamed."""
    rulebook = access.rulebook

    def item(caution: SignedCaution, assets: list[Asset]) -> dict[str, str]:
        may_act = access.may(Right.RECORD, assets[0])
        return {
            "topic": topic_of(caution, rulebook),
            "where": "" if assets == [subject] else assets_of(caution, rulebook),
            "url": _remedy(caution, assets[0], rulebook) if may_act else "",
        }

    return [
        {"heading": cause_label(cause), "items": [item(*topic) for topic in topics]}
        for cause, topics in groupby(by_topic(cautions), lambda topic: topic[0].cause)
    ]


def explain_cautions(
    cautions: Iterable[Caution], defects: Iterable[Defect], rulebook: Rulebook
) -> list[dict[str, Any]]:
    """For the API. `defects` are those that are open and do not block."""
    return [
        *(
            {
                "cause": caution.cause.value,
                "key": caution.key,
                "assets": [asset.id for asset in assets],
                "text": f"{cause_label(caution.cause)}: {topic_of(caution, rulebook)}",
            }
            for caution, assets in by_topic(cautions)
        ),
        *(
            {
                "cause": OPEN_DEFECT,
                "key": str(defect.id),
                "assets": [defect.asset_id],
                "text": explain_defect(defect)["text"],
            }
            for defect in defects
        ),
    ]
