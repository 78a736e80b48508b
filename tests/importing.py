"""Take a file through the stages of an import, as a person and the worker would."""

import io
from uuid import uuid4

from django.core.files.base import ContentFile
from python_calamine import CalamineWorkbook

from inspections.imports.processing import process
from inspections.imports.reading import records_of, table_of
from inspections.imports.taking_back import ask_to_take_back
from inspections.imports.uploading import apply_import, importer_for, settle_import, upload_import
from inspections.logins.credentials import Signer
from inspections.register.access import access_of
from inspections.tables.writing import write_sheet

WHEELS = "asset;date;" + ";".join(
    f"{name}_{side}_mm" for name in ("flange_thickness", "tread_wear") for side in ("left", "right")
)


def worked(world, job):
    process(job, now=world.now)
    job.refresh_from_db()
    return job


def upload(world, content, kind, variant="", by=None, unit="north", **options):
    file = ContentFile(content.encode() if isinstance(content, str) else content, "old book.csv")
    what = {"kind": kind, "variant": variant, "unit": world.units[unit], "options": options}
    return worked(
        world, upload_import(id=uuid4(), file=file, author=by or world.admin, now=world.now, **what)
    )


def check(world, *what, columns=None, fixed=None, **given):
    job = upload(world, *what, **given)
    assert job.problem == "", job.problem
    chosen = {
        "columns": columns or job.columns,
        "fixed": fixed or job.fixed,
        "options": job.options,
    }
    return worked(world, settle_import(job=job, author=job.author, now=world.now, **chosen))


def bring(world, *what, confirmed=None, **given):
    job = check(world, *what, **given)
    assert (job.problem, problems(job)) == ("", [])
    job = worked(world, apply_import(job=job, author=job.author, confirmed=confirmed))
    assert (job.state, job.problem) == ("applied", "")
    return job


def bring_wheels(world, *rows, mode="history", **given):
    content = "\n".join([WHEELS, *rows])
    return bring(world, content, "readings", "wheelset.measurement", mode=mode, **given)


def records_in(world, job):
    importer = importer_for(job, access_of(job.author, world.now))
    return [each.part("record") for each in records_of(importer, table_of(importer), float)]


def take_back(world, job, by=None):
    given = {"reason": "The wrong file", "signer": Signer(by or world.chief), "now": world.now}
    ask_to_take_back(job=job, **given)
    job.refresh_from_db()
    return worked(world, job)


def counts(job):
    return {key: count for key, count in job.summary["counts"].items() if count}


def problems(job):
    found = job.summary["problems"] if job.summary else []
    return [(problem["row"], problem["column"], problem["message"]) for problem in found]


def written(sheet, form, zone):
    write_sheet(sheet, stream := io.BytesIO(), form, zone)
    return stream.getvalue()


def workbook(reply):
    content = b"".join(reply.streaming_content) if reply.streaming else reply.content
    head, *rows = (
        CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()
    )
    return [dict(zip(head, row, strict=True)) for row in rows]
