"""A request for a warning, which comes into force with the dispatcher's order."""

from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from django.db.models import Max
from django.utils import translation
from django.utils.translation import gettext as _

from inspections.errors import Forbidden, Refused
from inspections.journal.chain import instant
from inspections.journal.models import Defect, Entry
from inspections.journal.phoning import as_sender, decide_or_relay
from inspections.journal.work import Work, require_plausible, writing
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from inspections.register.models import Asset, Metro, Person
from inspections.register.saving import require_known
from inspections.rules.errors import InputError
from inspections.rules.schema import Rank, Right
from inspections.rules.spans import Span
from track.kinds import TRACK
from track.layout import layout_of
from track.models import Placing, SpeedWarning
from track.ruler import TrackRuler
from track.warnings.ranks import allows, highest_post, limit_text

FIXED, OPEN_ENDED, FIRST_TRAINS = TERMS = ("fixed", "open_ended", "first_trains")


def site_of(asset: Asset) -> tuple[Asset, Span | None]:
    """Where a warning about this asset applies: on the track under it, if it is placed."""
    placing = Placing.objects.filter(asset=asset).select_related("track").order_by("id").first()
    return (placing.track, placing.span) if placing else (asset, None)


def place_text(site: Asset, span: Span | None) -> str:
    if span is None:
        return ""
    layout = layout_of(site)
    return ", ".join(filter(None, (layout.names_at(span), layout.text(span))))


def request_warning(
    *,
    id: UUID,
    asset: Asset,
    reason: str,
    term: str,
    signer: Signer,
    now: datetime,
    place: str = "",
    speed_limit_kmh: int | None = None,
    precautions: str = "",
    starts_at: datetime | None = None,
    ends_at: datetime | None = None,
    emergency: bool = False,
    delegate: Person | None = None,
    defect: Defect | None = None,
    sender: Person | None = None,
) -> Entry:
    """`asset` is a track, with a place on it; or something that stands on one.

    With a `sender`, the request is theirs, and the signer takes it by phone.
    """
    require_known("term", term, TERMS)
    for name, moment in (("starts_at", starts_at), ("ends_at", ends_at)):
        require_plausible(name, (moment or now).year)
    site, span = site_of(asset)
    with writing(by=signer.person, now=now, assets=[asset, site]) as work:
        details: dict[str, Any] = {
            "term": term,
            "speed_limit_kmh": speed_limit_kmh,
            "precautions": precautions,
        }
        details |= {"starts_at": starts_at and instant(starts_at), "emergency": emergency}
        details |= {"ends_at": ends_at and instant(ends_at), "about": asset.id}
        details |= {"defects": [defect.id] if defect else [], "delegate": delegate and delegate.id}
        content = {"remark": reason, "place": place, "details": details}
        theirs = as_sender(work, sender, work.assets[site.id])
        entry = theirs.draft_action("warning", id, site, Right.REPORT, **content)
        if first := work.retried(entry):
            return first
        site = work.asset_of(entry)
        if (ranked := highest_post(theirs.access, site)) is None:
            raise Forbidden("wrong_post", _("Your post may not request a warning."))
        if asset.kind == TRACK:
            span = TrackRuler.of(site, work.rulebook).stretch(place)
        warning = SpeedWarning(entry=entry, asset=site, line=site.line, **SpeedWarning.at(span))
        warning.turnout = None if asset.kind == TRACK else asset
        warning.place = place_text(site, span) or place
        warning.speed_limit_kmh, warning.precautions = speed_limit_kmh, precautions
        warning.reason, warning.delegate, warning.defect = reason, delegate, defect
        _set_term(work, warning, ranked[1], term, starts_at, ends_at, emergency)
        _require_sense(work, warning, asset)
        entry.author_post, entry.place = work.post_record(ranked[0]), warning.place[:200]
        entry.details |= _settled(warning)
        return decide_or_relay(work, entry, before=warning.save)


