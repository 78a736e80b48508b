"""All that the browser needs to draw a form and judge it without asking the server again."""

from collections.abc import Collection
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.database.ordering import by_number
from inspections.defects.inputs import FaultInput
from inspections.defects.labels import describe_known
from inspections.defects.models import Defect
from inspections.job_cards.cards import Cards
from inspections.journal.inputs import MAX_BATCH
from inspections.journal.labels import instrument_text
from inspections.journal.locations import locator_of
from inspections.journal.models import Entry
from inspections.journal.points import MOST_POINTS
from inspections.journal.signing_rights import SigningRights
from inspections.procedures.jumps import last_readings
from inspections.procedures.listed_places import listed_places
from inspections.register.access import Access, holders_of, in_scope
from inspections.register.labels import numbered, position_of
from inspections.register.models import Asset, Instrument
from inspections.register.passports import passport_of
from inspections.rules.forms import describe_passport, describe_procedure
from inspections.rules.procedures import Procedure
from inspections.rules.rulebook import Rulebook
from inspections.rules.schema import Right
from inspections.rules.wording import result_labels


def form_subjects(asset: Asset, procedure: Procedure) -> list[Asset]:
    """The asset itself, or else those of its parts that the procedure suits."""
    kinds = procedure.spec.kinds
    return [asset] if asset.kind in kinds else [part for part in asset.fitted if part.kind in kinds]


def at_its_station(asset: Asset, access: Access) -> list[Asset]:
    """The assets of the same kind at its station that this person may record, itself included."""
    rows = Asset.objects.filter(station=asset.station_id, kind=asset.kind, parent=None)
    rows = rows.filter(Q(status=Asset.Status.IN_SERVICE) | Q(id=asset.id))
    return list(in_scope(rows, access, Right.RECORD).select_related("line").order_by(*by_number()))


def subjects_together(asset: Asset, procedure: Procedure, access: Access) -> list[Asset]:
    """The assets that are recorded together on one form."""
    subjects = form_subjects(asset, procedure)
    if subjects and procedure.spec.by_station and asset.station_id and not asset.parent_id:
        return at_its_station(asset, access) or subjects
    return subjects


def describe_form(
    asset: Asset,
    key: str,
    access: Access,
    corrects: Entry | None = None,
    only: Collection[str] = (),
) -> dict[str, Any] | None:
    rulebook = access.rulebook
    procedure = rulebook.procedures.get(key)
    if procedure is None or not (subjects := form_subjects(asset, procedure)):
        return None
    subjects = subjects if corrects else subjects_together(asset, procedure, access)
    subjects = [subject for subject in subjects if str(subject.id) in only] or subjects
    locator = locator_of(asset, rulebook) if procedure.spec.located else None
    return describe_setting(access) | {
        "needs_crew": not corrects
        and not all(
            SigningRights(access).may_fill(role, asset) for role in _performers(procedure, rulebook)
        ),
        "ruler": locator.describe() if locator else None,
        "known": _known_faults(asset) if procedure.spec.walked else [],
        "procedure": describe_procedure(rulebook, procedure),
        "items": describe_items(subjects, procedure, access, corrects),
        "instruments": describe_instruments(procedure.spec.instrument, access),
    }


def _known_faults(asset: Asset) -> list[dict[str, Any]]:
    still_open = Defect.objects.filter(asset=asset, closed_by=None).select_related("entry")
    return [describe_known(defect) for defect in still_open.order_by("id")]


def describe_setting(access: Access) -> dict[str, Any]:
    """The part of the description that is the same in every form."""
    return {
        "rulebook": access.metro.edition_id,
        "now": timezone.localtime(access.now).isoformat(timespec="milliseconds"),
        "zone": access.metro.time_zone,
        "most_places": MAX_BATCH,
        "most_points": MOST_POINTS,
        "colleagues": colleagues_of(access),
        "words": _words(),
    }


