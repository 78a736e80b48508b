"""A made-up metro with a hundred nights behind it.

Each region has 600 cars in two depots, 100 escalators, 100 km of track and 100,000 entries.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

import time_machine
from django.core.management import call_command
from django.db import connection
from django.test import override_settings
from django.utils import timezone

from inspections.database.sealing import sealed
from inspections.deadlines.models import Completion, Run, Turn
from inspections.deadlines.schedule import refresh_deadlines
from inspections.journal.models import Entry, Placement
from inspections.logins.tokens import issue_token
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.register.changes import save_unit
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Certificate, Instrument, Metro, Person, Unit
from inspections.rules.names import fold, match_key
from inspections.rules.spans import Span
from inspections.work_orders.models import WorkOrder
from inspections.work_orders.shifts import shift_at
from metro.demo.night import night_zone
from rollingstock.formation import formation_of, places_of
from rollingstock.models import Release
from rollingstock.release import release_train
from tests.benchmarks.speed.copying import Copier
from tests.district import District
from tests.station import PASSPORT, Hall
from tests.world import EXAMINATIONS, PASSWORD, START, World

NIGHTS, TRAINS, CARS, ESCALATORS, TRACKS, TRACK_KM = 100, 100, 6, 100, 10, 10
RELEASED, UNFIT, USERS = 90, 5, 50
HOURS, KM = Decimal(14), Decimal(450)
FAR_OFF = date(2100, 1, 1)
EARLIER = ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination")
EARLIER += ("wheelset.measurement",)
# With the bundled signers a deadline moves only at the last signature, in another request.
UNSIGNED = "wheelset.gauge_reading"
RULES = f"""
procedures:
  {UNSIGNED}:
    label: Gauge reading
    kinds: [wheelset]
    book: wheelsets
    instrument: wheel_gauge
    includes: wheelset.measurement
periods:
  wheelset_measurement: {{procedures: [wheelset.measurement, wheelset.turning, {UNSIGNED}]}}