def _set_term(
    work: Work,
    warning: SpeedWarning,
    rank: Rank,
    term: str,
    starts_at: datetime | None,
    ends_at: datetime | None,
    emergency: bool,
) -> None:
    # In UTC, since hours are added and compared across clock changes.
    start = warning.starts_at = max(starts_at or work.now, work.now).astimezone(UTC)
    if term == FIXED and ends_at is None:
        raise InputError.at("ends_at", _("This field is required."))
    if term != FIXED and ends_at:
        raise InputError.at("ends_at", _("Only a fixed term has an end."))
    if term != FIRST_TRAINS and rank.emergency_only and not emergency:
        raise InputError.at("emergency", limit_text(rank, work.rulebook))
    if ends_at is None:
        warning.escalates_at = start + timedelta(hours=rank.hours) if rank.hours else None
        if term == FIRST_TRAINS:
            warning.trains = work.rulebook.contents.warnings.first_trains.trains
    elif ends_at <= start:
        raise InputError.at("ends_at", _("The end is before the start."))
    elif not allows(rank, ends_at.astimezone(UTC) - start):
        raise InputError.at("ends_at", limit_text(rank, work.rulebook))
    warning.ends_at = ends_at


def _require_sense(work: Work, warning: SpeedWarning, asset: Asset) -> None:
    if not warning.speed_limit_kmh and not warning.precautions.strip():
        raise InputError.at("speed_limit_kmh", _("Give a speed, or else the precautions."))
    if warning.delegate and not access_of(warning.delegate, work.now).posts(over=warning.asset):
        raise InputError.at("delegate", _("This person holds no post over this track."))
    if (defect := warning.defect) is None:
        return
    if defect.asset_id != asset.id:
        raise InputError.at("", _("That defect is on another asset."))
    if defect.span and warning.span and not warning.span.meets(defect.span):
        raise InputError.at(
            "place", _("The defect lies elsewhere: %(place)s.") % {"place": defect.place}
        )
    most = defect.speed_limit_kmh
    if most and (warning.speed_limit_kmh or most + 1) > most:
        message = _("The defect allows %(speed)s km/h at most.")
        raise InputError.at("speed_limit_kmh", message % {"speed": most})


def _settled(warning: SpeedWarning) -> dict[str, Any]:
    turnout = warning.turnout
    return {
        "starts_at": instant(warning.starts_at),
        "trains": warning.trains,
        "delegate_name": warning.delegate.name if warning.delegate else "",
        "at": [turnout.kind, turnout.number] if turnout else None,
        **({"span": list(warning.span)} if warning.span else {}),
    }


def order_warning(work: Work, entry: Entry) -> None:
    warning = SpeedWarning.objects.get(entry=entry)
    if warning.ends_at and warning.ends_at <= work.now:
        raise Refused("lapsed", _("Its term has already passed. Reject it."))
    put_in_book(work, warning)


def put_in_book(work: Work, warning: SpeedWarning) -> None:
    # A line's tracks may lie in several units, so the numbers take the lock that all share.
    Metro.objects.select_for_update(no_key=True).values_list("id").get()
    last = SpeedWarning.objects.filter(line=warning.line).aggregate(
        n=Max("serial"), at=Max("ordered_at")
    )
    warning.serial, warning.ordered_at = (last["n"] or 0) + 1, max(work.now, last["at"] or work.now)
    warning.save()


def warn_first_train(work: Work, inspection: Entry) -> None:
    """After a trailed switch, the rules themselves restrict the first train."""
    rule, turnout = work.rulebook.contents.warnings.after_trailing, work.asset_of(inspection)
    if SpeedWarning.objects.filter(entry__in=inspection.earlier_versions).exists():
        return
    site, span = site_of(turnout)
    warning = SpeedWarning(entry=inspection, asset=site, turnout=turnout, line=site.line)
    warning.span, warning.place, warning.starts_at = span, place_text(site, span), work.now
    warning.speed_limit_kmh, warning.trains = rule.speed_limit_kmh, rule.trains
    with translation.override(work.metro.language):
        warning.reason = _("The first train over a switch that was trailed")
    put_in_book(work, warning)
