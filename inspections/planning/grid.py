"""The plan's calendar, in the words and links that its template draws."""

from collections.abc import Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.planning.calendar import Calendar, Cell, DayLoad, Falling
from inspections.register.access import Access
from inspections.register.dates import date_text
from inspections.register.labels import asset_label
from inspections.register.models import Asset, Unit
from inspections.rules.schema import Right
from inspections.work_orders.labels import new_order_url, short_text, work_text
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.pages.shift import shift_url
from inspections.work_orders.shifts import Part, Shift


class Grid:
    def __init__(self, unit: Unit, access: Access) -> None:
        self.unit, self.access, self.rulebook = unit, access, access.rulebook
        self.may_change = access.may(Right.SUPERVISE, unit)

    def rows(self, calendar: Calendar) -> list[dict[str, Any]]:
        return [
            {
                "asset": whole,
                "label": asset_label(self.rulebook, whole),
                "cells": [(cell, self._marks(whole, cell)) for cell in cells],
            }
            for whole, cells in calendar.rows
        ]

    def _marks(self, whole: Asset, cell: Cell) -> list[dict[str, Any]]:
        has_order = bool(cell.orders or cell.is_busy)
        due = (each for each in cell.due if not (each.is_ordered and has_order))
        return [*map(self._order, cell.orders), *(self._due(whole, cell, each) for each in due)]

    def _order(self, order: WorkOrder) -> dict[str, Any]:
        state, work = order.state(self.access.metro, self.access.now), order.procedure
        words = [work_text(work, self.rulebook), order.when, state.label, order.crew, order.person]
        if is_moved := order.agreed not in (None, order.when):
            words.append(_("Moved from: %(shift)s") % {"shift": order.agreed})
        return {
            "id": f"order-{order.id}",
            "text": short_text(work, self.rulebook),
            "long": work_text(work, self.rulebook),
            "title": " · ".join(map(str, filter(None, words))),
            "classes": f"is-{state} at-{order.shift}{' is-moved' * is_moved}",
            "url": order.get_absolute_url(),
            "movable": order.uuid if self.may_change and order.is_open else "",
        }

    def _due(self, whole: Asset, cell: Cell, due: Falling) -> dict[str, Any]:
        if due.is_ordered:
            look, words = "is-ordered", _("%(work)s: needed by %(date)s, and ordered in time")
        elif due.is_overdue:
            look, words = "is-wanted is-overdue", _("%(work)s: needed now, and not ordered")
        else:
            look, words = "is-wanted", _("%(work)s: needed by %(date)s, and not ordered in time")
        url = reverse("defect", args=[due.defect]) if due.defect else whole.get_absolute_url()
        if self.may_change and not due.is_ordered:
            work = {
                "asset": whole.id,
                "procedure": due.procedure,
                "parts": sorted(due.parts - {whole.id}),
            }
            url = new_order_url(**{"defect": due.defect} if due.defect else work, day=str(cell.day))
        return {
            "text": short_text(due.procedure, self.rulebook),
            "long": work_text(due.procedure, self.rulebook),
            "title": words
            % {"work": work_text(due.procedure, self.rulebook), "date": date_text(cell.day)},
            "classes": look,
            "url": url,
        }

    def loads(self, days: Sequence[DayLoad]) -> list[tuple[str, list[dict[str, Any]]]]:
        def visits(shift: Shift, count: int, most: int | None) -> dict[str, Any]:
            return {
                "text": count if most is None else f"{count}/{most}",
                "is_over": most is not None and count > most,
                "url": count and shift_url(shift, self.unit.id),
                "title": f"{shift}: {count}",
            }

        lines = [
            (
                _("Night visits"),
                [visits(Shift(d.day, Part.NIGHT), d.night_visits, d.night_capacity) for d in days],
            ),
            (
                _("Day visits"),
                [visits(Shift(d.day, Part.DAY), d.day_visits, d.day_capacity) for d in days],
            ),
        ]
        trains = [
            {"text": f"{each.in_service}/{each.needed}", "is_over": each.in_service < each.needed}
            for each in days
            if each.in_service is not None
        ]
        return lines + [(_("Trains left / needed"), trains)] * bool(trains)
