"""The figures in words: each with its definition, and the records behind it."""

from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.defects.labels import explain_defect
from inspections.register.labels import asset_label, located_label, numbered
from inspections.register.models import Unit
from inspections.rules.rulebook import Rulebook
from inspections.rules.wording import number_text
from inspections.web.months import last_day, month_text
from inspections.work_orders.labels import work_text
from metro.reliability.figures import Records
from metro.reliability.ranges import Estimate
from rollingstock.models import TRAIN
from rollingstock.reliability.records import Case

FEW = 30  # with fewer records than this, a page shows the range


class Measure(NamedTuple):
    key: str  # in `Figures`
    records: str  # the list behind it
    label: str
    definition: str
    counted: str
    text: Callable[[float], str]
    scale: float = 1  # for its chart

    def value_text(self, estimate: Estimate) -> str:
        if estimate.value is None:
            return f"> {self.text(estimate.low)}" if estimate.low else ""
        return self.text(estimate.value)

    def range_text(self, estimate: Estimate) -> str:
        if estimate.value is None or estimate.records >= FEW or self.records == "escalators":
            return ""
        if estimate.low is None or estimate.high is None:
            return _("too few to be sure")
        return _("likely %(low)s to %(high)s") % {
            "low": self.text(estimate.low),
            "high": self.text(estimate.high),
        }


def km_text(km: float) -> str:
    """To three figures, since it rests on few failures."""
    return str(number_text(int(float(f"{km:.3g}"))))


def tenths_text(value: float) -> str:
    return str(number_text(f"{value:.1f}".removesuffix(".0")))


def _percent(part: float) -> str:
    return f"{tenths_text(100 * part)}\N{NO-BREAK SPACE}%"


def measures() -> list[Measure]:
    return [
        Measure(
            "km_between_failures",
            "failures",
            _("Car-km between service failures"),
            _(
                "The cars’ distance, divided by service failures. A failure is an unfit fault that "
                "stopped a released train from leaving, or was reported during its turn."
            ),
            _("Failures"),
            km_text,
            1 / 1000,
        ),
        Measure(
            "trains_available",
            "mornings",
            _("Trains available for the morning"),
            _(
                "The share of trains that no unfit defect or hold stopped at the start of service. "
                "A train that stands in for planned work counts as available."
            ),
            _("Train-mornings"),
            _percent,
            100,
        ),
        Measure(
            "hours_to_repair",
            "repairs",
            _("Hours to repair"),
            _("The median time from a fault’s first finding to the record of its signed repair."),
            _("Repairs"),
            tenths_text,
        ),
        Measure(
            "repeat_faults",
            "repeats",
            _("Repeat faults"),
            _("The share of faults that had been repaired, or answered, on the same asset before."),
            _("Faults"),
            _percent,
            100,
        ),
        Measure(
            "plan_kept",
            "plan",
            _("Plan kept"),
            _(
                "The share of agreed orders whose signed work was done by the end of the agreed "
                "shift. Those whose shift is still to come are left out until they are done."
            ),
            _("Work orders"),
            _percent,
            100,
        ),
        Measure(
            "escalators_available",
            "escalators",
            _("Escalators available"),
            _("The share of service hours in which an escalator was neither stopped nor blocked."),
            _("Service hours"),
            _percent,
            100,
        ),
    ]


def system_text(key: str, rulebook: Rulebook) -> str:
    known = rulebook.contents.systems.get(key)
    return str(known.label) if known else key or _("Not recorded")


def cause_text(key: str, rulebook: Rulebook) -> str:
    return str(rulebook.contents.repair_causes.get(key) or key or _("Not recorded"))


class Line(NamedTuple):
    """One record behind a figure."""

    at: date | datetime
    asset: int | None
    subject: str
    text: str
    value: float | None
    url: str


def list_titles() -> dict[str, tuple[str, str]]:
    """By list: its title, and what its values are."""
    return {
        "failures": (_("Service failures"), ""),
        "distance": (_("Distance run"), _("Distance, km")),
        "mornings": (_("Trains available for the morning"), _("Available")),
        "repairs": (_("Repairs"), _("Hours to repair")),
        "faults": (_("Faults"), ""),
        "repeats": (_("Repeat faults"), ""),
        "plan": (_("Plan kept"), ""),
        "escalators": (_("Escalators available"), _("Hours out of use")),
    }


def lines_of(records: Records, figure: str, rulebook: Rulebook) -> list[Line]:
    """The newest first."""
    cases = {
        "failures": records.failures,
        "repairs": records.repairs,
        "faults": records.faults,
        "repeats": [case for case in records.faults if case.is_repeat],
    }
    if figure in cases:
        lines = [
            _case_line(case, rulebook, is_repair=figure == "repairs") for case in cases[figure]
        ]
    else:
        lines = list(_other_lines(records, figure, rulebook))
    return sorted(lines, key=lambda line: line.at, reverse=True)


def _case_line(case: Case, rulebook: Rulebook, *, is_repair: bool) -> Line:
    defect = case.defect
    words = [
        f"{defect} {explain_defect(defect)['text']}".rstrip("."),
        case.system and system_text(case.system, rulebook),
        case.cause and cause_text(case.cause, rulebook),
    ]
    subject = located_label(rulebook, defect.asset)
    text, hours = " · ".join(filter(None, words)), case.hours if is_repair else None
    return Line(case.at, defect.asset_id, subject, text, hours, defect.get_absolute_url())


def _other_lines(records: Records, figure: str, rulebook: Rulebook) -> Iterator[Line]:
    if figure == "distance":
        for run in records.distances:
            label, url = asset_label(rulebook, run.car), run.car.get_absolute_url()
            yield Line(run.month, run.car.id, label, month_text(run.month), float(run.km), url)
    elif figure == "mornings":
        units = dict(Unit.objects.values_list("id", "name"))
        for each in records.mornings:
            text = _("In the fleet: %(trains)s. Released: %(released)s.") % each._asdict()
            if numbers := [train.number for train in each.stopped]:
                text += " " + _("Stopped: %(trains)s.") % {
                    "trains": numbered(rulebook, TRAIN, numbers)
                }
            url = reverse("releases", query={"day": str(each.day)})
            yield Line(each.day, None, units[each.unit], text, each.trains - len(numbers), url)
    elif figure == "plan":
        for _month, _unit, order, result in records.planned:
            text = f"{order} {work_text(order.procedure, rulebook)}: {result.label}"
            label, day = asset_label(rulebook, order.whole), order.agreed_day or order.day
            yield Line(day, order.asset_id, label, text, None, order.get_absolute_url())
    else:
        for month, _unit, hours in records.escalators:
            label, days = asset_label(rulebook, hours.escalator), (month, last_day(month))
            url = reverse("availability", query={"since": str(days[0]), "until": str(days[1])})
            yield Line(month, hours.escalator.id, label, month_text(month), hours.hours_out, url)
