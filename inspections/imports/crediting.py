"""What a supervisor's signature on imported readings does, and what its annulment takes back."""

from collections.abc import Iterator
from decimal import Decimal
from textwrap import wrap

from django.db.models import Min
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.mileage import opening_km
from inspections.deadlines.models import Completion, Fulfilment, Run
from inspections.deadlines.schedule import refresh_deadlines
from inspections.errors import Refused
from inspections.imports.kinds.readings import MODES
from inspections.journal.describing import Fact
from inspections.journal.findings import is_only_a_find
from inspections.journal.models import Entry, Journal
from inspections.journal.models.entries import IMPORT
from inspections.journal.rejudging import rejudge
from inspections.journal.work import Work
from inspections.plugins import Link
from inspections.rules.schema import Right
from inspections.rules.wording import verdict_label


def credit_import(work: Work, summary: Entry) -> None:
    """An asset's latest record moves its deadlines, if it passes and the running since is known."""
    spec, completions = work.rulebook.procedures.get(summary.details["procedure"]), []
    periods = [p.every for p in work.rulebook.periods.values() if spec and spec.key in p.procedures]
    # These are met only by work that is signed here, run by run or day by day.
    if (
        not spec
        or spec.spec.runs_cover
        or spec.spec.starts_service
        or any(e and e.operating_days for e in periods)
    ):
        return
    by_km, by_hours = (
        any(every and getattr(every, key) for every in periods) for key in ("km", "hours")
    )
    runs = Run.objects.filter(asset__in=summary.asset_ids).values_list("asset")
    counted_since = dict(runs.annotate(Min("ended_at")))
    own = Entry.objects.measurements().filter(journal__uuid=summary.details["journal"]["id"])
    for entry in own.filter(number__in=summary.details["latest_passing"]).iterator(500):
        asset, km = work.asset_of(entry), Decimal(0)
        work.access.require(Right.SUPERVISE, asset)
        if (by_km or by_hours) and counted_since.get(asset.id, work.now) > entry.counts_at:
            at_km = Decimal(entry.details.get("mileage_km", "Infinity"))
            if by_hours or (km := opening_km(asset) - at_km) < 0:
                continue
        if not is_only_a_find(entry):
            done = {"procedure": entry.procedure, "done_at": entry.counts_at, "km_since": km}
            completions.append(
                Completion(entry=entry, asset=asset, **done, **Completion.at(entry.span))
            )
    Completion.objects.bulk_create(completions, 500)
    refresh_deadlines({row.asset for row in completions}, metro=work.metro, now=work.now)


def reject_import(work: Work, summary: Entry) -> None:
    """A failure that its passes had replaced is the latest again."""
    rejudge(work, [work.assets[id_] for id_ in summary.asset_ids])


def withdraw_import(_work: Work, summary: Entry) -> None:
    for later in Entry.objects.with_state().filter(kind=IMPORT, id__gt=summary.id):
        if summary.id in later.details["relies_on"] and not later.is_corrected:
            message = _("%(name)s has some of the same failures. Annul that import first.")
            raise Refused("relied_on", message % {"name": later.details["imported_from"]})
    for rows in (Completion.objects, Fulfilment.objects):
        rows.filter(entry__refers_to=summary).delete()


def import_facts(summary: Entry) -> Iterator[Fact]:
    details = summary.details
    yield _("These readings are"), str(MODES[details["mode"]])
    yield _("Entries"), str(details["journal"]["entries"])
    yield from ((verdict_label(verdict), str(n)) for verdict, n in details["verdicts"].items())
    yield "SHA-256", " ".join(wrap(details["file_sha256"], 16))
    yield (
        _("Signing"),
        _(
            "Moves deadlines by each asset’s latest passing record, "
            "where the running since then is known."
        ),
    )


def import_links(summary: Entry) -> list[Link]:
    journal = Journal.objects.get(uuid=summary.details["journal"]["id"])
    return [
        (_("Its entries"), reverse("journal", query={"journal": journal.id})),
        (_("Open the import"), reverse("import", args=[summary.uuid])),
    ]
