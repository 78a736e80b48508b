"""Design geometry from a file. Each track in it gets a proposed layout, for a second signature."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.errors import Refused
from inspections.imports import names
from inspections.imports.importers import Importer, Saving, column, grouped, in_all_languages
from inspections.imports.tally import ADDED, SKIPPED, Summary
from inspections.journal.models import Entry
from inspections.register.models import Asset, Station
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import match_key
from inspections.tables.records import Record
from inspections.tables.targets import Target
from track.drafting import as_typed, draft_layout
from track.keys import TRACK
from track.layout import layout_of
from track.layout_changes import ELEMENTS, LayoutEntry, propose_layout


class Design(Importer):
    """It replaces the design of each track that it names, and keeps the rest of the layout."""

    name, label = "design", _("Design geometry")
    saves_by_group = True

    def targets(self) -> Iterator[tuple[str, Target]]:
        elements = {key: in_all_languages(label) for key, label in ELEMENTS.items()}
        yield column("track", _("Track"), required=True, nature="code")
        yield column("kind", _("Element"), "choice", choices=elements, required=True)
        yield column("start", _("Start"), required=True)
        yield column("end", _("End"), required=True)
        yield column("radius_m", _("Radius, m"), "number", aliases="radius,радиус,радіус")
        yield column(
            "cant_mm", _("Cant, mm"), "number", signed=True, aliases="cant,возвышение,підвищення"
        )
        yield column("nominal_gauge_mm", _("Older nominal gauge, mm"), "number")
        yield column("cant_permit", _("Cant permit"), "boolean")

    def groups(self, records: list[Record]) -> list[list[Record]]:
        self.tracks = names.Assets(self, [TRACK])
        return grouped(
            records,
            lambda record: match_key(names.bare_number(self, record.get("record.track"), [TRACK])),
        )

    def prepare(self, group: list[Record]) -> Saving:
        self.rows = defaultdict[Asset, list[Record]](list)
        # The rows are counted below, once it is known whether their track's design is new.
        summary, self.summary = self.summary, Summary(notes=self.summary.notes)
        bad, self.summary = list(self.enter_all(group)), summary
        return (lambda: bad) if bad else self._save

    def _save(self) -> Iterator[Record]:
        for track, own in self.rows.items():
            try:
                with transaction.atomic():
                    outcome = self._propose(track, own)
                for record in own:
                    self.summary.count(outcome, record, track.__str__)
            except InputError as error:
                for problem in error.problems:
                    table, index, name = [*problem.field.split("."), "", ""][:3]
                    record = own[int(index)] if table == "design" and index else own[0]
                    at = Problem(name if table == "design" else "", problem.message)
                    self.blame(record, InputError(at))
            except Refused as refused:
                self.blame(own[0], refused)
            yield from (record for record in own if record.problems)

    def enter(self, record: Record) -> tuple[str, object]:
        track = self.tracks.require(record.get("record.track"), "track")
        for end in ("start", "end"):
            try:
                layout_of(track).chainage.parse(record.get(f"record.{end}"))
            except ValueError as error:
                raise InputError.at(end, str(error)) from None
        self.rows[track].append(record)
        return ADDED, track

    def _propose(self, track: Asset, records: list[Record]) -> str:
        present = layout_of(track)
        typed: dict[str, Any] = as_typed(present) | {"design": [r.part("record") for r in records]}
        ends = [
            present.chainage.parse(row[end]).start
            for row in typed["design"]
            for end in ("start", "end")
        ]
        ends += present.span or []
        typed |= {
            "start": present.chainage.point_text(min(ends)),
            "end": present.chainage.point_text(max(ends)),
        }
        for key, table, model in (("station", "sections", Station), ("asset", "assets", Asset)):
            for row in typed.get(table, []):
                row[key] = model.objects.filter(id=row[key]).first()
        for row in typed.get("pickets", []):
            row["length_m"] = Decimal(row["length_m"])
        awaiting = Entry.objects.filter(asset=track, kind=LayoutEntry.key, pending__isnull=False)
        if draft_layout(typed).stored() in (
            present.span and present.stored(),
            *(LayoutEntry(e).details.layout for e in awaiting),
        ):
            return SKIPPED
        propose_layout(id=uuid4(), track=track, reason=self.basis, **self.authored, **typed)
        self.summary.note(
            gettext("A track’s design applies once a supervisor has signed its layout.")
        )
        return ADDED
