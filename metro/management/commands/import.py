import json
from pathlib import Path
from typing import Any, get_args
from uuid import uuid4

from django.core.files import File
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone
from rest_framework.serializers import ValidationError

from inspections.errors import Refused
from inspections.import_kinds.mileage import Mileage
from inspections.imports.importers import IMPORTERS
from inspections.imports.inputs import SettlingInput
from inspections.imports.labels import count_rows
from inspections.imports.models import Import
from inspections.imports.names import Names
from inspections.imports.processing import process
from inspections.imports.reading import questions_of, unused_of
from inspections.imports.summary import MODES
from inspections.imports.uploading import apply_import, settle_import, upload_import
from inspections.register.access import Access
from inspections.register.models import Unit
from inspections.rules.errors import InputError, Problem
from inspections.tables.errors import TableError
from inspections.tables.layouts import SideOrder
from inspections.tables.records import RowProblem
from metro.judge.options import with_remedy
from metro.judge.text_report import printable
from metro.management.base import acting_as

OPTIONS = (
    "mode",
    "sheet",
    "header",
    "encoding",
    "date_order",
    "decimal_mark",
    "shape",
    "month",
    "sides",
    "blanks",
)


class Command(BaseCommand):
    help = "Bring in a file. Exits with 1 at a bad row or a surprise, and with 2 at a bad file."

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
            help="by heading, or number from 1; an empty KEY leaves it unused",
        )
        parser.add_argument(
            "--set", action="append", default=[], metavar="KEY=VALUE", help="for every row"
        )
        parser.add_argument(
            "--confirm", action="store_true", help="accept the surprises that a dry run lists"
        )
        parser.add_argument("--sheet", help="by name, or * for all")
        parser.add_argument(
            "--shape", choices=["reshape", "as-is"], help="as-is: a row is a record"
        )
        parser.add_argument("--month", help="of days that run across the columns, as 12.2026")
        parser.add_argument("--sides", choices=get_args(SideOrder), help="how to read 29/28,5")
        parser.add_argument(
            "--blanks", choices=["as-above", "empty"], help="for a blank asset, place or date"
        )
        parser.add_argument("--header", metavar="ROWS", help="such as 3 or 3-4; 0 for none")
        parser.add_argument("--encoding")
        parser.add_argument("--date-order", choices=["day-first", "month-first"])
        parser.add_argument("--decimal-mark", choices=["comma", "point"])

    def handle(self, *args: Any, **options: Any) -> None:
        access = acting_as(options["login"])
        try:
            job = self._checked(access, options)
            is_confirmed = options["confirm"] or not job.summary["surprises"]
            if job.can_be_applied and is_confirmed and not options["dry_run"]:
                job = _processed(apply_import(job=job, author=access.person, confirmed=True))
        except OSError as error:
            raise CommandError(
                f"Cannot read {options['file']}: {error.strerror}.", returncode=2
            ) from None
        except InputError as error:
            raise CommandError(_with_flags(error), returncode=2) from None
        except (Refused, ValidationError) as error:
            raise CommandError(str(error), returncode=2) from None
        self._report(job)
        if job.state == Import.State.STOPPED:
            raise CommandError(
                "The records changed meanwhile, and only a part was applied. Import it again."
            )
        if job.summary["bad"]:
            raise CommandError(f"Nothing was applied. Bad rows: {job.summary['bad']}.")
        if not options["dry_run"] and job.state != Import.State.APPLIED:
            raise CommandError("Nothing was applied. If the surprises are right, give --confirm.")
        self.stdout.write("Nothing was changed." if options["dry_run"] else "Applied.")

    def _report(self, job: Import) -> None:
        lines = [f"Surprise: {text}" for text in job.summary["surprises"]] + job.summary["unlikely"]
        for badge, label, count, examples in count_rows(job.summary):
            lines.append(f"{label}: {count}")
            lines += (f"  {each}" for each in examples if badge not in ("fit", "recorded"))
        for line in (*lines, *job.summary["notes"]):
            self.stdout.write(" " * line.startswith(" ") * 2 + printable(line))
        if job.summary["bad"]:
            with job.bad_rows.open("rb") as lines:
                for _rows, problems in map(json.loads, lines):
                    causes = (with_remedy(RowProblem(**each)) for each in problems)
                    self.stdout.write(printable(" ".join(causes)))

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
        fixed = {key: value for key, _equals, value in (p.partition("=") for p in options["set"])}
        if options["kind"] == Mileage.name and "date" in fixed:  # one day's column, of many
            given.setdefault("shape", "as-is")
        with options["file"].open("rb") as stream:
            what = {"kind": options["kind"], "variant": options["variant"], "unit": unit}
            job = _processed(
                upload_import(id=uuid4(), file=File(stream), options=given, **what, **who)
            )
        headings, columns = job.preview["headings"], dict(job.columns)
        for key, index in columns.items():
            self.stdout.write(f"Guessed: column {index + 1} is {key}.")
        unused = unused_of(job)
        for question in questions_of(job):
            if question.kind == "choice" and not columns.keys() & question.keys:
                self.stdout.write(printable(question.text))
        known = Names(
            [*((h, i) for i, h in enumerate(headings)), *((i + 1, i) for i in range(len(headings)))]
        )
        for name, _equals, key in (pair.rpartition("=") for pair in options["map"]):
            index = known.require(name, "--map")
            unused += [] if key else [index]
            columns = {k: i for k, i in columns.items() if i != index} | (
                {key: index} if key else {}
            )
        given["unused"] = unused
        columns = {key: index for key, index in columns.items() if key not in fixed}
        return _processed(
            settle_import(job=job, options=given, columns=columns, fixed=fixed, **who)
        )


def _with_flags(error: InputError) -> str:
    def text(problem: Problem) -> str:
        if not problem.field.startswith("unused."):
            return str(problem)
        column = int(problem.field.removeprefix("unused.")) + 1
        return f"{problem.message} Give --map {column}=KEY, or --map {column}= for no key."

    return printable(" ".join(map(text, error.problems)))


def _processed(job: Import) -> Import:
    """Process the import in this process, unless a worker has already taken it."""
    while job.is_busy:
        process(job, now=timezone.now(), wait=True)
        job.refresh_from_db()
    if job.state == Import.State.STOPPED and job.problem:
        raise CommandError(f"{job.problem} Only a part was applied.", returncode=2)
    if job.problem:
        problem = with_remedy(job.refusal) if isinstance(job.refusal, TableError) else job.problem
        raise CommandError(printable(problem), returncode=2)
    return job
