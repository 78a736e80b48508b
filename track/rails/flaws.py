"""A flaw in one rail, with its method, size, class and code. It opens a defect at once."""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.utils.translation import gettext as _

from inspections.defects.findings import add_finding
from inspections.defects.models import Defect
from inspections.journal.dates import PhoneClock, note_clock, note_date
from inspections.journal.details import Amount, EntryDetails, later
from inspections.journal.drafts import older_rules
from inspections.journal.kinds import EntryKind, Fact, Link, Submission, filled
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.register.changes import require_known
from inspections.register.models import Asset, Person
from inspections.rules.errors import InputError
from inspections.rules.procedures import SIDES
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right, Verdict
from inspections.rules.schema.contents import RailFlaws
from inspections.rules.spans import millimetres
from inspections.rules.wording import number_text, source_text
from track.layout_changes import require_track
from track.locator import TrackLocator
from track.rails.labels import rail_text, rails_link, side_label
from track.rails.register import rail_at

FLAW = "rail_flaw"  # the kind of entry, and its defect's check
CODE = re.compile(r"([0-9])([0-9])[.,] ?([0-9])")


def flaw_rules(rulebook: Rulebook) -> RailFlaws:
    if rulebook.contents.rail_flaws is None:
        raise older_rules()
    return rulebook.contents.rail_flaws


def record_flaw(
    *,
    id: UUID,
    track: Asset,
    place: str,
    side: str,
    flaw_class: str,
    method: str,
    author: Person,
    now: datetime,
    code: str = "",
    catalogue: str = "",
    size_mm: Decimal | None = None,
    speed_limit_kmh: int | None = None,
    remark: str = "",
    performed_at: datetime | None = None,
    clock: PhoneClock | None = None,
) -> Entry:
    """With no `catalogue`, the code is by the rulebook's."""
    require_track(track)
    require_known("side", side, SIDES)
    if size_mm is not None and size_mm <= 0:
        raise InputError.at("size_mm", _("This value must be above zero."))
    details = FlawEntry.Details(
        side=side,
        flaw_class=flaw_class,
        method=method,
        code=code.strip(),
        catalogue=catalogue.strip(),
        size_mm=size_mm,
        speed_limit_kmh=speed_limit_kmh,
    )
    given = Submission(
        FlawEntry,
        id,
        track,
        details,
        clock=clock,
        place=place,
        remark=remark,
        performed_at=performed_at,
    )
    return submit(given, by=author, now=now)


class FlawEntry(EntryKind):
    key, right = FLAW, Right.RECORD
    opens_defects = can_be_annulled = may_come_late = True

    class Details(EntryDetails):
        side: str
        flaw_class: str
        method: str
        code: str
        catalogue: str
        size_mm: Amount | None
        speed_limit_kmh: int | None
        rail: str = later()  # as the register had it
        is_renewed: bool = False  # that rail was laid after the flaw was found

    details: Details

    @property
    def rules(self) -> RailFlaws:
        return flaw_rules(self.entry.rulebook)

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        entry, details, rules = self.entry, self.details, self.rules
        require_known("flaw_class", details.flaw_class, rules.classes)
        require_known("method", details.method, rules.methods)
        list(note_date(tx, entry))  # like any failure, it is accepted however it is dated
        note_clock(entry, given.clock)
        found = CODE.fullmatch(details.code)
        is_code = found and found[1] in rules.kinds and found[3] in rules.places
        if found and is_code:
            details.code = f"{found[1]}{found[2]}.{found[3]}"
        forced = (
            key for key, grade in rules.classes.items() if details.code[:1] in grade.always_for
        )
        details.flaw_class = next(forced, details.flaw_class)
        entry.verdict = rules.classes[details.flaw_class].outcome
        # A slip must not keep a rail that may break out of the record.
        is_lenient = entry.verdict == Verdict.UNFIT
        if details.code and not is_code and not is_lenient:
            raise InputError.at(
                "code", _("A code is two figures, a point and one more, such as 21.2.")
            )
        details.catalogue = (details.catalogue or rules.catalogue) if details.code else ""
        self._place(tx, is_lenient)

    def _place(self, tx: JournalTransaction, is_lenient: bool) -> None:
        entry, details = self.entry, self.details
        locator, details.rail = TrackLocator.of(tx.asset_of(entry), tx.rulebook), ""
        try:
            if not entry.place.strip():
                raise InputError.at("place", _("Give one point, such as ПК 123+45."))
            details.span = span = locator.stretch(entry.place)
        except InputError:
            if is_lenient:  # it stays as it is typed, and counts for the whole track
                return
            raise
        entry.place = locator.text(span)
        if rail := rail_at(locator.rails, details.side, span.start):
            details.rail = rail_text(rail.laid, tx.metro)
            details.is_renewed = locator.renewed_since(span, details.side, entry.counts_at)

    def record(self, tx: JournalTransaction) -> None:
        entry, details = self.entry, self.details
        same = {"asset": tx.asset_of(entry), "family": "", "check_key": FLAW, "side": details.side}
        same["variant"] = details.code[:1]
        defect = None
        if span := entry.span:
            near = span.widened(millimetres(tx.rulebook.settings.same_place_m))
            still_open = Defect.objects.filter(**same, closed_by=None).order_by("id")
            defect = still_open.filter(start_mm__lte=near.end, end_mm__gte=near.start).first()
        add_finding(tx, defect or Defect(**same), entry, entry.verdict, details.speed_limit_kmh)
        tx.announce_failures([entry])

    @property
    def code_text(self) -> str:
        """With what its figures mean, unless another catalogue gave them."""
        code, rules = self.details.code, self.rules
        is_read = CODE.fullmatch(code) and self.details.catalogue == rules.catalogue
        meanings = (rules.kinds.get(code[0]), rules.places.get(code[-1])) if is_read else ()
        return ", ".join(map(str, filter(None, (code, *meanings))))

    def topic(self) -> object:
        return self.details.code

    def finding_text(self) -> str:
        details = self.details
        size = (
            details.size_mm
            and f"{number_text(details.size_mm)} {self.entry.rulebook.unit_label('mm')}"
        )
        parts = (self.rules.classes[details.flaw_class].label, side_label(details.side))
        found = ". ".join(map(str, filter(None, (*parts, self.code_text, size, self.entry.remark))))
        return f"{found.rstrip('.')}."

    def warnings(self) -> Iterator[str]:
        if self.details.is_renewed:
            yield _(
                "The rail here was replaced after this was found. If it is gone, record a repair."
            )

    def fault_key(self) -> str:
        return FLAW

    def remedy(self) -> str:
        return _("Replace the rail, or repair it, and have that countersigned.")

    def describe(self) -> Iterator[Fact]:
        details, grade = self.details, self.rules.classes[self.details.flaw_class]
        return filled(
            (_("Rail"), ", ".join(filter(None, (side_label(details.side), details.rail)))),
            (_("Class"), f"{grade.label}. {source_text(self.entry.rulebook, grade.source)}"),
            (_("Code"), self.code_text),
            (_("Catalogue"), details.catalogue),
            (_("Found by"), self.rules.methods[details.method]),
            (_("Size, mm"), details.size_mm),
            (_("Speed limit, km/h"), details.speed_limit_kmh),
        )

    def links(self) -> list[Link]:
        return [rails_link(self.entry.asset_id)]
