"""Where each escalator stands, from its blockers and the clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.utils.translation import gettext_lazy as _

from escalators.brakes import Brake, brakes_of
from escalators.keys import ESCALATOR, OVERHAUL, PRESTART
from escalators.modes import Mode, modes_of
from escalators.passport import missing_values, passport_warnings
from inspections.database.ordering import by_number
from inspections.duty.outages import MAINTENANCE
from inspections.readiness.blockers import Blocker, Cause, Readiness, readiness_of
from inspections.register.models import Asset, Metro
from inspections.register.passports import passport_of

ESCALATORS = (
    Asset.objects.filter(kind=ESCALATOR)
    .exclude(status=Asset.Status.SCRAPPED)
    .select_related("unit", "line", "station")
    .order_by("line__name", "station__name", *by_number(), "id")
)


class State(models.TextChoices):
    STOPPED = "stopped", _("Stopped")
    IN_REPAIR = "in_repair", _("In repair")
    UNCHECKED = "unchecked", _("Unchecked")
    READY = "ready", _("Ready")


@dataclass(frozen=True)
class Status:
    escalator: Asset
    readiness: Readiness
    brakes: list[Brake]
    missing: list[str]  # passport keys
    warnings: list[str]
    mode: Mode | None  # only of one that is ready

    @property
    def state(self) -> State:
        blockers = self.readiness.blockers
        if any(map(_is_repair, blockers)):
            return State.IN_REPAIR
        if not all(map(is_only_the_check, blockers)):
            return State.STOPPED
        return State.UNCHECKED if blockers else State.READY


def _is_repair(blocker: Blocker) -> bool:
    if blocker.follow_up:
        return blocker.follow_up.entry.procedure == OVERHAUL
    return bool(blocker.hold and blocker.hold.entry.kind == MAINTENANCE)


def is_only_the_check(blocker: Blocker) -> bool:
    if blocker.deadline_status:
        return PRESTART in blocker.deadline_status.period.procedures
    if blocker.follow_up:
        return blocker.follow_up.procedure == PRESTART
    return bool(
        blocker.cause == Cause.INCOMPLETE and blocker.hold and blocker.hold.family == PRESTART
    )


def statuses(escalators: Iterable[Asset], *, metro: Metro, now: datetime) -> list[Status]:
    """The state of each escalator, in a fixed number of queries."""
    escalators, rulebook = list(escalators), metro.rulebook
    trees = Asset.objects.trees(escalators)
    whole = [trees[escalator.id] for escalator in escalators]
    brakes, states = brakes_of(whole, metro, now), readiness_of(whole, metro=metro, now=now)
    modes = modes_of(escalators, metro, now)
    return [
        Status(
            escalator,
            readiness,
            brakes[escalator.id],
            missing_values(passport, rulebook),
            list(passport_warnings(passport, rulebook)),
            None if readiness.blockers else modes.get(escalator.id),
        )
        for escalator, readiness in zip(escalators, states, strict=True)
        for passport in [passport_of(readiness.asset, rulebook)]
    ]
