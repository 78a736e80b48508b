"""What an act concludes, with all that stands open on its assets."""

from datetime import datetime
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.defects.models import Defect
from inspections.journal.cautions import caution_lines, cautions_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import ANNULMENT
from inspections.readiness.blockers import Blocker, Readiness, readiness_of
from inspections.readiness.cautions import as_signed
from inspections.readiness.labels import explain_blocker
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Metro
from inspections.rules.schema import Verdict, worst
from inspections.rules.spans import Span, hull
from inspections.rules.wording import CAUTION, result_labels, verdict_label

MOST_BLOCKERS = 12


def conclude(own: list[Entry], basis: list[Entry], metro: Metro, now: datetime) -> dict[str, Any]:
    """A release holds its own cautions. An act of readings takes its assets' as they now stand."""
    first, trees, stretch = own[0], _trees(own), _stretch(own)
    defects = _defects(own, basis, trees, stretch)
    subject = first.asset_was if len({entry.asset_id for entry in own}) == 1 else {}
    states = readiness_of(trees, metro=metro, now=now) if first.procedure else []
    if states:
        signed = as_signed(caution for state in states for caution in state.cautions)
        cautions = caution_lines(signed, metro.rulebook, subject)
    else:
        cautions = caution_lines(cautions_of(first), first.rulebook, subject)
    blockers = _blockers(states, stretch)
    rulebook = metro.rulebook
    lines = [
        f"{asset_label(rulebook, each.asset)}. {explain_blocker(each, rulebook)['text']}"
        for each in blockers[:MOST_BLOCKERS]
    ]
    return {
        "conclusion": _conclusion(
            own, basis, has_cautions=bool(defects or cautions), is_blocked=bool(blockers)
        ),
        "blockers": lines + ["…"] * (len(blockers) > MOST_BLOCKERS),
        "cautions": cautions,
        "defects": [_defect_row(defect, metro) for defect in defects],
    }


def _stretch(own: list[Entry]) -> Span | None:
    spans = [entry.span for entry in own if entry.span]
    return hull(spans) if len(spans) == len(own) else None


def _blockers(states: list[Readiness], stretch: Span | None) -> list[Blocker]:
    every = (blocker for state in states for blocker in state.blockers)
    return [each for each in every if not (stretch and each.span) or each.span.meets(stretch)]


def _conclusion(
    own: list[Entry], basis: list[Entry], *, has_cautions: bool, is_blocked: bool
) -> dict[str, str]:
    # A release's own verdict covers the work under it, but not later corrections of that work.
    latest = max(entry.id for entry in own)
    verdict = worst([entry.verdict for entry in (*own, *(e for e in basis if e.id > latest))])
    if not verdict.blocks and any(entry.kind == ANNULMENT for entry in [*own, *basis]):
        text = _("An entry in it has been annulled.")
        return {"verdict": Verdict.INCOMPLETE, "label": _("Not confirmed"), "text": text}
    if not verdict.blocks and not all(entry.is_sound for entry in [*own, *basis]):
        text = _("The record is dated in the future or lacks a calibrated instrument.")
        return {"verdict": Verdict.INCOMPLETE, "label": _("Not confirmed"), "text": text}
    if verdict == Verdict.INCOMPLETE and all(entry.complete for entry in [*own, *basis]):
        text = _("Some of it could not be judged. That part counts toward no deadline.")
        return {"verdict": verdict, "label": verdict_label(verdict), "text": text}
    if is_blocked and not verdict.blocks:
        label = _("Checks passed, but not ready") if verdict == Verdict.FIT else _("Not ready")
        text = _("It may not be operated until what blocks it is put right. See below.")
        return {"verdict": verdict, "state": Verdict.INCOMPLETE, "label": label, "text": text}
    if verdict == Verdict.FIT and has_cautions:
        label = result_labels()[CAUTION] if own[0].procedure else _("Ready, with cautions")
        text = _("Every check that was judged has passed. See the cautions and defects below.")
        return {"verdict": verdict, "state": CAUTION, "label": label, "text": text}
    if verdict == Verdict.FIT and not own[0].procedure:
        text = _("When this was signed, no defect was open and nothing forbade its service.")
        return {"verdict": verdict, "label": _("Ready"), "text": text}
    text = {
        Verdict.UNFIT: _("It may not be operated until the defects are repaired."),
        Verdict.INCOMPLETE: _("It may not be operated until a complete record is made."),
        Verdict.RESTRICTED: _("It may be operated under the restrictions listed."),
        Verdict.DEFECT: _("It may be operated; the defects are to be repaired by their dates."),
        Verdict.FIT: _("Every check that was judged has passed."),
    }[verdict]
    return {"verdict": verdict, "label": verdict_label(verdict), "text": text}


def _trees(own: list[Entry]) -> list[Asset]:
    assets = list(dict.fromkeys(entry.asset for entry in own if entry.asset))
    trees = Asset.objects.trees(assets)
    return [trees[asset.id] for asset in assets]


def _defects(
    own: list[Entry], basis: list[Entry], trees: list[Asset], stretch: Span | None
) -> list[Defect]:
    """Those that it found or signs for, and all others that are open on its assets and stretch."""
    named = [id_ for entry in own for id_ in entry.typed_details.defects]
    found = Q(findings__entry__in=own) | Q(findings__entry__in=basis, closed_by=None)
    others = Q(asset__in=[part for tree in trees for part in tree.with_parts()])
    if stretch:
        start, end = stretch
        others &= Q(start_mm=None) | Q(start_mm__lte=end, end_mm__gte=start)
    defects = Defect.objects.filter(found | Q(id__in=named) | (others & Q(closed_by=None)))
    return list(defects.select_related("asset", "entry").distinct().order_by("id"))


def _defect_row(defect: Defect, metro: Metro) -> dict[str, Any]:
    return {
        **explain_defect(defect),
        "number": defect.id,
        "asset": asset_label(metro.rulebook, defect.asset),
        "repair_by": date_text(defect.repair_by),
    }
