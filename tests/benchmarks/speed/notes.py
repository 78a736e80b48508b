"""What people wrote in those hundred nights, for search to look through.

Each region gains 3,000 remarks with their answers, 2,000 repaired defects and 1,500 work orders,
and the one that reads gains 3,600 components. They are added after the other parts have run.
"""

import random
from datetime import timedelta
from uuid import uuid4

from django.db import connection
from django.utils import timezone

from inspections.database.sealing import sealed
from inspections.defects.faults import report_fault
from inspections.defects.models import Defect, Finding
from inspections.journal.models import Entry
from inspections.logins.credentials import Signer
from inspections.procedures.batches import Inspection, record_inspections
from inspections.register.labels import asset_as_it_stands
from inspections.register.models import Asset, Line, Person, Station
from inspections.repairs.repairs import record_repair
from inspections.rules.names import fold
from inspections.work_orders.models import WorkOrder
from rollingstock.models import Remark
from rollingstock.remarks import answer_remark, record_remark
from tests.benchmarks.speed.building import NIGHTS
from tests.benchmarks.speed.copying import Copier, values_of
from tests.world import GOOD_WHEELS

# For each 600 cars, in a night.
REMARKS, DEFECTS, ORDERS = 30, 20, 15
TYPES = ("81-717", "81-714", "81-714.5М", "81-717.5М", "81-740.4", "Еж3")
COMPONENTS = dict.fromkeys((51, 52), "bogie") | dict.fromkeys((61, 62, 63, 64), "traction_motor")
# A quarter of all that is written is about doors.
TROUBLES = (
    *[("doors", "Не закрывается дверь"), ("doors", "Заедают двери"), ("", "Стук в дверях")],
    ("doors", "Не зачиняються двері"),
    ("traction", "Рывки при наборе тяги"),
    ("traction", "Срабатывает защита тяговых двигателей"),
    ("lighting", "Не горят светильники"),
    ("lighting", "Блимає освітлення"),
    ("ventilation", "Не работает вентиляция"),
    ("noise", "Сильный шум редуктора"),
    ("noise", "Стук колёс, возможно ползун"),
    ("cab", "Трещина лобового стекла"),
    ("saloon", "Порезано сиденье"),
    ("saloon", "Ослабло крепление поручня"),
    ("", "Утечка воздуха из тормозной магистрали"),
    ("", "Подтекает масло из компрессора"),
)
WHERE = ("по левой стороне", "справа по ходу", "в хвосте вагона", "у кабины", "у второй тележки")
WHEN = ("при отправлении", "на перегоне", "после оборота", "в час пик", "повторно за смену", "")
CURES = ("Отрегулировано", "Заменено", "Подтянут крепёж", "Очищено и смазано", "Не подтвердилось")
CHECKS = ("проверено в работе", "замечаний нет", "опробовано под напряжением", "наблюдать")
RARE = "Оплавлен токоприёмник"  # on one night in fifty


def add_notes():
    """Gives how many of each there now are."""
    if not Remark.objects.exists():
        cars = list(Asset.objects.filter(kind="car").select_related("parent").order_by("id"))
        _add_components(cars)
        _write(cars[1:], _models(cars[0]), random.Random(1))
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
    counts = {m.__name__: m.objects.count() for m in (Asset, Entry, Remark, Defect, WorkOrder)}
    return counts | {"Entry with a note": Entry.objects.exclude(remark="").count()}


