"""A request for a warning, which comes into force with the dispatcher's order."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from uuid import UUID

from django.db.models import Max
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.defects.models import Defect
from inspections.errors import Forbidden, Refused
from inspections.journal.dates import CLOCK_SLACK
from inspections.journal.details import EntryDetails, Instant, later
from inspections.journal.kinds import EntryKind, Fact, Link, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.phoned_messages import with_sender_access
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from inspections.register.changes import require_known
from inspections.register.dates import require_plausible, time_text
from inspections.register.labels import asset_label, kind_label
from inspections.register.models import Asset, Metro, Person
from inspections.rules.errors import InputError
from inspections.rules.schema import Rank, Right
from inspections.rules.spans import Span
from track.keys import TRACK
from track.layout import layout_of
from track.locator import TrackLocator
from track.models import Placing, SpeedWarning
from track.warnings.coverage import allowed_by, slower_defect
from track.warnings.labels import period_text
from track.warnings.numbering import number_warnings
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
    details = WarningEntry.Details(
        about=asset.id,
        term=term,
        speed_limit_kmh=speed_limit_kmh,
        precautions=precautions,
        starts_at=starts_at,
        ends_at=ends_at,
        emergency=emergency,
        defects=[defect.id] if defect else [],
        delegate=delegate.id if delegate else None,
    )
    site = site_of(asset)[0]
    given = Submission(WarningEntry, id, site, details, sender=sender, remark=reason, place=place)
    return submit(given, by=signer, now=now, assets=[asset])


class WarningEntry(EntryKind):
    key, right = "warning", Right.REPORT
    instead = gettext_lazy(
        "Drivers may hold its slip. Reject it while it awaits the order, or cancel the warning."
    )
    remark_is_reason = True

    class Details(EntryDetails):
        about: int  # the entry's own asset, or one that stands on it
        term: str
        speed_limit_kmh: int | None
        precautions: str
        starts_at: Instant | None  # None only until it is prepared
        asked_from: Instant | None = None  # a start that had already passed
        ends_at: Instant | None
        emergency: bool
        delegate: int | None
        delegate_name: str = later()
        trains: int | None = later()
        at: tuple[str, str] | None = later()  # the kind and number of `about`, if it is no track

    details: Details
    warning: SpeedWarning  # set by `prepare`

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, details = self.entry, self.details
        site, asset = tx.asset_of(entry), tx.assets[details.about]
        if (ranked := highest_post(with_sender_access(tx, given).access, site)) is None:
            raise Forbidden("wrong_post", _("Your post may not request a warning."))
        turnout = None if asset.kind == TRACK else asset
        if turnout:
            span = _span_on(site, turnout)
        else:
            span = TrackLocator.of(site, tx.rulebook).stretch(entry.place)
        self.warning = warning = SpeedWarning(
            entry=entry,
            asset=site,
            turnout=turnout,
            line=site.line,
            place=place_text(site, span) or entry.place,
            speed_limit_kmh=details.speed_limit_kmh,
            precautions=details.precautions,
            reason=entry.remark,
            delegate_id=details.delegate,
            defect_id=next(iter(details.defects), None),
            **SpeedWarning.at(span),
        )
        self._set_term(tx, ranked[1])
        _require_sense(tx, warning, asset)
        if problem := _too_fast(tx, warning):
            raise InputError.at("speed_limit_kmh", problem)
        entry.author_post, entry.place = tx.post_record(ranked[0]), warning.place[:200]
        if details.starts_at and details.starts_at < tx.now - CLOCK_SLACK:
            details.asked_from = details.starts_at
        details.starts_at, details.trains = warning.starts_at, warning.trains
        details.delegate_name = warning.delegate.name if warning.delegate else ""
        details.at = (turnout.kind, turnout.number) if turnout else None
        if span:
            details.span = span

    def _set_term(self, tx: JournalTransaction, rank: Rank) -> None:
        warning, term, ends_at = self.warning, self.details.term, self.details.ends_at
        # In UTC, since hours are added and compared across clock changes.
        start = warning.starts_at = max(self.details.starts_at or tx.now, tx.now).astimezone(UTC)
        if term == FIXED and ends_at is None:
            raise InputError.at("ends_at", _("This field is required."))
        if term != FIXED and ends_at:
            raise InputError.at("ends_at", _("Only a fixed term has an end."))
        if term != FIRST_TRAINS and rank.emergency_only and not self.details.emergency:
            raise InputError.at("emergency", limit_text(rank, tx.rulebook))
        if ends_at is None:
            warning.escalates_at = start + timedelta(hours=rank.hours) if rank.hours else None
            if term == FIRST_TRAINS:
                warning.trains = tx.rulebook.contents.warnings.first_trains.trains
        elif ends_at <= start:
            raise InputError.at("ends_at", _("The end is before the start."))
        elif not allows(rank, ends_at - start):
            raise InputError.at("ends_at", limit_text(rank, tx.rulebook))
        warning.ends_at = ends_at

    def record(self, tx: JournalTransaction) -> None:
        self.warning.save()

    def apply(self, tx: JournalTransaction) -> None:
        warning = SpeedWarning.objects.get(entry=self.entry)
        if warning.ends_at and warning.ends_at <= tx.now:
            raise Refused("lapsed", _("Its term has already passed. Reject it."))
        if problem := _too_fast(tx, warning):  # found while it awaited the order
            raise Refused("too_fast", f"{problem} {_('Reject this request.')}")
        put_in_book(tx, warning)

    def warnings(self) -> Iterator[str]:
        asked, start = self.details.asked_from, self.details.starts_at
        if asked and start:
            message = _(
                "It was asked for from %(asked)s, which had passed. It begins at %(start)s."
            )
            yield message % {"asked": time_text(asked), "start": time_text(start)}

    def describe(self) -> Iterator[Fact]:
        details, warning = self.details, self.entry.warning
        yield from filled((_("Speed limit, km/h"), details.speed_limit_kmh))
        if warning.ordered_at:
            number_warnings([warning], Metro.objects.get(), warning.ordered_at)
            yield _("Ordered as warning"), f"№\N{NO-BREAK SPACE}{warning.number}"
        if details.at:
            yield kind_label(self.entry.rulebook, details.at[0]), details.at[1]
        assert details.starts_at is not None
        yield from filled(
            (_("Term"), period_text(details.starts_at, details.ends_at, details.trains)),
            (_("Precautions"), details.precautions),
            (_("May also be cancelled by"), details.delegate_name),
            (_("Emergency"), details.emergency and _("yes")),
        )

    def links(self) -> list[Link]:
        return [(_("Open the warning"), self.entry.warning.get_absolute_url())]


def _span_on(site: Asset, asset: Asset) -> Span | None:
    placing = Placing.objects.filter(asset=asset, track=site).order_by("id").first()
    return placing.span if placing else None


def _require_sense(tx: JournalTransaction, warning: SpeedWarning, asset: Asset) -> None:
    if not warning.speed_limit_kmh and not warning.precautions.strip():
        raise InputError.at("speed_limit_kmh", _("Give a speed, or else the precautions."))
    if warning.delegate and not access_of(warning.delegate, tx.now).posts(over=warning.asset):
        raise InputError.at("delegate", _("This person holds no post over this track."))
    if (defect := warning.defect) is None:
        return
    if defect.asset_id != asset.id:
        raise InputError.at("", _("That defect is on another asset."))
    if defect.span and warning.span and not warning.span.meets(defect.span):
        raise InputError.at(
            "place", _("The defect lies elsewhere: %(place)s.") % {"place": defect.place}
        )
    most = allowed_by(defect)
    if most and (warning.speed_limit_kmh or most + 1) > most:
        message = _("The defect allows %(speed)s km/h at most.")
        raise InputError.at("speed_limit_kmh", message % {"speed": most})


def _too_fast(tx: JournalTransaction, warning: SpeedWarning) -> str:
    if (defect := slower_defect(warning, tx.now)) is None:
        return ""
    where = ", ".join(filter(None, (asset_label(tx.rulebook, defect.asset), defect.place)))
    words = {"defect": defect, "place": where, "speed": allowed_by(defect)}
    if allowed_by(defect):
        return _("Defect %(defect)s (%(place)s) allows %(speed)s km/h at most.") % words
    message = _(
        "Defect %(defect)s (%(place)s) allows no traffic. "
        "Give no speed, leave that place out, or have it repaired first."
    )
    return message % words


def put_in_book(tx: JournalTransaction, warning: SpeedWarning) -> None:
    # A line's tracks may lie in several units, so the numbers take the lock that all share.
    Metro.objects.select_for_update(no_key=True).values_list("id").get()
    last = SpeedWarning.objects.filter(line=warning.line).aggregate(
        n=Max("serial"), at=Max("ordered_at")
    )
    warning.serial, warning.ordered_at = (last["n"] or 0) + 1, max(tx.now, last["at"] or tx.now)
    warning.save()


def warn_first_train(tx: JournalTransaction, inspection: Entry) -> None:
    """After a trailed switch, the rules themselves restrict the first train."""
    rule, turnout = tx.rulebook.contents.warnings.after_trailing, tx.asset_of(inspection)
    if SpeedWarning.objects.filter(entry__in=inspection.earlier_versions).exists():
        return
    site, span = site_of(turnout)
    warning = SpeedWarning(entry=inspection, asset=site, turnout=turnout, line=site.line)
    warning.span, warning.place, warning.starts_at = span, place_text(site, span), tx.now
    warning.speed_limit_kmh, warning.trains = rule.speed_limit_kmh, rule.trains
    with translation.override(tx.metro.language):
        warning.reason = _("The first train over a switch that was trailed")
    put_in_book(tx, warning)
