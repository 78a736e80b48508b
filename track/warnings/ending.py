"""How a warning ends, besides lapsing: by cancellation, or when its trains have passed."""

from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.models import Defect, Entry
from inspections.journal.signing import decide
from inspections.journal.work import Work, writing
from inspections.logins.credentials import Signer
from inspections.rules.schema import Right
from track.models import SpeedWarning
from track.warnings.ranks import may_cancel
from track.warnings.speeds import along_tracks, is_covered, needing_warning


def pending_cancellation(warning: SpeedWarning) -> Entry | None:
    waiting = Entry.objects.filter(kind="cancellation", pending__isnull=False)
    return waiting.filter(refers_to=warning.entry_id).first()


def is_requested_by_hand(warning: SpeedWarning) -> bool:
    return warning.entry.kind == "warning"


def cancel_warning(
    *, id: UUID, warning: SpeedWarning, reason: str, signer: Signer, now: datetime
) -> Entry:
    """It stays in force until the dispatcher signs."""
    assets = list(filter(None, (warning.asset, warning.turnout)))
    with writing(by=signer.person, now=now, assets=assets) as work:
        entry = _draft(work, "cancellation", id, warning, Right.REPORT, reason)
        if first := work.retried(entry):
            return first
        warning = _still_live(work, entry)
        if not is_requested_by_hand(warning) or not may_cancel(work.access, warning):
            raise Forbidden("wrong_post", _("You may not cancel this warning."))
        if pending_cancellation(warning):
            raise Refused("awaiting", _("Its cancellation already awaits the order."))
        _require_no_need(work, warning)
        entry.details["locks"] = [asset.id for asset in assets]
        return decide(work, entry)


def note_trains_passed(
    *, id: UUID, warning: SpeedWarning, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """The product counts no trains, so only the dispatcher can say that they have passed."""
    with writing(by=signer.person, now=now, assets=[warning.asset]) as work:
        entry = _draft(work, "trains_passed", id, warning, Right.DISPATCH, remark)
        if first := work.retried(entry):
            return first
        warning = _still_live(work, entry)
        if not warning.trains or warning.starts_at > now:
            raise Refused(
                "not_counted", _("This warning is not for the first trains, or has not begun.")
            )
        return decide(work, entry)


def _draft(
    work: Work, kind: str, id: UUID, warning: SpeedWarning, right: Right, text: str
) -> Entry:
    content = {"remark": text, "refers_to": warning.entry, "place": warning.place[:200]}
    entry = work.draft_action(kind, id, warning.asset, right, **content)
    if is_requested_by_hand(warning):
        entry.sheet = warning.entry.sheet
    return entry


def _still_live(work: Work, entry: Entry) -> SpeedWarning:
    warning = SpeedWarning.objects.get(entry=entry.refers_to_id or 0)
    if not warning.is_live(work.now):
        raise Refused("not_live", _("This warning is not in force."))
    return warning


def _require_no_need(work: Work, warning: SpeedWarning) -> None:
    """Trains must not lose the only warning of a defect that is still there."""
    if warning.starts_at > work.now:
        return
    day_ends = work.metro.calendar.next_day_start(work.now)
    # One that is about to end by itself is no cover.
    others = SpeedWarning.objects.in_force(work.now).filter(trains=None).exclude(id=warning.id)
    lasting = along_tracks(others.exclude(ends_at__lt=min(warning.ends_at or day_ends, day_ends)))
    with_it = [*lasting, *along_tracks([warning])]
    own = Defect.objects.filter(id=warning.defect_id or 0, closed_by=None)
    for defect in (
        *own,
        *(d for d in needing_warning(Defect.objects.all()) if is_covered(d, with_it)),
    ):
        if not is_covered(defect, lasting):
            message = _("Defect %(defect)s is still open, and no other warning covers it.")
            raise Refused("defect_open", message % {"defect": defect})


def end_warning(work: Work, entry: Entry) -> None:
    warning = SpeedWarning.objects.get(entry=entry.refers_to_id or 0)
    if warning.is_live(work.now):  # or else it ended while this awaited the order
        if entry.kind == "cancellation":
            _require_no_need(work, warning)
        warning.ended_at, warning.ended_by = work.now, entry
        warning.save()