@sealed()
def _add_components(cars):
    def named(row, name):
        row.search_key = row.number_key = fold(name)
        return row

    for index, type_ in enumerate(TYPES):
        ids = [car.id for car in cars[1:][index :: len(TYPES)]]
        Asset.objects.filter(id__in=ids).update(passport=cars[1].passport | {"type": type_})
    parts = []
    for car in cars[1:601]:
        own = {"parent": car, "head_id": car.head_id, "unit_id": car.unit_id}
        own |= {"line_id": car.line_id, "passport": {"type": "ДК-117"}}
        for position, kind in COMPONENTS.items():
            number = f"{car.id * 100 + position:08}"
            parts.append(named(Asset(kind=kind, number=number, position=position, **own), number))
    Asset.objects.bulk_create(parts, 2000)
    names, line = [f"Парковая {n + 1}-я" for n in range(len(cars) // 20)], Line.objects.first()
    Station.objects.bulk_create(named(Station(name=name, line=line), name) for name in names)


def _models(car):
    """One of each, through the write path, on the car of the test metro."""
    driver, fitter = (Person.objects.get(username=login) for login in ("driver", "fitter"))

    def write(function, **given):
        return function(id=uuid4(), now=timezone.now(), **given)

    remark = write(record_remark, asset=car, text="-", author=driver)
    answer = write(answer_remark, remark=remark.driver_remark, text="-", signer=Signer(fitter))
    fault = write(report_fault, asset=car, description="-", severity="defect", author=driver)
    repair = write(
        record_repair, defect=fault.findings.get().defect, description="-", author=fitter
    )
    wheelset, measured = Asset.objects.filter(parent=car).first(), []
    for bad in ({"flat_depth_left_mm": "2"}, {"flange_thickness_right_mm": "24"}):
        item = Inspection(
            id=uuid4(), asset=wheelset, procedure="wheelset.measurement", readings=GOOD_WHEELS | bad
        )
        measured += record_inspections(inspections=[item], author=fitter, now=timezone.now())
    found = [(Entry.objects.get(id=e.id), e.findings.get().defect) for e in (fault, *measured)]
    return *(Entry.objects.get(id=entry.id) for entry in (remark, answer, repair)), found


def _write(cars, models, rng):
    remark, answer, repair, found = models
    copier, now, regions = Copier(), timezone.now(), round(len(cars) / 600)
    wheelsets = list(Asset.objects.filter(kind="wheelset").select_related("parent").order_by("id"))
    for asset in (*cars, *wheelsets):
        asset.was = asset_as_it_stands(asset)

    def trouble():
        topic, text = rng.choice(TROUBLES)
        return topic, f"{text} {rng.choice(WHERE)} {rng.choice(WHEN)}".strip()

    def cure():
        return f"{rng.choice(CURES)}, {rng.choice(CHECKS)}"

    def a_remark(at, topic, text):
        car, details = rng.choice(cars), remark.details | {"topic": topic}
        entry = copier.entry(remark, car, at, remark=text, details=details)
        to_it = {"refers_to": entry, "refers_to_id": entry.id, "sheet": entry.sheet}
        reply = copier.entry(answer, car, at, remark=cure(), **to_it)
        own = {"entry_id": entry.id, "asset_id": car.id, "topic": topic}
        copier.add(Remark, answer_id=reply.id, is_closed=True, **own)
        return {"asset_id": car.id, "answers_id": entry.id, "closed_by_id": reply.id}

    def a_defect(at):
        model, like = rng.choices(found, (2, 1, 1))[0]
        asset = rng.choice(wheelsets if like.check_key else cars)
        entry = copier.entry(model, asset, at, remark="" if like.check_key else trouble()[1])
        own = {"asset_id": asset.id, "entry_id": entry.id, "found_at": at, "repair_by": at.date()}
        defect = copier.add(Defect, **values_of(like) | own)
        copier.add(Finding, defect_id=defect.id, entry_id=entry.id, severity=like.severity)
        defect.closed_by_id = copier.entry(repair, asset, at, remark=cure(), defect_id=defect.id).id
        return {"asset_id": asset.id, "defect_id": defect.id, "closed_by_id": defect.closed_by_id}

    for night in range(NIGHTS):
        at = now - timedelta(days=NIGHTS - night)
        jobs = [a_remark(at, *trouble()) for _ in range(REMARKS * regions)]
        jobs += [a_defect(at) for _ in range(DEFECTS * regions)]
        for _ in range(regions if night % 50 == 0 else 0):
            a_remark(at, "", RARE)
        times = {"day": at.date(), "created_at": at, "changed_at": at, "done_at": at}
        for job in rng.sample(jobs, ORDERS * regions):
            note = f"Осмотреть {rng.choice(WHERE)}" if rng.random() < 0.3 else ""
            own = {"uuid": uuid4(), "shift": "night", "author_id": remark.author_id, "note": note}
            copier.add(WorkOrder, **job, **times, **own)
        copier.store()
