"""The cells of the night sheet, in words."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

import orjson
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from inspections.deadlines.labels import form_url
from inspections.defects.labels import explain_defect
from inspections.journal.kinds import kind_of
from inspections.journal.labels import awaited_label
from inspections.journal.models import Entry
from inspections.journal.signing_rights import SigningRights
from inspections.readiness.labels import explain_blocker
from inspections.register.labels import asset_label
from inspections.register.models import Asset
from inspections.rules.schema import Right
from inspections.rules.wording import number_text, verdict_label
from rollingstock.models import TRAIN
from rollingstock.pages.train_cards import is_theirs, look_of, refusal_to_sign
from rollingstock.sheet_rows import DepotSheet, Row


@dataclass(frozen=True)
class Cell:
    look: str = ""  # the class of its badge
    badge: object = ""
    text: str = ""
    url: str = ""


class RowWriter:
    """For one person. What they may do is worked out once for trains that are placed alike."""

    def __init__(self, rights: SigningRights) -> None:
        self.rights, self.access = rights, rights.access
        self.zone, self.rulebook = self.access.metro.calendar.zone, self.access.rulebook
        self.known: dict[tuple[object, ...], bool] = {}

    def _once(self, train: Asset, question: str, answer: Callable[[], bool]) -> bool:
        key = (question, train.unit_id, train.line_id, train.station_id, train.kind)
        if key not in self.known:
            self.known[key] = answer()
        return self.known[key]

    def may_record(self, train: Asset) -> bool:
        return self._once(train, "record", lambda: self.access.may(Right.RECORD, train))

    def may_release(self, train: Asset) -> bool:
        return self._once(
            train, "release", lambda: not refusal_to_sign("release", self.rights, train)
        )

    def signs_last(self, entry: Entry, train: Asset) -> bool:
        role = entry.pending.role
        return role == entry.signers[-1] and self._once(
            train, f"sign {role}", lambda: is_theirs(entry, self.rights, train)
        )

    def can_go(self, row: Row) -> bool:
        """Nothing is lacking but this person's own signatures."""
        return (
            row.lacks_only_signatures
            and self.may_release(row.train)
            and all(self.signs_last(entry, row.train) for entry in row.status.awaiting)
        )

    def clock(self, moment: datetime | None) -> str:
        return f"{moment.astimezone(self.zone):%H:%M}" if moment else ""

    def describe(self, row: Row) -> dict[str, Any]:
        train, release, run = row.train, row.release, row.last_run
        acceptance = release.acceptance if release else None
        return {
            "id": train.id,
            "name": train.number if train.kind == TRAIN else asset_label(self.rulebook, train),
            "route": row.route,
            "is_reserve": row.is_reserve,
            "departure": self.clock(row.departs_at),
            "track": row.track,
            "run": run
            and {
                "key": f"{train.id}.{run.release}",
                "km": number_text(run.km),
                "hours": number_text(run.hours),
                "is_plan": run.is_plan,
                "left_at": self.clock(run.departs_at) if run.is_one_of_several else "",
                "may_type": run.is_plan and self.may_record(train),
            },
            "daily": self.daily(row),
            "trouble": self.trouble(row),
            "state": self.state(row),
            "driver": acceptance
            and f"{acceptance.author_name}, {self.clock(acceptance.recorded_at)}",
            "is_at_risk": row.is_at_risk,
            "may_select": not release and self.may_release(train),
            "is_next": self.can_go(row) and row.is_wanted,
        }

    def daily(self, row: Row) -> Cell:
        if row.daily_due:
            procedure = row.daily_due[0].period.procedures[0]
            url = form_url(row.daily_due[0].asset, procedure) if self.may_record(row.train) else ""
            return Cell("due", _("To do"), url=url)
        if unsigned := row.unsigned_maintenance:
            return Cell("awaiting", self.clock(unsigned[0].performed_at), _("Awaiting signature"))
        if (at := row.maintained_at) is None:
            return Cell()
        is_recent = (self.access.now - at).days < 1
        return Cell("fit", self.clock(at) if is_recent else f"{at.astimezone(self.zone):%d.%m}")

    def trouble(self, row: Row) -> Cell:
        """The gravest thing in its way, or else to be known of it."""
        readiness = row.status.readiness
        if troubles := row.troubles:
            first = min(troubles, key=lambda blocker: bool(blocker.awaiting))
            text = explain_blocker(first, self.rulebook)["text"]
            if first.asset != row.train:
                text = f"{first.asset.number}: {text}"
            topics = {
                (b.cause, b.defect, b.deadline_status and b.deadline_status.key) for b in troubles
            }
            more = f" +{len(topics) - 1}" if len(topics) > 1 else ""
            if first.awaiting:
                return Cell("awaiting", _("To sign") + more, kind_of(first.awaiting).title())
            return Cell("unfit", _("Blocked") + more, text)
        if due := row.other_work_due:
            names = ", ".join(dict.fromkeys(str(status.period.label) for status in due))
            return Cell("due", _("Falls due on this turn"), names)
        for entry in row.unsigned_maintenance:
            if entry.pending.role != entry.signers[-1]:
                return Cell("awaiting", _("To sign"), awaited_label(entry, entry.pending.role))
        if readiness.restrictions:
            defect, speed = readiness.restrictions[0], readiness.speed_limit_kmh
            text = f"{defect.asset.number}: {explain_defect(defect)['text']}"
            badge = (
                _("%(speed)s km/h") % {"speed": speed} if speed else verdict_label(defect.severity)
            )
            return Cell("restricted", badge, text)
        return Cell("caution", _("Cautions")) if readiness.cautions else Cell()

    def state(self, row: Row) -> Cell:
        if row.release:
            return Cell(*look_of(row.status))
        if row.is_at_risk:
            return Cell("unfit", _("At risk"))
        if row.is_out:
            return Cell(look_of(row.status)[0], _("On the line"))
        if row.is_back:
            return Cell("blank", _("Back from the line"))
        if row.lacks_only_signatures:
            return Cell(
                "awaiting",
                _("Awaiting signature") if row.status.awaiting else _("Awaiting release"),
            )
        return Cell("blank", _("Not ready"))


def markup_of(row: dict[str, Any]) -> str:
    """Remembered by its words, since most rows read the same from one refresh to the next."""
    return _markup(orjson.dumps(row, default=str), get_language())


@lru_cache(maxsize=1000)
def _markup(row: bytes, _language: str) -> str:
    return render_to_string("rollingstock/board_row.html", {"row": orjson.loads(row)})


def tally(sheet: DepotSheet, writer: RowWriter) -> dict[str, Any]:
    """The context of rollingstock/tally.html."""
    rows, needed = sheet.rows, len(sheet.day.departures)
    return {
        "unit": sheet.unit,
        "later_day": sheet.day.date if sheet.day.date != writer.access.today else None,
        "has_timetable": sheet.day.has_timetable,
        "needed": needed if sheet.day.has_timetable else len(rows),
        "released": len(sheet.covered)
        if sheet.day.has_timetable
        else sum(bool(r.release) for r in rows),
        "to_sign": sum(row.lacks_only_signatures and row.is_wanted for row in rows),
        "to_maintain": sum(bool(row.daily_due) for row in rows),
        "reserve": len(sheet.reserve),
        "usable_reserve": len(sheet.usable_reserve),
        "at_risk": [(row.train, writer.clock(row.departs_at)) for row in rows if row.is_at_risk],
        "without_train": [
            (each.route, writer.clock(each.departs_at)) for each in sheet.without_train
        ],
    }
