"""What a new metro's administrator has still to do."""

from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.deadlines.models import Completion
from inspections.register.access import Access, holders_of
from inspections.register.models import Asset, Instrument, Line, Person, Unit
from inspections.rules.schema import Right
from rollingstock.models import Release


def set_up_steps(access: Access) -> list[tuple[str, str, bool]]:
    """For the metro's administrator, until all are done."""
    if not access.may(Right.ADMINISTER) or not access.may(Right.ADMINISTER, head := Unit.head()):
        return []
    supervisors = holders_of(Right.SUPERVISE, access.metro, access.now)
    periods = access.rulebook.periods.values()
    kinds = set(Asset.objects.order_by().values_list("kind", flat=True).distinct())
    unset = any(p.blocks and not p.is_set and (kinds & set(p.kinds) or not kinds) for p in periods)
    no_way_in = {"password__startswith": "!", "code": "", "directory_account": None}
    people = Person.objects.exclude(id=access.person.id).exclude(**no_way_in)
    trains = Asset.objects.filter(kind="train")
    steps = [
        (
            _("Add depots and districts"),
            reverse("units"),
            Unit.objects.exclude(id=head.id).exists(),
        ),
        (_("Import lines and stations"), _import("stations"), Line.objects.exists()),
        (
            _(
                "Import people with their posts and certificates, "
                "and a supervisor of the whole metro"
            ),
            _import("people"),
            any(held.unit == head for held in supervisors),
        ),
        (
            _("Print each person a one-time code, to choose a password with"),
            reverse("people"),
            people.exists(),
        ),
        (_("Set the periods that the regulations leave to you"), reverse("rules"), not unset),
        (_("Add measuring instruments"), reverse("instruments"), Instrument.objects.exists()),
        (_("Import trains, cars and other assets"), _import("assets"), bool(kinds)),
        (
            _("Import formations and fitted wheelsets"),
            _import("formations"),
            bool(kinds)
            and ("train" not in kinds or Asset.objects.filter(head__in=trains).exists()),
        ),
        (
            _("Import earlier service, and have a supervisor sign it"),
            _import("last-service"),
            Completion.objects.exists(),
        ),
        (
            _("Have a foreman release the first train"),
            reverse("board"),
            bool(kinds) and ("train" not in kinds or Release.objects.exists()),
        ),
    ]
    if all(done for _label, _route, done in steps):
        return []
    return steps


def _import(kind: str) -> str:
    return reverse("imports-upload", args=[kind])
