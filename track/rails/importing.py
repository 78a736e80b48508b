"""The register of rails from a file. Each track in it gets one entry, for a second signature."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from typing import Any
from uuid import uuid4

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.errors import Refused
from inspections.imports import names
from inspections.imports.importers import Importer, Saving, column, grouped
from inspections.imports.tally import ADDED, SKIPPED
from inspections.journal.kinds import Submission
from inspections.journal.models import Entry
from inspections.journal.submission import submit
from inspections.register.models import Asset
from inspections.rules.errors import InputError, Problem
from inspections.rules.names import match_key
from inspections.rules.schema import Text
from inspections.tables.records import Record
from inspections.tables.targets import Target
from track.keys import TRACK
from track.locator import RAIL_TYPE, TrackLocator
from track.rails.laying import RailsEntry, rails_submission, read_rail

SIDES = {
    "left": Text(en="left", ru="левая", uk="ліва"),
    "right": Text(en="right", ru="правая", uk="права"),
}


class Rails(Importer):
    name, label = "rails", _("Rails")
    most_rows, saves_by_group = 20_000, True
    blamed = {"place": "start", "side": "rail"}

    def targets(self) -> Iterator[tuple[str, Target]]:
        types = self.rulebook.facts[RAIL_TYPE].choices
        yield column("track", _("Track"), required=True, nature="code")
        yield column(
            "rail", _("Side"), "choice", aliases="нить,нитка", choices=SIDES, required=True
        )
        yield column("start", _("Start"), required=True)
        yield column("end", _("End"), required=True)
        yield column(
            "rail_type",
            _("Type of rail"),
            "choice",
            aliases="type,тип",
            choices=types,
            required=True,
        )
        yield column("laid_on", _("Laid on"), "date", nature="since")
        yield column("marking", _("Marking"))
        yield column("welds", _("Welds"))

    def groups(self, records: list[Record]) -> list[list[Record]]:
        self.tracks = names.Assets(self, [TRACK])
        return grouped(
            records,
            lambda record: match_key(names.bare_number(self, record.get("record.track"), [TRACK])),
        )

    def prepare(self, group: list[Record]) -> Saving:
        self.new = defaultdict[Asset, list[tuple[Record, dict[str, Any]]]](list)
        self.known, drafts = cache(self._known), {}
        if bad := list(self.enter_all(group)):
            return lambda: bad
        for track, own in self.new.items():
            with self._blaming(track):
                rails = [typed for _record, typed in own]
                drafts[track] = rails_submission(
                    id=uuid4(), track=track, rails=rails, reason=self.basis, now=self.access.now
                )
        return partial(self._save, drafts, group)

    def _save(self, drafts: dict[Asset, Submission], group: list[Record]) -> list[Record]:
        for track, draft in drafts.items():
            with self._blaming(track):
                submit(draft, **self.by)
                self.summary.note(
                    gettext("A track’s rails count once a supervisor has signed for them.")
                )
        return [record for record in group if record.problems]

    @contextmanager
    def _blaming(self, track: Asset) -> Iterator[None]:
        own = [record for record, _typed in self.new[track]]
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                _rails, index, name = [*problem.field.split("."), "", ""][:3]
                self.blame(own[int(index or 0)], InputError(Problem(name, problem.message)))
        except Refused as refused:
            self.blame(own[0], refused)

    def _known(self, track: Asset) -> tuple[TrackLocator, set[str]]:
        """With the rails that its register has, or that await a signature."""
        entries = Entry.objects.believed().filter(asset=track, kind=RailsEntry.key)
        locator = TrackLocator.of(track, self.rulebook)
        showing = {(rail.laid.entry_id, rail.laid.side, rail.laid.span) for rail in locator.rails}
        replaced = [rail for rail in locator.rails if rail.laid.is_replacement]
        return locator, {
            rail.model_dump_json()
            for entry in entries.select_related("pending")
            for rail in RailsEntry(entry).details.rails
            if entry.next_role
            or (entry.id, rail.side, rail.span) in showing
            or any(new.laid.side == rail.side and new.span.meets(rail.span) for new in replaced)
        }

    def enter(self, record: Record) -> tuple[str, object]:
        typed = record.part("record")
        track = self.tracks.require(typed.pop("track"), "track")
        typed["side"] = typed.pop("rail")  # a table's own "side" merges two rows into one record
        typed["place"] = f"{typed.pop('start')} – {typed.pop('end')}"
        locator, known = self.known(track)
        rail = read_rail(locator, **typed)
        is_new = rail.model_dump_json() not in known
        if is_new:
            self.new[track].append((record, typed))
        return ADDED if is_new else SKIPPED, f"{track}: {rail.text(self.rulebook)}"
