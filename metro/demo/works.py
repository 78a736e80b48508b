"""The demo's works train: a motor locomotive and a flat wagon."""

from datetime import timedelta
from decimal import Decimal

from inspections.mileage.meters import Meter, record_meter_reading
from inspections.register.models import Asset
from metro.demo.depot import WHEELSET_SERVICE, Depot, new_asset, new_wheelset

UNITS = (
    ("М-14", {"type": "МГМ-1", "vehicle": "motor_locomotive", "traction": "mgm_1", "tare_t": 18}),
    ("П-31", {"type": "УП-2", "vehicle": "car", "traction": "none", "tare_t": 6}),
)


def add_works_train(depot: Depot) -> Asset:
    """With a fortnight of meter readings, and its formation check still to do."""
    formed = (
        new_asset(
            "works_unit",
            number,
            *(new_wheelset(f"{number}-{axle}") for axle in (1, 2)),
            **{"axles": 2, "opening_km": 41_000, **passport},
        )
        for number, passport in UNITS
    )
    train = depot.add(new_asset("works_train", "14", *formed))
    earlier = (("works_unit.inspection", 60, 700), ("train.brake_test", 60, 700))
    depot.enter_earlier_service(train, (*WHEELSET_SERVICE, *earlier))
    depot.measure([train])
    serviced = {unit: {"faults": list[str]()} for unit in train.fitted}
    depot.record("works_unit.servicing", serviced, depot.fitter, depot.foreman)
    for hours, reading in ((0, 41_000), (11, 41_096), (14, 41_231)):
        meter = Meter(Decimal(reading))
        record_meter_reading(
            asset=train, meter=meter, hours=Decimal(hours), **depot.by(depot.fitter)
        )
        depot.now += timedelta(weeks=1)
    return train
