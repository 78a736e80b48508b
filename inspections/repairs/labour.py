"""The hours and parts of signed work, for the accounting system."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import F, Q
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import mixins, serializers

from inspections.journal.labels import subject_of, title_of
from inspections.journal.models import Entry
from inspections.journal.models.entries import INSPECTION, REPAIR, EntryQuerySet
from inspections.procedures.inspection import InspectionEntry
from inspections.register.access import Access
from inspections.register.dates import time_text
from inspections.register.models import Unit
from inspections.repairs.repairs import RepairEntry, UsedPart
from inspections.rules.wording import number_text
from inspections.web.filters import Filters, OneOf, Since, Until
from inspections.web.inputs import Number
from inspections.web.lists import Column, link, list_page
from inspections.web.requests import access_for
from inspections.web.viewsets import View


def with_labour() -> EntryQuerySet:
    """Signed by all, and neither corrected nor annulled."""
    rows = Entry.objects.believed().filter(details__has_any_keys=["labour_hours", "parts_used"])
    # A repair whose defect was closed otherwise awaits nobody, but was never countersigned.
    is_signed = Q(kind=INSPECTION, pending=None) | Q(kind=REPAIR, defect__closed_by=F("id"))
    return rows.filter(is_signed).select_related("journal__unit").order_by("-id")


class LabourFilters(Filters):
    ON_PAGE = ("unit", "since", "until")

    unit = OneOf(Unit, "journal__unit", label=gettext_lazy("Unit"))
    since = Since("performed_at")
    until = Until("performed_at")


@dataclass(frozen=True)
class Labour:
    entry: Entry
    hours: Decimal | None
    parts: list[UsedPart]


def labour_of(entry: Entry) -> Labour:
    if entry.kind == REPAIR:
        details = RepairEntry(entry).details
        return Labour(entry, details.labour_hours, details.parts_used)
    return Labour(entry, InspectionEntry(entry).details.labour_hours, [])


def _lines(entries: list[Entry], _access: Access) -> list[tuple[Labour, UsedPart | None]]:
    """One for an entry's hours, and one for each part, so that a column can be added up."""
    lines: list[tuple[Labour, UsedPart | None]] = []
    for labour in map(labour_of, entries):
        lines += [(labour, None)] * bool(labour.hours) + [(labour, part) for part in labour.parts]
    return lines


def labour_page(request: HttpRequest) -> HttpResponse:
    def of_entry(label: str, cell: Callable[[Entry], object], on_page: bool = True) -> Column:
        return Column(label, lambda line: cell(line[0].entry), on_page=on_page)

    def of_part(label: str, cell: Callable[[UsedPart], object]) -> Column:
        return Column(label, lambda line: cell(line[1]) if line[1] else "")

    def workers(entry: Entry) -> str:
        return ", ".join([entry.author_name, *(each.name for each in entry.typed_details.crew)])

    return list_page(
        request,
        with_labour(),
        title=_("Parts and hours"),
        intro=_("From signed repairs and work. Stock and money stay in your accounting system."),
        columns=[
            of_entry(_("Work"), lambda entry: link(entry.get_absolute_url(), title_of(entry))),
            of_entry(_("Done at"), lambda entry: time_text(entry.performed_at)),
            of_entry(_("Asset"), subject_of),
            of_entry(_("Unit"), lambda entry: entry.journal.unit, on_page=False),
            of_entry(_("Done by"), workers, on_page=False),
            Column(_("Labour, hours"), lambda line: "" if line[1] else number_text(line[0].hours)),
            of_part(_("Part or material"), lambda part: part.name),
            of_part(_("Stock code"), lambda part: part.code),
            of_part(_("Quantity"), lambda part: number_text(part.quantity)),
            of_part(_("Unit of measure"), lambda part: part.measure),
            of_entry(_("Entry"), lambda entry: str(entry.uuid), on_page=False),
        ],
        shown=_lines,
        filters=LabourFilters,
        defaults={"since": str(access_for(request).today.replace(day=1))},
        empty=_("No hours or parts yet. Crews give them with a repair or a job card."),
    )


class UsedPartSerializer(serializers.Serializer):
    name = serializers.CharField()
    code = serializers.CharField()
    quantity = Number()
    measure = serializers.CharField()


class LabourSerializer(serializers.Serializer):
    entry = serializers.UUIDField(source="entry.uuid")
    kind = serializers.CharField(source="entry.kind")
    procedure = serializers.CharField(source="entry.procedure")
    asset = serializers.IntegerField(source="entry.asset_id")
    unit = serializers.IntegerField(source="entry.journal.unit_id")
    performed_at = serializers.DateTimeField(source="entry.performed_at")
    hours = Number(allow_null=True)
    parts = UsedPartSerializer(many=True)


class LabourList(mixins.ListModelMixin, View):
    """The hours and parts of signed work."""

    queryset, serializer_class, filterset_class = with_labour(), LabourSerializer, LabourFilters

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        return super().get_serializer(*([labour_of(e) for e in own] for own in args), **kwargs)