def _performers(procedure: Procedure, rulebook: Rulebook) -> list[str]:
    """The role of whoever did the work, unless a commission did."""
    roles = [key for key in procedure.spec.signers if rulebook.roles[key].meaning == "performed"]
    return roles if roles == procedure.spec.signers[:1] else []


def colleagues_of(access: Access) -> list[tuple[int, str]]:
    """Those in this person's own units who record work."""
    own = [held.unit for held in access.posts(Right.RECORD)]
    holders = holders_of(Right.RECORD, access.metro, access.now) if own else []
    people = {held.person for held in holders if any(unit.contains(held.unit) for unit in own)}
    return [(person.id, person.name) for person in sorted(people - {access.person}, key=str)]


def describe_item(asset: Asset, rulebook: Rulebook) -> dict[str, Any]:
    """What is the same of it on every form."""
    label, position = numbered(rulebook, asset.kind, [asset.number]), position_of(rulebook, asset)
    return {"asset": asset.id, "label": label, "number": asset.number, "position": position}


def describe_items(
    assets: list[Asset], procedure: Procedure, access: Access, corrects: Entry | None = None
) -> list[dict[str, Any]]:
    rulebook, before = access.rulebook, corrects.counts_at if corrects else access.now
    last = last_readings(assets, procedure, rulebook, before=before, corrects=corrects)
    cards = Cards([procedure.key], rulebook)
    return [
        describe_item(asset, rulebook)
        | {
            "passport": describe_passport(rulebook, procedure, passport_of(asset, rulebook)),
            "last": last.get(asset.id, {}),
            "places": listed_places(asset, procedure, rulebook),
            "job_card": cards.describe(asset, procedure.key, before),
        }
        for asset in assets
    ]


def describe_instruments(kind: str | None, access: Access) -> list[dict[str, Any]]:
    return [
        {
            "id": each.id,
            "label": instrument_text(each.name, each.number, each.calibrated_until),
            "calibrated": each.is_calibrated_on(access.today),
        }
        for each in in_scope(Instrument.objects.filter(kind=kind or "", in_use=True), access)
    ]


def describe_fault_form() -> dict[str, Any]:
    fields: Any = FaultInput().fields
    shown = ("description", "severity", "speed_limit_kmh", "place", "remedy")
    return {
        "title": str(FaultInput.title),
        "intro": str(FaultInput.intro),
        "labels": {name: str(fields[name].label) for name in shown},
        "severities": [[key, str(label)] for key, label in fields["severity"].choices.items()],
    }


