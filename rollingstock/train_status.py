"""Where each train stands, from the records and the clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db import models
from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.database.queries import prepared
from inspections.errors import Refused
from inspections.hashing import canonical, sha256
from inspections.journal.models import Entry
from inspections.readiness.blockers import Readiness
from inspections.readiness.cautions import caution_keys
from inspections.readiness.remembered import readiness_of_wholes
from inspections.register.models import Asset, Metro
from inspections.rules.rulebook import Rulebook
from rollingstock.formation import FormedCar, drawn, formation_of, places_of
from rollingstock.models import Release

SHOWN_OF_ENTRY = ("uuid", "sheet", "author", "author_name", "recorded_at")


class TrainState(models.TextChoices):
    BLOCKED = "blocked", _("Not ready")
    AWAITING_SIGNATURE = "awaiting_signature", _("Not ready: awaiting signature")
    AWAITING_RELEASE = "awaiting_release", _("Awaiting release")
    RESTRICTED = "restricted", _("Ready with restrictions")
    READY = "ready", _("Ready")


@dataclass(frozen=True)
class TrainStatus:
    readiness: Readiness
    last_release: Release | None
    now: datetime
    rulebook: Rulebook

    @property
    def train(self) -> Asset:
        return self.readiness.asset

    @property
    def formation(self) -> list[FormedCar]:
        return self.readiness.once("formation", lambda: formation_of(self.train, self.rulebook))

    @cached_property
    def release(self) -> Release | None:
        """The release in force, if there is one."""
        last = self.last_release
        if (
            last is None
            or last.lapsed_at
            or last.valid_until <= self.now
            or self.readiness.blockers
        ):
            return None
        places = self.readiness.once("places", lambda: places_of(self.formation))
        return last if last.places == places else None

    @cached_property
    def state(self) -> TrainState:
        if blockers := self.readiness.blockers:
            unsigned = all(blocker.awaiting for blocker in blockers)
            return TrainState.AWAITING_SIGNATURE if unsigned else TrainState.BLOCKED
        if self.release is None:
            return TrainState.AWAITING_RELEASE
        return TrainState.RESTRICTED if self.readiness.restrictions else TrainState.READY

    @property
    def fingerprint(self) -> str:
        """Of what a release signs for: these cars and wheelsets, under these restrictions."""
        restrictions = [(d.id, d.severity, d.speed_limit_kmh) for d in self.readiness.restrictions]
        signed = [self.train.id, self.formation, restrictions]
        return self.readiness.once("fingerprint", lambda: sha256(canonical(signed)))

    @property
    def full_fingerprint(self) -> str:
        """Of its cautions too. A client of release 0.1.0 shows none, and sends the other."""
        return self.readiness.once(
            "full fingerprint",
            lambda: sha256(canonical([self.fingerprint, caution_keys(self.readiness.cautions)])),
        )

    @property
    def has_reservations(self) -> bool:
        return bool(self.readiness.restrictions or self.readiness.cautions)

    def require_as_seen(self, fingerprint: str, *, in_full: bool = False) -> None:
        if fingerprint != self.full_fingerprint and (in_full or fingerprint != self.fingerprint):
            message = gettext("The train or its restrictions have changed. Look at it again.")
            raise Refused("changed", message)

    @cached_property
    def awaiting(self) -> list[Entry]:
        """Work that is done, and whose signatures would clear a block."""
        return list(dict.fromkeys(filter(None, (b.awaiting for b in self.readiness.blockers))))

    @property
    def drawing(self) -> str:
        states = {defect.asset_id: "restricted" for defect in self.readiness.restrictions}
        for blocker in sorted(self.readiness.blockers, key=lambda each: not each.awaiting):
            states[blocker.asset.id] = "awaiting" if blocker.awaiting else "unfit"
        return drawn(self.formation, states)


@prepared
def _newest(trains: list[int]) -> models.QuerySet[Release]:
    newest = Release.objects.filter(train=OuterRef("pk")).order_by("-id").values("id")[:1]
    ids = Asset.objects.filter(id__among=trains).values(last=Subquery(newest))
    rows = Release.objects.with_plan().filter(id__in=ids)
    shown = (f"{entry}__{name}" for entry in ("entry", "acceptance") for name in SHOWN_OF_ENTRY)
    own = (field.name for field in Release._meta.fields)
    return rows.select_related("entry", "acceptance", "lapsed_by").only(*own, *shown)


def statuses(
    trains: Iterable[Asset], *, metro: Metro, now: datetime, afresh: bool = False
) -> list[TrainStatus]:
    """In a fixed number of queries, however many trains."""
    trains = list(trains)
    last = {release.train_id: release for release in _newest(trains=[t.id for t in trains])}
    states = readiness_of_wholes(trains, metro=metro, now=now, afresh=afresh)
    return [TrainStatus(state, last.get(state.asset.id), now, metro.rulebook) for state in states]
