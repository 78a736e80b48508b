"""Close a track for work, and open it again. Each ends with the dispatcher's order."""

from collections.abc import Iterator
from datetime import datetime
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.errors import Refused
from inspections.journal.chain import instant
from inspections.journal.describing import Fact
from inspections.journal.models import Entry
from inspections.journal.readiness import NotReady
from inspections.journal.signing import decide
from inspections.journal.work import Work, require_plausible, writing
from inspections.logins.credentials import Signer
from inspections.register.models import Asset
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from track.laying_out import require_track
from track.models import Closure
from track.ruler import TrackRuler
from track.situation import Situation, situations, with_assets


def request_closing(
    *,
    id: UUID,
    track: Asset,
    reason: str,
    planned_until: datetime,
    signer: Signer,
    now: datetime,
    place: str = "",
) -> Entry:
    require_track(track)
    require_plausible("planned_until", planned_until.year)
    with writing(by=signer.person, now=now, assets=[track]) as work:
        details = {"planned_until": instant(planned_until)}
        content = {"remark": reason, "place": place, "details": details}
        entry = work.draft_action("closing", id, track, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        if planned_until <= now:
            raise InputError.at("planned_until", _("This time has already passed."))
        ruler = TrackRuler.of(work.asset_of(entry), work.rulebook)
        span = ruler.stretch(place)
        if span.length < 1000:
            raise InputError.at("place", _("Give a stretch, such as ПК 12 – ПК 15+50."))
        entry.place, entry.details["span"] = ruler.text(span), list(span)
        return decide(work, entry, before=lambda: _enter(entry, planned_until))


def _enter(entry: Entry, planned_until: datetime) -> None:
    given = {"track_id": entry.asset_id, "planned_until": planned_until}
    Closure.objects.create(entry=entry, **given, **Closure.at(entry.span))


def close(work: Work, entry: Entry) -> None:
    Closure.objects.filter(entry=entry).update(closed_at=work.now)


def request_opening(
    *, id: UUID, closure: Closure, signer: Signer, now: datetime, remark: str = ""
) -> Entry:
    """The work leader's entry that nothing hinders traffic."""
    assets = with_assets(closure.track)
    with writing(by=signer.person, now=now, assets=assets) as work:
        content = {"remark": remark, "refers_to": closure.entry}
        entry = work.draft_action("opening", id, closure.track, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        closure = Closure.objects.get(id=closure.id)
        if closure.state != Closure.State.CLOSED:
            raise Refused(
                "not_closed", _("This stretch is not closed, or is already being opened.")
            )
        situation = _require_clear(work, closure)
        entry.sheet, entry.place = closure.entry.sheet, closure.entry.place
        entry.details |= {
            "locks": [asset.id for asset in assets],
            "defects": [d.id for d in situation.restrictions.at(situation.within(closure.span))],
        }
        row = Closure.objects.filter(id=closure.id)
        return decide(work, entry, before=lambda: row.update(opening=entry))


def _require_clear(work: Work, closure: Closure) -> Situation:
    [situation] = situations([closure.track], metro=work.metro, now=work.now)
    if blockers := situation.blockers.at(situation.within(closure.span)):
        message = _("The track cannot be opened while anything blocks this stretch.")
        raise NotReady("not_ready", message, blockers, work.metro)
    return situation


def reopen(work: Work, entry: Entry) -> None:
    closure = Closure.objects.get(entry=entry.refers_to_id or 0)
    _require_clear(work, closure)
    closure.opened_at = work.now
    closure.save()


def opening_facts(_entry: Entry) -> Iterator[Fact]:
    yield _("Statement"), _("The work is finished, and nothing hinders traffic.")