def _words() -> dict[str, str]:
    return {
        **result_labels(),
        "blank": _("Not entered"),
        "no_limit": _("no limit set"),
        "needs": _("needs: %(names)s"),
        "speed": _("At most %(speed)s km/h."),
        "not_a_number": _("“%(value)s” is not a number."),
        "ambiguous": _("“%(value)s” may mean %(decimal)s or %(whole)s. Type one of these."),
        "negative": _("This value cannot be negative."),
        "zero": _("This value must be above zero."),
        "fraction": _("Expected a whole number."),
        "yes": _("yes"),
        "no": _("no"),
        "more": _("More readings"),
        "faults": _("Faults"),
        "no_faults": _("Inspected, no faults found"),
        "missing": _("Missing"),
        "position": _("Position %(n)s"),
        "walk": _("Walk down the left side, and back along the right."),
        "instrument": _("Instrument"),
        "no_instrument": _("Without a calibrated instrument, this entry clears nothing."),
        "performed_at": _("Done at"),
        "now": _("Leave empty for now."),
        "future": _("This date is in the future."),
        "place": _("Place"),
        "also_read": _("Also measure"),
        "skip_point": _("Skip"),
        "previous_point": _("Previous point"),
        "erase": _("Erase"),
        "onward": _("Next"),
        "points": _("points: %(n)s"),
        "failing_points": _("did not pass: %(n)s"),
        "sheet_full": _("One sheet holds %(n)s points. Save it, and begin another."),
        "grid_hint": _(
            "The first digits are filled in. After the last reading, the place moves on."
        ),
        "unlikely": _("%(value)s cannot be right. Check it. To keep it, press again."),
        "stretch": _("Stretch"),
        "other_stretch": _("Or type it"),
        "rising": _("Rising pickets"),
        "falling": _("Falling pickets"),
        "direction": _("Direction"),
        "begin_walk": _("Begin the walk"),
        "next_picket": _("Next picket"),
        "last_picket": _("Back a picket"),
        "past_picket": _("Metres past the picket"),
        "note_fault": _("Note a fault here"),
        "cancel": _("Cancel"),
        "known_faults": _("Known faults nearby"),
        "none_near": _("None is known here or in the next 200 m."),
        "still_there": _("Still there"),
        "seen": _("Confirmed"),
        "ahead": _("%(n)s m ahead"),
        "behind": _("%(n)s m behind"),
        "right_here": _("here"),
        "noted": _("Noted on this walk"),
        "finish_walk": _("Finish the walk"),
        "walked": _("Stretch walked"),
        "to_the_end": _("I walked all of it"),
        "walk_short": _("Give the stretch that you walked, from one place to another."),
        "another_run": _("Add a run"),
        "runs_hint": _("The worst run decides. The periodic test needs each of the runs below."),
        "measured": _("measured"),
        "another_place": _("Add a place"),
        "step": _("Step, m"),
        "step_hint": _("With a minus, the pickets fall."),
        "point_hint": _("Such as ПК 123+45,6"),
        "stretch_hint": _("Such as ПК 12 – ПК 15+50. If empty, the whole track."),
        "each_place": _("Enter the stretch covered first. Then add a place for each fault found."),
        "remark": _("Note"),
        "reason": _("Reason for the correction"),
        "save": _("Save"),
        "save_and_next": _("Save, and next"),
        "all_sound": _("All inspected, no faults found"),
        "rest_sound": _("The rest inspected, no faults found"),
        "unticked": _("Nothing is ticked for: %(names)s. To save without, press Save again."),
        "describe_fault": _("Say in the note what the fault is, or press Save again."),
        "entered": _("%(n)s of %(total)s entered"),
        "unfinished": _(
            "This entry is incomplete, and will block the asset. To send it, press Save again."
        ),
        "last": _("Last: %(last)s"),
        "jump": _("Far from the last reading, %(last)s."),
        "confirm": _("Check the readings that are marked. If they are right, confirm them."),
        "confirmed": _("I have checked the readings that are far from the last"),
        "nothing": _("Enter at least one reading."),
        "invalid": _("Nothing was saved. Check the fields."),
        "required": _("This field is required."),
        "draft": _("This is your draft of %(time)s."),
        "typed_earlier": _(
            "This was typed at %(time)s, and is now dated so. Check, and save again."
        ),
        "left_out": _("%(name)s is no longer on this form, so this is not saved: %(readings)s"),
        "left_out_sure": _("Save without the readings that are listed at the top?"),
        "already_saved": _("This was already saved, at %(time)s."),
        "not_twice": _("This is already saved. For new work, choose “Record again” at the top."),
        "record_again": _("Record again"),
        "crew": _("Done by"),
        "job_card": _("Job card"),
        "card_required": _("The job card is required. Not ticked: %(names)s."),
        "card_reading": _("The job card asks for this reading."),
        "tick_all": _("Tick all"),
        "all_done": _("All operations done, no faults found"),
        "labour_hours": _("Labour, hours"),
        "labour_hint": _("Of all who worked, added up."),
        "myself": _("myself"),
        "needs_crew": _("You cannot sign for this work. Name the person who did it."),
        "start_again": _("Start again"),
        "not_kept": _(
            "The server has not taken the entry, and this phone could not keep it. "
            "Leave this page open, and press Save again."
        ),
    }
