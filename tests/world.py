"""A small metro with a fixed cast, and shorthand for what its people do."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from uuid import uuid4

from django.core.files.base import ContentFile
from django.utils import timezone

from inspections.acts.models import Act
from inspections.acts.rendering import act_html, render_pdf
from inspections.approvals.instruments import save_instrument
from inspections.approvals.people import save_person
from inspections.approvals.posts import save_appointment, save_certificate
from inspections.assets.components import fit_component
from inspections.assets.fitting import fit_part, remove_part
from inspections.assets.passports import change_passport
from inspections.assets.registration import register_asset, update_asset
from inspections.assets.swaps import reform, swap_parts
from inspections.attachments.documents import add_document
from inspections.defects.models import Defect
from inspections.job_cards.changes import save_job_card
from inspections.journal.models import Entry
from inspections.journal.signatures import sign_entries
from inspections.logins.credentials import Signer
from inspections.mileage.earlier_service import record_last_service
from inspections.mileage.runs import record_run
from inspections.planning.approval import propose_month
from inspections.planning.drafting import ask_for_draft, draft_next
from inspections.planning.month import month_plan
from inspections.procedures.annulment import annul_entry
from inspections.procedures.batches import Inspection, record_inspections
from inspections.readiness.blockers import readiness_of
from inspections.register.changes import save_shared, save_unit
from inspections.register.editions import Origin
from inspections.register.models import (
    Appointment,
    Asset,
    Certificate,
    Instrument,
    Line,
    Metro,
    Person,
    Unit,
)
from inspections.register.setup import set_up_metro
from inspections.repairs.orders import scrap_asset, void_defect
from inspections.repairs.repairs import record_repair
from inspections.rule_changes.proposals import propose_rulebook
from inspections.rules.periods import Usage
from inspections.work_orders.crews import save_crew
from inspections.work_orders.orders import change_orders, raise_order
from rollingstock.acceptance import accept_train
from rollingstock.release import release_train
from rollingstock.remarks import answer_remark, record_remark
from rollingstock.train_status import statuses
from tests.pdfs import text_of

START = datetime(2026, 5, 12, 1, 30, tzinfo=UTC)  # 04:30 in Kyiv
PASSWORD = "correct horse"
EXAMINATIONS = {
    "wheelset_ordinary_examination": {"months": "24"},
    "wheelset_full_examination": {"months": "48"},
}
GOOD_WHEELS = {
    "flange_thickness_left_mm": "29",
    "flange_thickness_right_mm": "28,5",
    "tread_wear_left_mm": "1.2",
    "tread_wear_right_mm": "1.5",
}
CAST = {
    "fitter": ("fitter", "north"),
    "colleague": ("fitter", "north"),
    "foreman": ("foreman", "north"),
    "deputy": ("foreman", "north"),
    "als": ("als_technician", "north"),
    "driver": ("driver", "north"),
    "acceptor": ("acceptor", "north"),
    "outsider": ("foreman", "south"),
    "dispatcher": ("dispatcher", "traffic"),
    "chief": ("metro_head", "metro"),
    "auditor": ("auditor", "south"),
}
CERTIFICATES = {
    "fitter": ["knowledge_test", "car_inspection", "axle_testing", "wheelset_inspection"],
    "foreman": ["knowledge_test", "wheelset_inspection"],
    "driver": ["driver_knowledge_test"],
}


class World:
    """Train 1, of one car, is in the north depot with nothing overdue and nothing released."""

    def __init__(self):
        self.admin = Person(username="admin", name="Test admin")
        set_up_metro(
            name="Test Metro",
            time_zone="Europe/Kyiv",
            language="ru",
            origin=Origin(periods=EXAMINATIONS),
            administrator=self.admin,
            password=PASSWORD,
            now=self.now,
        )
        self.units = {"metro": Unit.head()}
        for name in ("north", "south", "traffic"):
            values = {"name": f"{name.title()} unit", "parent": self.units["metro"]}
            self.units[name] = self.save(save_unit, Unit(), **values)
        self.line = self.save(save_shared, Line(), name="Red", passport={"als_primary": False})
        for login, (post, unit) in CAST.items():
            reach = {"kind": "train"} if post == "dispatcher" else {}
            setattr(self, login, self.hire(login, post, unit, **reach))
        self.gauge = self.save(
            save_instrument,
            Instrument(),
            kind="wheel_gauge",
            name="Gauge",
            number="7",
            unit=self.units["north"],
            calibrated_on=date(2026, 1, 1),
            calibrated_until=date(2026, 12, 31),
        )
        self.train = self.add_train("1")
        [self.car] = self.train.fitted
        self.wheelsets = self.car.fitted
        self.wheelset = self.wheelsets[1]

    @property
    def now(self):
        return timezone.now()

    @property
    def metro(self):
        return Metro.objects.get()

    def save(self, write, record, by=None, **changes):
        """With the second signature, if it needs one."""
        saved = self.propose(write, record, by, **changes)
        if awaiting := getattr(saved, "awaiting", None):
            self.sign(awaiting, self.chief)
            saved.refresh_from_db()
        return saved

    def propose(self, write, record, by=None, **changes):
        return write(record, changes, by=by or self.admin, now=self.now)

    def hire(self, login, post, unit, **reach):
        values = {"username": login, "name": f"Test {login}", "email": f"{login}@metro.invalid"}
        values |= {"unit": self.units[unit], "password": PASSWORD, "digest_hour": None}
        person = self.save(save_person, Person(), **values)
        self.appoint(person, post, unit, **reach)
        for kind in CERTIFICATES.get(post, ["knowledge_test"]):
            self.certify(person, kind)
        return person

    def appoint(self, person, post, unit, **reach):
        held = {"post": post, "unit": self.units[unit], "starts_on": date(2026, 1, 1), **reach}
        self.save(save_appointment, Appointment(), person=person, **held)

    def certify(self, person, kind):
        term = {"issued_on": date(2026, 1, 1), "expires_on": date(2028, 1, 1)}
        self.save(save_certificate, Certificate(), person=person, kind=kind, **term)

    def do(self, write, by, **given):
        return write(id=given.pop("id", None) or uuid4(), author=by, now=self.now, **given)

    def order(self, write, by, **given):
        signer = Signer(by)
        return write(id=given.pop("id", None) or uuid4(), signer=signer, now=self.now, **given)

    def add(self, kind, number, unit="north", **passport):
        values = {"kind": kind, "number": number, "unit": self.units[unit], "line": self.line}
        return register_asset(values=values | {"passport": passport}, by=self.admin, now=self.now)

    def fit(self, part, parent, position):
        return self.do(fit_part, self.admin, part=part, parent=parent, position=position)

    def remove(self, part):
        return self.do(remove_part, self.admin, part=part, reason="Swapped")

    def swap(self, part, other, by=None, **given):
        given |= {"part": part, "other": other, "reason": "Worn"}
        return self.do(swap_parts, by or self.foreman, **given)

    def reform(self, whole, parts, by=None, **given):
        given |= {"whole": whole, "parts": parts, "reason": "Order 7"}
        return self.do(reform, by or self.foreman, **given)

    def add_car(self, number, unit="north", **passport):
        usual = {"vehicle": "car", "als_fitted": True, "trip_valve_axle": "first"}
        car = self.add("car", number, unit, **usual | passport)
        for axle in range(1, 5):
            self.fit(
                self.add("wheelset", f"{number}-{axle}", unit, back_to_back_mm=1440), car, axle
            )
        return car

    def add_train(self, number, unit="north", cars=1):
        train = self.add("train", number, unit)
        for position in range(1, cars + 1):
            self.fit(self.add_car(f"{number}0{position}", unit), train, position)
        work = ("maintenance.kr", "car.reservoir_test", "wheelset.full_examination")
        self.serviced(train, *work, "wheelset.measurement")
        return Asset.objects.trees([train])[train.id]

    def add_spare(self, number="spare"):
        spare = self.add("wheelset", number, vehicle="car", back_to_back_mm=1440)
        self.serviced(spare, "wheelset.full_examination", "wheelset.measurement")
        return spare

    def earlier_service(self, asset, procedure, days_ago=1, km=0, **given):
        when, since = self.now - timedelta(days=days_ago), Usage(km=Decimal(km))
        given |= {"asset": asset, "procedure": procedure, "done_at": when, "since": since}
        return self.do(record_last_service, self.admin, basis="Old book", **given)

    def serviced(self, asset, *procedures):
        self.sign([self.earlier_service(asset, procedure) for procedure in procedures], self.chief)

    def inspect(self, asset, procedure, readings, by=None, **given):
        given.setdefault("id", uuid4())
        item = Inspection(asset=asset, procedure=procedure, readings=readings, **given)
        return record_inspections(inspections=[item], author=by or self.fitter, now=self.now)[0]

    def measure(self, wheelset=None, /, **given):
        """Good readings, but for those given. None leaves one out."""
        readings = GOOD_WHEELS | {key: given.pop(key) for key in list(given) if key.endswith("_mm")}
        given.setdefault("instrument", self.gauge)
        return self.inspect(wheelset or self.wheelset, "wheelset.measurement", readings, **given)

    def thin_flange(self, wheelset=None, /, **given):
        """Records 24.8 mm, and gives the defect."""
        return (
            self.measure(wheelset, flange_thickness_left_mm="24,8", **given).findings.get().defect
        )

    def maintain(self, level="to1", *faults, **given):
        return self.inspect(self.car, f"maintenance.{level}", {"faults": list(faults)}, **given)

    def try_brakes(self, car=None):
        return self.sign(self.inspect(car or self.car, "car.brake_trial", {"passed": True}))

    def sign(self, entries, *people, rejection=None):
        """By the fitter and then the foreman, unless others are named."""
        listed = [entries] if isinstance(entries, Entry) else entries
        for person in people or (self.fitter, self.foreman):
            seen, signer = {entry: entry.hash for entry in listed}, Signer(person)
            sign_entries(seen=seen, signer=signer, now=self.now, rejection=rejection)
        return entries

    def repair(self, defect, remeasurement=None, by=None, **given):
        given |= {"defect": defect, "remeasurement": remeasurement, "description": "Turned"}
        return self.do(record_repair, by or self.fitter, **given)

    def void(self, defect, by=None):
        given = {"defect": defect, "seen": defect.fingerprint, "reason": "A typo"}
        return self.order(void_defect, by or self.foreman, **given)

    def annul(self, entry, by=None):
        return self.order(annul_entry, by or self.foreman, entry=entry, reason="The wrong car")

    def run(self, hours=0, km=0, by=None, **given):
        usage = Usage(Decimal(hours), Decimal(km))
        given.setdefault("asset", self.train)
        return self.do(record_run, by or self.fitter, usage=usage, **given)

    def run_far(self, km, timed=False):
        """In as many runs as it takes for each to fit in a day."""
        for done in range(0, km, 2000):
            self.run(km=min(km - done, 2000), ended_at=self.now if timed else None)

    def scrap(self, asset, *people):
        first, second = people or (self.foreman, self.deputy)
        return self.sign(self.order(scrap_asset, first, asset=asset, reason="Cracked"), second)

    def propose_rules(self, yaml="", periods=EXAMINATIONS):
        text = yaml and f"name: ours\nextends: ru-model\ntitle: Ours\n{yaml}"
        origin = Origin(text=text, periods=periods)
        return self.do(propose_rulebook, self.admin, origin=origin, reason="Order 1")

    def adopt_rules(self, yaml="", periods=EXAMINATIONS):
        return self.sign(self.propose_rules(yaml, periods), self.chief)

    def change_passport(self, holder, by=None, **values):
        given = {"holder": holder, "values": values, "reason": "Checked"}
        return self.do(change_passport, by or self.admin, **given)

    def update(self, asset, by=None, **changes):
        return update_asset(asset=asset, changes=changes, by=by or self.admin, now=self.now)

    def status(self, train=None):
        return statuses([self.fresh(train or self.train)], metro=self.metro, now=self.now)[0]

    def release(self, by=None, **given):
        given.setdefault("seen", self.status(given.setdefault("train", self.train)).fingerprint)
        return self.order(release_train, by or self.foreman, **given)

    def accept(self, by=None, **given):
        given.setdefault("seen", self.status().fingerprint)
        return self.order(accept_train, by or self.driver, train=self.train, **given)

    def remark(self, asset=None, by=None, text="A door sticks", **given):
        given |= {"asset": asset or self.car, "text": text}
        return self.do(record_remark, by or self.driver, **given).driver_remark

    def answer(self, remark, by=None):
        return self.order(answer_remark, by or self.fitter, remark=remark, text="Adjusted")

    @property
    def today(self):
        return self.metro.calendar.date_of(self.now)

    def raise_order(self, procedure="", asset=None, by=None, days_ahead=0, **given):
        """For this night, unless told otherwise."""
        given = {"day": self.today + timedelta(days_ahead), "shift": "night"} | given
        asset = asset or (self.train if procedure else None)
        return self.do(raise_order, by or self.foreman, asset=asset, procedure=procedure, **given)

    def move(self, *orders, by=None, **terms):
        return change_orders(orders=orders, by=by or self.foreman, now=self.now, **terms)

    def form_crew(self, *members, name="Crew 1"):
        given = {"unit": self.units["north"], "name": name, "members": members or [self.fitter]}
        return save_crew(by=self.foreman, now=self.now, **given)

    def plan(self, month=None):
        return month_plan(self.units["north"], month or self.today.replace(day=1))

    def draft(self, month=None):
        month = month or self.today.replace(day=1)
        draft = self.do(ask_for_draft, self.foreman, unit=self.units["north"], month=month)
        draft_next(now=self.now)
        return self.fresh(draft)

    def propose_month(self, month=None, **given):
        plan = self.plan(month)
        given = {"unit": plan.unit, "month": plan.month, "seen": plan.fingerprint} | given
        return self.order(propose_month, self.foreman, **given)

    def approve_month(self, month=None, reason="Agreed"):
        return self.sign(self.propose_month(month, reason=reason), self.chief)

    def fit_component(self, number, position=51, whole=None, **given):
        given |= {"whole": whole or self.car, "position": position, "number": number}
        return self.do(fit_component, self.foreman, **given)

    def job_card(self, *labels, procedure="maintenance.to2", unit="north", **given):
        operations = [each if isinstance(each, dict) else {"label": each} for each in labels]
        given |= {"unit": self.units[unit], "procedure": procedure, "operations": operations}
        return self.do(save_job_card, given.pop("by", self.foreman), **given)

    def add_document(self, asset=None, name="Manual", by=None, **given):
        file = ContentFile(b"%PDF-1.4 made up %%EOF", "manual.pdf")
        given |= {"asset": asset or self.car, "name": name, "file": file}
        return self.do(add_document, by or self.foreman, **given)

    def causes(self, asset=None):
        tree = self.tree(asset or self.train)
        [readiness] = readiness_of([tree], metro=self.metro, now=self.now)
        return [blocker.cause for blocker in readiness.blockers]

    def tree(self, asset):
        return Asset.objects.in_its_tree(self.fresh(asset))

    def fresh(self, row):
        rows = Entry.objects.with_state() if isinstance(row, Entry) else type(row).objects
        return rows.get(pk=row.pk)

    def defect_of(self, check):
        return Defect.objects.get(closed_by=None, check_key=check)

    def last_act(self):
        """The text of its PDF."""
        return text_of(render_pdf(act_html(Act.objects.latest("id"))))

    def open_defects(self):
        return list(Defect.objects.filter(closed_by=None).order_by("id"))
