"""Files going out: templates, the register in the columns that import it, entries and journals."""

import json
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.imports.models import Import
from inspections.imports.reading import table_of
from inspections.imports.summary import ImportEntry
from inspections.imports.uploading import importer_for
from inspections.journal.cautions import verdict_shown
from inspections.journal.kinds import kind_of
from inspections.journal.labels import book_of, post_text, state_text, title_of
from inspections.journal.models import Entry, Event, Journal
from inspections.procedures.inspection import InspectionEntry
from inspections.register.access import Access
from inspections.register.labels import kind_label
from inspections.register.models import Unit
from inspections.rules.schema import Field, Right
from inspections.rules.values import FAULTS
from inspections.tables.columns import Headings
from inspections.tables.records import RowProblem
from inspections.tables.targets import reading_targets
from inspections.tables.writing import Sheet, Value

FORMAT = 1


def template_of(kind: str, variant: str, access: Access) -> Sheet:
    importer = importer_for(Import(kind=kind, variant=variant), access)
    return Sheet([importer.headings.heading(key) for key in importer.template_keys()], [])


def _written(field: Field, value: Any) -> Value:
    return str(field.choices.get(value, value)) if field.choices and value else value


def register_sheet(kind: str, rows: QuerySet[Any], access: Access, variant: str = "") -> Sheet:
    importer = importer_for(Import(kind=kind, variant=variant), access)
    fields = {key: target.field for key, target in importer.headings.by_key.items()}
    values = (
        [_written(field, row.get(key)) for key, field in fields.items()]
        for row in importer.exported(rows)
    )
    return Sheet([importer.headings.heading(key) for key in fields], values)


def _imported_from(entry: Entry) -> str | None:
    kind = kind_of(entry)
    return kind.details.imported_from if isinstance(kind, InspectionEntry | ImportEntry) else None


def entries_sheet(rows: QuerySet[Entry], access: Access) -> Sheet:
    """With a column for each reading of the procedures among them."""
    rulebook = access.rulebook
    used = set(rows.order_by().values_list("procedure", flat=True).distinct())
    procedures = [procedure for key, procedure in rulebook.procedures.items() if key in used]
    targets = [
        (key, target)
        for procedure in procedures
        for key, target in reading_targets(procedure)
        if target.part == "readings" and not target.needs_side
    ]
    known = Headings(rulebook, targets)

    def reading(entry: Entry, key: str) -> Value:
        if (value := entry.readings.get(key)) is None:
            return None
        procedure = entry.rulebook.procedures[entry.procedure]
        if key == FAULTS:
            return "; ".join(str(procedure.spec.faults[code].label) for code in value) or _("no")
        field = procedure.readings[key].field
        return Decimal(value) if field.type in ("number", "count") else _written(field, value)

    def row(entry: Entry) -> list[Value]:
        was, signatures = entry.asset_was, entry.signatures.all()
        return [
            *(book_of(entry), entry.number, title_of(entry)),
            *(
                kind_label(entry.rulebook, was["kind"]) if was else "",
                was.get("number"),
                entry.place,
            ),
            *(
                entry.performed_at,
                entry.recorded_at,
                f"{entry.author_name}, {post_text(entry.author_post)}",
            ),
            *(verdict_shown(entry)[1], state_text(entry)),
            "; ".join(f"{s.get_meaning_display()}: {s.signer_name}" for s in signatures),
            *(_imported_from(entry), entry.remark),
            *(reading(entry, key) for key in known.by_key),
            entry.hash,
        ]

    headings = [
        *(_("Book"), _("Entry’s number"), _("Entry"), _("Kind of asset"), _("Asset"), _("Place")),
        *(_("Done at"), _("Recorded at"), _("Author"), _("Verdict"), _("State"), _("Signatures")),
        *(_("Imported from"), _("Note"), *map(known.heading, known.by_key), "SHA-256"),
    ]
    return Sheet(headings, map(row, rows.iterator(500)))


def bad_rows_sheet(job: Import, access: Access) -> Sheet:
    """Each bad row as it was read, after its number and causes."""
    causes: dict[tuple[int, str], str] = {}
    with job.bad_rows.open("rb") as lines:
        for rows, problems in map(json.loads, lines):
            found = [RowProblem(**each) for each in problems]
            causes |= {(row, found[0].where): " ".join(map(str, found)) for row in rows}
    table = table_of(importer_for(job, access))
    rows = (
        [row.place if row.where else row.number, causes[row.number, row.where], *row.cells]
        for row in table.records()
        if (row.number, row.where) in causes
    )
    return Sheet([_("Row of the file"), _("What is wrong"), *table.headings], rows)


def journal_lines(journal: Journal, access: Access) -> Iterator[bytes]:
    """The whole journal as JSON Lines. Only someone who may see every asset can have it."""
    if not access.may(Right.AUDIT):
        access.require(Right.SUPERVISE, Unit.head())
    head = {
        "format": FORMAT,
        "id": str(journal.uuid),
        "name": str(journal),
        "seq": journal.last_seq,
        "head": journal.head,
    }
    events = Event.objects.filter(journal=journal, seq__lte=journal.last_seq).order_by("seq")
    lines = chain([head], events.values("hash", "text").iterator(500))
    return (json.dumps(line, ensure_ascii=False).encode() + b"\n" for line in lines)
