import json
from pathlib import Path
from typing import Any
from uuid import uuid4

from django.core.files import File
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone
from rest_framework.serializers import ValidationError

from inspections.errors import Refused
from inspections.imports.inputs import SettlingInput
from inspections.imports.kinds import IMPORTERS
from inspections.imports.labels import count_rows
from inspections.imports.models import Import
from inspections.imports.names import Names
from inspections.imports.processing import process
from inspections.imports.summary import MODES
from inspections.imports.uploading import apply_import, settle_import, upload_import
from inspections.register.access import Access
from inspections.register.models import Unit
from inspections.rules.errors import InputError
from inspections.tables.records import RowProblem
from metro.judge.options import with_remedy
from metro.management.base import acting_as

OPTIONS = ("mode", "sheet", "header", "encoding", "date_order", "decimal_mark")


class Command(BaseCommand):
    help = "Bring in a file, all or nothing. Exits with 1 at a bad row, 2 at a bad file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(IMPORTERS))
        parser.add_argument("file", type=Path)
        parser.add_argument("--dry-run", action="store_true", help="only say what it would do")
        parser.add_argument(
            "--for", dest="variant", default="", help="the kind of asset, or the procedure"
        )
        parser.add_argument(
            "--as", dest="login", help="who brings it; by default the first administrator"
        )
        parser.add_argument("--unit", help="by default that of their post")
        parser.add_argument("--mode", choices=list(MODES), help="needed for readings")
        parser.add_argument(
            "--map",
            action="append",
            default=[],
            metavar="COLUMN=KEY",
            help="by heading, or number from 1",
        )
        parser.add_argument(
            "--set", action="append", default=[], metavar="KEY=VALUE", help="for every row"
        )
        parser.add_argument("--sheet")
        parser.add_argument("--header", metavar="ROWS", help="such as 3 or 3-4; 0 for none")
        parser.add_argument("--encoding")
        parser.add_argument("--date-order", choices=["day-first", "month-first"])
        parser.add_argument("--decimal-mark", choices=["comma", "point"])

    def handle(self, *args: Any, **options: Any) -> None:
        access = acting_as(options["login"])
        try:
            job = self._checked(access, options)
            if job.can_be_applied and not options["dry_run"]:
                job = _processed(apply_import(job=job, author=access.person))
        except OSError as error:
            raise CommandError(
                f"Cannot read {options['file']}: {error.strerror}.", returncode=2
            ) from None
        except (InputError, Refused, ValidationError) as error:
            raise CommandError(str(error), returncode=2) from None
        for _badge, label, count, _examples in count_rows(job.summary):
            self.stdout.write(f"{label}: {count}")
        for note in job.summary["notes"]:
            self.stdout.write(note)
        if job.summary["bad"]:
            with job.bad_rows.open("rb") as lines:
                for _rows, problems in map(json.loads, lines):
                    self.stdout.write(
                        " ".join(with_remedy(RowProblem(**each)) for each in problems)
                    )
            raise CommandError(f"Nothing was applied. Bad rows: {job.summary['bad']}.")
        self.stdout.write("Nothing was changed." if options["dry_run"] else "Applied.")

    def _checked(self, access: Access, options: dict[str, Any]) -> Import:
        importer = IMPORTERS[options["kind"]]
        who: dict[str, Any] = {"author": access.person, "now": access.now}
        variants = dict(importer.variants(access.rulebook))
        if (options["variant"] or importer.usual_variant) not in variants:
            raise InputError.at("--for", f"Give one of: {', '.join(filter(None, variants))}.")
        unit = access.require(importer.right).unit
        if options["unit"]:
            unit = Names((each.name, each) for each in Unit.objects.all()).require(
                options["unit"], "--unit"
            )
        given = {key: options[key] for key in OPTIONS if options[key] is not None}
        if "header" in given:
            given["header"] = SettlingInput().validate_header(given["header"])
        with options["file"].open("rb") as stream:
            what = {"kind": options["kind"], "variant": options["variant"], "unit": unit}
            job = _processed(
                upload_import(id=uuid4(), file=File(stream), options=given, **what, **who)
            )
        headings, columns = job.preview["headings"], dict(job.columns)
        for key, index in columns.items():
            self.stdout.write(f"Guessed: column {index + 1} is {key}.")
        known = Names(
            [*((h, i) for i, h in enumerate(headings)), *((i + 1, i) for i in range(len(headings)))]
        )
        for name, _equals, key in (pair.rpartition("=") for pair in options["map"]):
            index = known.require(name, "--map")
            columns = {k: i for k, i in columns.items() if i != index} | (
                {key: index} if key else {}
            )
        fixed = {key: value for key, _equals, value in (p.partition("=") for p in options["set"])}
        columns = {key: index for key, index in columns.items() if key not in fixed}
        return _processed(
            settle_import(job=job, options=given, columns=columns, fixed=fixed, **who)
        )


def _processed(job: Import) -> Import:
    """Process the import in this process, unless a worker has already taken it."""
    while job.is_busy:
        process(job, now=timezone.now(), wait=True)
        job.refresh_from_db()
    if job.problem:
        raise CommandError(job.problem, returncode=2)
    return job
