"""Change the passport of an asset or a line."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inspections.assets.registration import save_with_parts, with_changes
from inspections.defects.rejudgement import rejudge
from inspections.journal.details import EntryDetails, later
from inspections.journal.kinds import EntryKind, Fact, Submission
from inspections.journal.models import Entry
from inspections.journal.signatures import changed_since_proposed
from inspections.journal.submission import submit
from inspections.journal.transaction import JournalTransaction
from inspections.readiness.follow_ups import owe_after_change
from inspections.register.changes import save_logged
from inspections.register.models import Asset, Line, Person, Unit
from inspections.register.passports import clean_passport, may_loosen
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.rules.wording import value_text


def change_passport(
    *,
    id: UUID,
    holder: Asset | Line,
    values: Mapping[str, Any],
    reason: str,
    author: Person,
    now: datetime,
) -> Entry:
    """A change that may loosen a limit waits for a second person's signature."""
    asset = holder if isinstance(holder, Asset) else None

    def submission(tx: JournalTransaction) -> Submission:
        if asset:
            kind = tx.rulebook.kinds.get(asset.kind)
            after = clean_passport(tx.rulebook, kind.passport if kind else [], values)
            details = PassportEntry.Details(after=after)
        else:
            after = clean_passport(tx.rulebook, tx.rulebook.contents.line_facts, values)
            details = PassportEntry.Details(after=after, line=holder.id)
        return Submission(PassportEntry, id, asset or Unit.head(), details, remark=reason)

    assets = [asset] if asset else []
    return submit(submission, by=author, now=now, assets=assets, everything=not asset)


class PassportEntry(EntryKind):
    key, right = "passport", Right.REGISTER
    instead = gettext_lazy(
        "Later readings were judged by it. Change the passport again, or reject this while it "
        "awaits a signature."
    )

    class Details(EntryDetails):
        line: int | None = None  # where the passport is a line's
        after: dict[str, Any]  # None removes a value
        before: dict[str, Any] = later()
        name: str = later()  # of the asset or line

    details: Details

    def prepare(self, tx: JournalTransaction, given: Submission) -> None:
        holder, asked = self._holder(tx), self.details.after
        after = {key: value for key, value in asked.items() if value != holder.passport.get(key)}
        if not after:
            raise InputError.at("passport", _("Nothing has changed."))
        before = {key: holder.passport.get(key) for key in after}
        self.details.name, self.details.before, self.details.after = str(holder), before, after
        if not any(may_loosen(tx.rulebook, key, before[key], after[key]) for key in after):
            self.entry.signers = []

    def apply(self, tx: JournalTransaction) -> None:
        holder = self._holder(tx)
        if any(holder.passport.get(key) != was for key, was in self.details.before.items()):
            raise changed_since_proposed()
        changes = {"passport": with_changes(holder.passport, self.details.after)}
        if isinstance(holder, Asset):
            save_with_parts(tx, holder, changes)
            if holder.parent:
                owe_after_change(tx, holder.parent, self.entry)
        else:
            save_logged(holder, changes, unit=Unit.head(), by=tx.access.person, now=tx.now)
            tx.reload_assets()
            rejudge(tx, [asset for asset in tx.assets.values() if asset.line_id == holder.id])

    def _holder(self, tx: JournalTransaction) -> Asset | Line:
        line = self.details.line
        return Line.objects.get(id=line) if line else tx.asset_of(self.entry)

    def subject(self) -> str:
        return self.details.name

    def describe(self) -> Iterator[Fact]:
        rulebook = self.entry.rulebook
        for key, before in self.details.before.items():
            fact, values = rulebook.facts[key], (before, self.details.after[key])
            texts = ("—" if v is None else value_text(rulebook, fact, v) for v in values)
            yield str(fact.label), " → ".join(texts)