"""


@dataclass
class Region:
    unit: Unit
    depots: list[Unit]
    trains: list[Asset] = field(default_factory=list)
    escalators: list[Asset] = field(default_factory=list)
    tracks: list[Asset] = field(default_factory=list)


def build(regions):
    """Gives what a client needs: tokens, and the assets to read and measure."""
    call_command("migrate", verbosity=0)
    now = timezone.now()
    with override_settings(PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"]):
        with time_machine.travel(START) as clock:
            world = World()
            district, hall = District(world), Hall(world)
            world.adopt_rules(RULES, EXAMINATIONS)
            models = _model_entries(world, district, hall, clock)
        with sealed(), time_machine.travel(now - timedelta(days=NIGHTS + 2)):
            Certificate.objects.update(expires_on=FAR_OFF)
            # By day a released train leaves at once, and could not be released again to be timed.
            Metro.objects.update(time_zone=night_zone(now))
            made = [_add_region(world, district, number) for number in range(regions)]
        _live(made, models, now)
        with sealed():
            refresh_deadlines(Asset.objects.iterator(), metro=world.metro, now=now)
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
        scene = _tonight(world, made[0])
        _plan_work(world, scene)
        scene["trackman"] = _trackman(world, district)
    world.admin.set_password(PASSWORD)
    with sealed():
        Person.objects.update(password=world.admin.password)
    return scene


def _trackman(world, district):
    """His track has a design, with a curve and a turnout."""
    with sealed():
        Instrument.objects.filter(id=district.gauge.id).update(calibrated_until=FAR_OFF)
    token = issue_token(person=district.worker, name="bench", now=world.now)[1]
    return {"token": token, "track": district.track.id, "gauge": district.gauge.id}


def _plan_work(world, scene):
    """Each depot has drafted its coming weeks, and the first fitter has three orders for now."""
    people = [Person.objects.get(username=crew["login"]) for crew in scene["crews"]]
    posts = [crew["post"] for crew in scene["crews"]]
    foremen = {p.unit: p for p, post in zip(people, posts, strict=True) if post == "foreman"}
    month = (world.today + timedelta(days=10)).replace(day=1)
    for unit, foreman in foremen.items():
        world.do(ask_for_draft, foreman, unit=unit, month=month)
        draft_next(now=world.now)
    fitter, shift = people[posts.index("fitter")], shift_at(world.now, world.metro)
    orders = WorkOrder.objects.filter(asset__unit=fitter.unit).exclude(procedure="")[:3]
    given = {"person": fitter, "day": shift.day, "shift": shift.part}
    assert len(world.move(*orders, by=foremen[fitter.unit], **given)) == 3


def _model_entries(world, district, hall, clock):
    """One of each kind of entry, made and signed as in use."""
    made = {name: world.earlier_service(world.train, name, days_ago=2) for name in EARLIER}
    world.sign(list(made.values()), world.chief)
    made["to1"] = world.sign(world.maintain())
    for level in ("to2", "to3"):
        made[level] = world.sign(world.maintain(level), world.fitter, world.als, world.foreman)
    made["measurement"] = world.sign(world.measure())
    made["release"] = world.release()
    clock.shift(timedelta(hours=19))
    made["run"] = world.run(HOURS, KM, planned_in=made["release"])
    made["prestart"] = hall.check()
    made["point"] = district.measure({"ПК 1": (1521, 0)})[0]
    if world.fresh(made["point"]).next_role:
        world.sign(made["point"], district.worker)
    made["fitting"] = Entry.objects.filter(kind="fitting").first()
    return {name: world.fresh(entry) for name, entry in made.items()}


def _add_region(world, district, number):
    def unit(name, parent):
        values = {"name": f"{name} {number + 1}", "parent": parent}
        return world.save(save_unit, Unit(), **values)

    def add(kind, rows):
        assets = [Asset(kind=kind, line=world.line, **row) for row in rows]
        for asset in assets:
            asset.number_key = asset.search_key = fold(asset.number)
            asset.match_key = match_key(asset.number)
            asset.was, asset.fitted = asset_as_it_stands(asset), []
            if asset.parent:
                asset.parent.fitted.append(asset)
        return Asset.objects.bulk_create(assets, 2000)

    def parts(wholes, count, passport):
        for whole in wholes:
            for n in range(1, count + 1):
                place = {"parent": whole, "head": whole.head or whole, "position": n}
                own = {"number": f"{whole.number}-{n}", "unit": whole.unit, "passport": passport}
                yield own | place

    top = unit("Region", world.units["metro"])
    region = Region(top, [unit(name, top) for name in ("North depot", "South depot")])
    numbers = [f"{number + 1}{n:03}" for n in range(TRAINS)]
    region.trains = add(
        "train", [{"number": n, "unit": region.depots[int(n) % 2]} for n in numbers]
    )
    cars = add("car", parts(region.trains, CARS, world.car.passport))
    add("wheelset", parts(cars, 4, world.wheelset.passport))
    own = {"unit": unit("Escalators", top), "passport": {k: str(v) for k, v in PASSPORT.items()}}
    region.escalators = add("escalator", [{"number": n, **own} for n in numbers[:ESCALATORS]])
    own = {"unit": unit("Track", top), "passport": district.track.passport}
    own |= Asset.at(Span(0, TRACK_KM * 10**6))
    region.tracks = add("track", [{"number": n, **own} for n in numbers[:TRACKS]])
    return region


def _live(regions, models, now):
    copier, first = Copier(), now - timedelta(days=NIGHTS + 1)
    for train in (train for region in regions for train in region.trains):
        _enter_train(copier, models, train, first)
    for night in range(NIGHTS):
        at = now - timedelta(days=NIGHTS - night, minutes=10)
        for region in regions:
            for index, train in enumerate(region.trains):
                _train_day(copier, models, train, at, night + index)
            for escalator in region.escalators:
                _done(copier, models["prestart"], escalator, at + timedelta(days=1))
            for index, track in enumerate(region.tracks * 2):
                span = Span(*[(night * 2 + index // TRACKS) * 40_000] * 2)
                details = {"details": {"span": list(span)}}
                _done(copier, models["point"], track, at, Completion.at(span), **details)
            copier.store()


def _done(copier, model, asset, at, where=(), **changes):
    entry = copier.entry(model, asset, at, **changes)
    done = {"entry_id": entry.id, "asset_id": asset.id, "procedure": model.procedure}
    copier.add(Completion, done_at=at, **done, **dict(where))


def _enter_train(copier, models, train, at):
    members, fitted = train.with_parts(), copier.entry(models["fitting"], train, at)
    for part in members[1:]:
        place = {"part_id": part.id, "parent_id": part.parent_id, "position": part.position}
        copier.add(Placement, fitted_at=at, fitted_by_id=fitted.id, **place)
    for procedure in EARLIER:
        kind = "wheelset" if procedure.startswith("wheelset") else "car"
        served = [part.id for part in members if part.kind == kind]
        details = models[procedure].details | {"assets": served}
        entry = copier.entry(models[procedure], train, at, details=details)
        for asset in served:
            copier.add(
                Completion, entry_id=entry.id, asset_id=asset, procedure=procedure, done_at=at
            )


def _train_day(copier, models, train, at, day):
    """Released, run, and then maintained in the night."""
    ids, back = [part.id for part in train.with_parts()], at + timedelta(hours=float(HOURS))
    formation = formation_of(train, models["release"].rulebook)
    details = models["release"].details | {"assets": ids, "formation": formation}
    release = copier.entry(models["release"], train, at, details=details)
    ended = {"valid_until": back, "lapsed_at": back, "lapse": Release.Lapse.RETURNED}
    ended["places"] = places_of(details["formation"])
    ended["departs_at"] = at
    copier.add(Release, entry_id=release.id, train_id=train.id, day=at.date(), **ended)
    times = {"departs_at": at, "returns_at": back, "closed_at": back}
    turn = copier.add(Turn, entry_id=release.id, asset_id=train.id, **times)
    planned = {"refers_to": release, "refers_to_id": release.id}
    details = models["run"].details | {"assets": ids}
    run = copier.entry(models["run"], train, back, details=details, **planned)
    ran = {"entry_id": run.id, "turn_id": turn.id, "ended_at": back, "hours": HOURS, "km": KM}
    for asset in ids:
        copier.add(Run, asset_id=asset, **ran)
    level, night = "to1" if day % 7 else "to2" if day % 14 else "to3", at + timedelta(hours=22)
    for car in train.fitted:
        _done(copier, models[level], car, night)
        for wheelset in car.fitted if day % 30 == 0 else []:
            _done(copier, models["measurement"], wheelset, night)


def _tonight(world, region):
    """Through the write path: most trains are released, and a few have an unfit wheel."""
    world.units |= {"region": region.unit, "0": region.depots[0], "1": region.depots[1]}
    world.certify = sealed()(
        lambda person, kind: Certificate.objects.create(
            person=person, kind=kind, issued_on=START.date(), expires_on=FAR_OFF
        )
    )
    head, gauges = world.hire("regional", "foreman", "region"), []
    for depot in region.depots:
        term = {"calibrated_on": START.date(), "calibrated_until": FAR_OFF}
        with sealed():
            gauge = Instrument.objects.create(kind="wheel_gauge", number="1", unit=depot, **term)
        gauges.append(gauge)
    for train in region.trains[:RELEASED]:
        world.order(release_train, head, train=train, seen=world.status(train).fingerprint)
    for train in region.trains[RELEASED : RELEASED + UNFIT]:
        world.thin_flange(train.fitted[0].fitted[0], by=head, instrument=None)
    crews = []
    for n in range(USERS):
        post = "foreman" if n % 10 < 2 else "fitter"
        person = world.hire(f"user{n}", post, str(n % 2))
        in_depot = [t for t in region.trains[RELEASED + UNFIT :] if t.unit == person.unit]
        crews.append(
            {
                "login": person.username,
                "post": post,
                "token": issue_token(person=person, name="bench", now=world.now)[1],
                "gauge": gauges[n % 2].id,
                "cars": [car.id for train in in_depot for car in train.fitted],
                "wheelsets": [w.id for t in in_depot for car in t.fitted for w in car.fitted],
            }
        )
    return {
        "head": {
            "login": "regional",
            "token": issue_token(person=head, name="b", now=world.now)[1],
        },
        "crews": crews,
    }
