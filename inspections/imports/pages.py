from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.imports import exporting, inputs
from inspections.imports.importers import IMPORTERS
from inspections.imports.labels import count_rows, kind_text
from inspections.imports.mapping_page import MappingPage
from inspections.imports.models import Import
from inspections.journal.labels import book_label
from inspections.journal.models import Journal, Pending
from inspections.register.access import Access, in_scope
from inspections.register.dates import time_text
from inspections.register.models import Unit
from inspections.rules.errors import InputError
from inspections.rules.schema import Right
from inspections.tables.writing import TYPES
from inspections.web.filters import Filters
from inspections.web.forms import Form, form_page
from inspections.web.lists import Column, badge, download, link, list_page
from inspections.web.requests import access_for, find

BADGES = {
    "applied": "fit",
    "mapping": "incomplete",
    "checked": "incomplete",
    "stopped": "unfit",
    "taken_back": "recorded",
}


def imports_for(access: Access) -> QuerySet[Import]:
    """A file may hold anything, so it is seen by its author and by those who could sign it."""
    rows = Import.objects.select_related("author", "unit", "entry__pending").order_by("-id")
    if access.may(Right.AUDIT):
        return rows
    own = in_scope(rows, access).filter(author=access.person)
    return own | in_scope(rows, access, Right.SUPERVISE)


def _state(job: Import) -> str:
    return badge(BADGES.get(job.state, "awaiting"), job.get_state_display())


