"""Take an import back as a whole: annul its entries, or undo its changes to the register."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from uuid import uuid5

from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from inspections.database.scratch import scratch
from inspections.database.sealing import sealed
from inspections.deadlines.models import Run
from inspections.defects.models import Defect
from inspections.errors import Refused
from inspections.imports.importers import IMPORTERS
from inspections.imports.models import Import
from inspections.imports.register_undo import RegisterUndo, in_chunks
from inspections.imports.slices import Slices
from inspections.journal.corrections import latest_version
from inspections.journal.kinds import kind_of
from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry, Pending, Placement
from inspections.journal.models.entries import IMPORT
from inspections.journal.signatures import sign_entries
from inspections.journal.transaction import writing
from inspections.logins.credentials import Signer
from inspections.mileage.runs import record_run
from inspections.mileage.usage import RUN, usage_of
from inspections.procedures.annulment import annul_entry
from inspections.register.access import Access, access_of
from inspections.rules.errors import InputError
from inspections.rules.schema import Right

State = Import.State
Step = Callable[[], object]
MOST_NAMED = 5


def ask_to_take_back(*, job: Import, reason: str, signer: Signer, now: datetime) -> Import:
    """The worker does it, in this supervisor's name."""
    access_of(signer.person, now).require(Right.SUPERVISE, job.unit)
    if job.state in (State.TAKING_BACK, State.TAKEN_BACK):  # a double click
        return job
    if not job.can_be_taken_back:
        raise Refused(
            "nothing_to_take_back", _("This import has no changes on record to take back.")
        )
    job.progress_file.unlink(missing_ok=True)
    Import.objects.filter(id=job.id, state=job.state).update(
        state=State.TAKING_BACK,
        effects=job.effects | {"state": job.state},
        taken_back_by=signer.person,
        taken_back_at=now,
        reason=reason,
        problem="",
    )
    return Import.objects.get(id=job.id)


def take_back(job: Import, access: Access, progress: Callable[[float], None]) -> None:
    """Nothing is touched until all can be. Each step can be repeated, as after a restart."""
    access.require(Right.SUPERVISE, job.unit)
    entries = [
        entry
        for ids in in_chunks(job.entry_ids[::-1])
        for entry in Entry.objects.with_state().filter(id__in=ids).order_by("-id")
    ]
    undo = RegisterUndo if IMPORTERS[job.kind].changes_the_register else EntriesUndo
    plan = undo(job, entries, access)
    if obstacles := list(dict.fromkeys(plan.obstacles())):
        more = [_("And %(n)s more.") % {"n": n} for n in [len(obstacles) - MOST_NAMED] if n > 0]
        raise Refused(
            "built_on", " ".join([_("Nothing was taken back."), *obstacles[:MOST_NAMED], *more])
        )
    steps = list(plan.steps())
    for count, own in enumerate(Slices(enumerate(steps))):
        try:
            with sealed(job.unit_id):
                for done, step in own:
                    step()
                    progress(done / len(steps))
        except (InputError, Refused) as error:
            how_far = _("Only a part was taken back.") if count else _("Nothing was taken back.")
            raise Refused("stopped", f"{how_far} {error}") from None


class EntriesUndo:
    def __init__(self, job: Import, entries: list[Entry], access: Access) -> None:
        assert job.taken_back_by is not None
        self.job, self.access, self.signer = job, access, Signer(job.taken_back_by)
        # The others only followed from these, as a second judging does.
        own = (e for e in entries if e.signers or not kind_of(e).why_not_annulled())
        self.entries = [entry for entry in own if self._stands(entry)]

    def _stands(self, entry: Entry) -> bool:
        if entry.state in (Entry.State.REJECTED, Entry.State.LAPSED):
            return False
        latest = latest_version(entry) if entry.is_corrected else entry
        return bool(latest and latest.uuid != uuid5(self.job.uuid, str(entry.uuid)))

    def obstacles(self) -> Iterator[str]:
        ids, standing = {entry.id for entry in self.entries}, (State.APPLIED, State.STOPPED)
        later = Import.objects.filter(id__gt=self.job.id, kind=self.job.kind, state__in=standing)
        for name, effects in later.values_list("file_name", "effects").iterator(50):
            if effects.get("entries") and not ids.isdisjoint(effects.get("relied_on", [])):
                yield _("%(name)s has some of the same rows. Take that import back first.") % {
                    "name": name
                }
        with scratch():
            found = [(entry, why) for entry in self.entries if (why := self._obstacle(entry))]
        yield from (f"{title_of(entry)}, {subject_of(entry)}: {why}" for entry, why in found)

    def _obstacle(self, entry: Entry) -> str:
        if entry.is_corrected:
            return _("It has been corrected since.")
        fitted = Placement.objects.filter(fitted_by=entry).values("part")
        if Run.objects.filter(asset__in=fitted, ended_at__gt=entry.recorded_at).exists():
            return _("The part has run there since.")
        of_it = Defect.objects.filter(findings__entry__refers_to=entry)
        if entry.kind == IMPORT and of_it.filter(actions__id__gt=F("findings__entry")).exists():
            return _("Work has been recorded on a defect that it found.")
        try:
            with transaction.atomic():
                self._undo(entry)
        except (InputError, Refused) as error:
            return str(error)
        return ""

    def steps(self) -> Iterator[Step]:
        return (partial(self._undo, entry) for entry in self.entries)

    def _undo(self, entry: Entry) -> None:
        id_, reason, now = uuid5(self.job.uuid, str(entry.uuid)), self.job.reason, self.access.now
        if entry.corrects and entry.kind == RUN and entry.asset:
            # Annulling a correction would take the figure that it corrects with it.
            if entry.next_role and entry.author != self.signer.person:
                sign_entries(
                    seen={entry: entry.hash}, signer=self.signer, now=now, rejection=reason
                )
            else:
                old = {"usage": usage_of(entry.corrects), "corrects": entry, "remark": reason}
                record_run(id=id_, asset=entry.asset, author=self.signer.person, now=now, **old)  # type: ignore[arg-type]
        elif entry.next_role and kind_of(entry).why_not_annulled():
            with writing(by=self.signer.person, now=now, units=[entry.journal.unit]):
                if not Pending.objects.filter(entry=entry).delete()[0]:
                    raise Refused("changed", kind_of(entry).why_not_annulled())
        else:
            annul_entry(id=id_, entry=entry, reason=reason, signer=self.signer, now=now)
