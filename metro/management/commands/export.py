from datetime import date
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from inspections.defects.columns import DEFECTS, defect_columns
from inspections.errors import Refused
from inspections.files import writing_file
from inspections.imports.exporting import entries_sheet, journal_lines, register_sheet
from inspections.journal.models import Entry, Journal
from inspections.overview.lists import as_statuses, deadline_columns, most_pressing
from inspections.register.access import Access, in_scope
from inspections.register.models import Asset, Person, Station, Unit
from inspections.rules.errors import InputError
from inspections.rules.language import LANGUAGES
from inspections.tables.writing import TYPES, Sheet, write_sheet
from inspections.web.lists import sheet_of
from metro.management.base import acting_as

REGISTER = {"units": Unit, "stations": Station, "people": Person}
KINDS = (*REGISTER, "assets", "formations", "entries", "defects", "deadlines", "journal")


class Command(BaseCommand):
    help = "Write a list as .csv or .xlsx; or a journal with its hashes, for `metro verify FILE`."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=KINDS)
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--for",
            dest="variant",
            default="",
            help="the kind of asset, the procedure, or the journal's id",
        )
        parser.add_argument(
            "--as", dest="login", help="whose view; by default the first administrator's"
        )
        parser.add_argument(
            "--since", type=date.fromisoformat, default=date(1800, 1, 1), help="for entries"
        )
        parser.add_argument("--until", type=date.fromisoformat, default=date(2999, 1, 1))
        parser.add_argument("--language", choices=LANGUAGES, help="by default that of acts")

    def handle(self, *args: Any, kind: str, file: Path, variant: str, **options: Any) -> None:
        access, form = acting_as(options["login"]), file.suffix[1:].lower()
        if kind != "journal" and form not in TYPES:
            raise CommandError("Name a file that ends in .csv or .xlsx.", returncode=2)
        try:
            with (
                translation.override(options["language"] or access.metro.language),
                writing_file(file) as stream,
            ):
                if kind == "journal":
                    stream.writelines(journal_lines(_journal(variant, access), access))
                else:
                    write_sheet(
                        _sheet(kind, variant, access, options),
                        stream,
                        form,
                        access.metro.calendar.zone,
                    )
        except (InputError, Refused, OSError) as error:
            raise CommandError(str(error), returncode=2) from None
        self.stdout.write(f"Wrote {file}.")


def _journal(id: str, access: Access) -> Journal:
    journals = {
        str(j.id): j for j in in_scope(Journal.objects.books().select_related("unit"), access)
    }
    if id not in journals:
        listed = "".join(f"\n  {key}  {journal}" for key, journal in journals.items())
        raise CommandError(f"Give --for one of:{listed}", returncode=2)
    return journals[id]


def _sheet(kind: str, variant: str, access: Access, options: dict[str, Any]) -> Sheet:
    if kind == "entries":
        entries = Entry.objects.with_state().filter(
            performed_at__date__range=(options["since"], options["until"])
        )
        entries = entries.filter(procedure=variant) if variant else entries
        return entries_sheet(in_scope(entries.order_by("id"), access), access)
    if kind == "defects":
        return sheet_of(
            defect_columns(access.rulebook, access.today),
            in_scope(DEFECTS.order_by("id"), access),
            None,
            access,
        )
    if kind == "deadlines":
        return sheet_of(
            deadline_columns(access), in_scope(most_pressing(), access), as_statuses, access
        )
    rows: Any = REGISTER.get(kind, Asset)._default_manager.all()
    rows = rows.filter(kind=variant) if kind == "assets" and variant else rows
    return register_sheet(kind, in_scope(rows, access), access, variant)