def imports(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    return list_page(
        request,
        imports_for(access),
        title=_("Import"),
        columns=[
            Column(_("File"), lambda job: link(job.get_absolute_url(), job), "file_name"),
            Column(_("Holds"), lambda job: kind_text(job, access.rulebook)),
            Column(_("State"), _state, "state"),
            Column(_("Author"), lambda job: job.author),
            Column(_("When"), lambda job: time_text(job.uploaded_at), "uploaded_at"),
        ],
        filters=Unfiltered,
        empty=_("No file has been imported yet."),
        template="imports/list.html",
        kinds=[(name, cls.label) for name, cls in IMPORTERS.items() if access.may(cls.right)],
    )


class Unfiltered(Filters):
    ON_PAGE = ()


def upload(request: HttpRequest, kind: str) -> HttpResponse:
    access, importer = access_for(request), IMPORTERS.get(kind)
    if importer is None:
        raise Http404
    post, variants = access.require(importer.right), list(importer.variants(access.rulebook))
    if form_name := next((name for name in TYPES if name == request.GET.get("template")), None):
        try:
            sheet = exporting.template_of(kind, request.GET.get("variant", ""), access)
        except InputError:
            raise Http404 from None
        return download(sheet, kind, form_name, access)
    form = Form(request, inputs.ImportInput, initial={"unit": post.unit_id}, fixed={"kind": kind})
    units = in_scope(Unit.objects.all(), access, importer.right)
    form.options = {
        "unit": [(unit.id, unit) for unit in units],
        "variant": variants if variants[0][0] else None,
    }
    form.required = [] if "" in dict(variants) else ["variant"]
    return form_page(
        form,
        back=reverse("imports"),
        subject=importer.label,
        template="imports/upload.html",
        variants=variants,
    )


def _find(request: HttpRequest, job: UUID) -> Import:
    return get_object_or_404(imports_for(access_for(request)), uuid=job)


def detail(request: HttpRequest, job: UUID) -> HttpResponse:
    access, found = access_for(request), _find(request, job)
    is_theirs = found.author_id == access.person.id
    if found.state == Import.State.MAPPING and is_theirs:
        return _mapping(request, found)
    form = Form(request, inputs.ApplyingInput, target=found)
    if request.method == "POST" and form.submit({"confirmed": "confirmed" in request.POST}):
        return redirect(found)
    summary = found.summary or {}
    context = _about(found, access) | {
        "form": form,
        "is_theirs": is_theirs,
        "counts": count_rows(summary) if summary and not found.is_busy else [],
        "confirming": replace(
            next(c for c in form.controls if c.name == "confirmed"),
            type="checkbox",
            options=None,
            required=True,
            help="",
        ),
        "surprises": [*summary.get("surprises", []), *summary.get("unlikely", [])],
        "may_take_back": found.can_be_taken_back and access.may(Right.SUPERVISE, found.unit),
        "awaits_second": found.state == Import.State.TAKEN_BACK
        and _awaits_a_second_signature(found),
        "can_settle": any(problem["setting"] for problem in summary.get("problems", [])),
    }
    return render(request, "imports/import.html", context, status=form.status)


def _awaits_a_second_signature(job: Import) -> bool:
    waiting = Pending.objects.filter(entry__author=job.taken_back_by)
    return waiting.filter(entry__recorded_at__in=[job.taken_back_at]).exists()


def _about(job: Import, access: Access) -> dict[str, Any]:
    return {
        "job": job,
        "title": job.file_name,
        "state": _state(job),
        "holds": kind_text(job, access.rulebook),
    }


def columns(request: HttpRequest, job: UUID) -> HttpResponse:
    found = _find(request, job)
    is_open = found.state in (Import.State.MAPPING, Import.State.CHECKED)
    return _mapping(request, found) if is_open else redirect(found)


def _mapping(request: HttpRequest, job: Import) -> HttpResponse:
    page = MappingPage(request, job)
    if request.method == "POST" and page.submit():
        return redirect(job)
    context = _about(job, access_for(request)) | page.context()
    return render(request, "imports/mapping.html", context, status=page.form.status)


def take_back(request: HttpRequest, job: UUID) -> HttpResponse:
    (access := access_for(request)).require(Right.SUPERVISE)
    access.require(Right.SUPERVISE, (found := _find(request, job)).unit)
    form = Form(request, inputs.TakingBackInput, target=found)
    return form_page(form, back=found.get_absolute_url(), subject=found)


def bad_rows(request: HttpRequest, job: UUID) -> HttpResponse:
    access, found = access_for(request), _find(request, job)
    if not (found.summary and found.summary["bad"]):
        raise Http404
    return download(exporting.bad_rows_sheet(found, access), "bad-rows", "xlsx", access)


def books(request: HttpRequest) -> HttpResponse:
    access = access_for(request)
    may_take = access.may(Right.AUDIT) or access.may(Right.SUPERVISE, Unit.head())

    def name(journal: Journal) -> str:
        return link(
            reverse("journal", query={"journal": journal.id}),
            book_label(access.rulebook, journal.book),
        )

    def take(journal: Journal) -> str:
        return link(reverse("books-file", args=[journal.id]), _("Download")) if may_take else ""

    return list_page(
        request,
        Journal.objects.books()
        .select_related("unit")
        .filter(last_seq__gt=0)
        .order_by("unit__path", "book"),
        title=_("Books and their hashes"),
        intro=_("An auditor can download a book, and check it anywhere with “metro verify FILE”."),
        columns=[
            Column(_("Book"), name, "book"),
            Column(_("Unit"), lambda journal: journal.unit, "unit__name"),
            Column(_("Entries"), lambda journal: journal.last_number, "last_number"),
            Column("SHA-256", lambda journal: f"{journal.head[:16]}…"),
            Column(_("File"), take),
        ],
        filters=Unfiltered,
        empty=_("Nothing is recorded yet."),
    )


def book_response(journal: Journal, access: Access) -> StreamingHttpResponse:
    headers = {"Content-Disposition": f'attachment; filename="journal-{journal.id}.jsonl"'}
    return StreamingHttpResponse(
        exporting.journal_lines(journal, access), "application/jsonl", headers=headers
    )


def book_file(request: HttpRequest, id: int) -> StreamingHttpResponse:
    return book_response(find(request, Journal.objects.books(), id=id), access_for(request))
