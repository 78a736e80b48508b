"""The limits of track, turnouts and tunnels."""

from dataclasses import replace

from tests.rules.bounds import Bound, commentary, operators, provisional, rule

CANT, GAUGE, SWITCH = rule("3.8"), provisional("ua-2003"), rule("3.16")
LOCAL = operators(document="local")
CLASSES = ("main", "connecting", "turnback", "yard", "depot")
# Radii at both ends of a band, its nominal, and how much wider: on the line, in a yard or depot.
BANDS = [
    ((None, "600"), 1520, 8, 10),
    (("599.999", "400"), 1530, 8, 10),
    (("399.999", "125"), 1535, 8, 10),
    (("124.999", "100"), 1540, 6, 6),
    (("99.999",), 1544, 2, 2),
]

point = Bound("track.geometry", outcome="defect").on(track_class="main")
point = point.given(gauge_mm=1520, cant_mm=0)
curve = point.on(radius_m=800)


def _gauges():
    for radii, nominal, on_line, in_yard in BANDS:
        for name in CLASSES:
            wider = in_yard if name in ("yard", "depot") else on_line
            here = point.on(track_class=name)
            for radius in radii:
                span = f"{nominal - 4} <= x <= {nominal + wider}"
                yield here.on(radius_m=radius)("gauge", span, GAUGE)
            if name in ("main", "yard"):
                older = here.on(radius_m=radii[-1], nominal_gauge_mm=1524)
                yield older("gauge", f"1520 <= x <= {1524 + wider}", GAUGE)


BACKSTOP = provisional("main-line-speeds")
# The greatest size at full speed, and at 60, 40 and 15 km/h.
GROSS = {
    "cross_level": (25, 30, 35, 50),
    "twist": (20, 25, 30, 50),
    "level": (25, 30, 35, 45),
    "alignment": (35, 40, 50, 65),
}


def _gross_faults():
    for name, sizes in GROSS.items():
        table, both = dict(zip(sizes, (None, 60, 40, 15), strict=True)), {"signs": (1, -1)}
        if name != "cross_level":
            yield from point.graded(f"{name}_speed", table, BACKSTOP, f"{name}_mm", **both)
            continue
        for cant in (0, 60):
            here = replace(curve.on(design_cant_mm=cant), at_best="defect")
            yield from here.graded(f"{name}_speed", table, BACKSTOP, "cant_mm", zero=cant, **both)


GEOMETRY = [
    *_gross_faults(),
    point("cross_level", "-4 <= x <= 4", CANT, "cant_mm", signed=True),
    curve.on(design_cant_mm=60)("cross_level", "56 <= x <= 64", CANT, "cant_mm"),
    curve.on(design_cant_mm=-60)("cross_level", "-64 <= x <= -56", CANT, "cant_mm", signed=True),
    curve.on(design_cant_mm=-120)("max_cant", "x >= -120", CANT, "cant_mm", signed=True),
    *(
        place.on(design_cant_mm=120)("max_cant", "x <= 120", CANT, "cant_mm")
        # A permit counts on a main-track curve only.
        for place in (
            curve,
            point.on(cant_permit=True),
            *(curve.on(cant_permit=True, track_class=name) for name in CLASSES[1:]),
        )
    ),
    curve.on(cant_permit=True, design_cant_mm=130).given(cant_mm=130)(
        "max_cant", "always", CANT, when_acceptable=None
    ),
    *_gauges(),
    point.on(nominal_gauge_mm=1512)("gauge_limit", "x >= 1512", GAUGE, "gauge_mm", outcome="unfit"),
    point.on(nominal_gauge_mm=1548)("gauge_limit", "x <= 1548", GAUGE, "gauge_mm", outcome="unfit"),
    *(point(check, "unset", operators()) for check in ("twist", "level", "alignment")),
    point("gauge_run_off", "unset", operators(), "gauge_run_off_permille"),
]

turnout = Bound("turnout.inspection").on(track_class="main")
turnout = turnout.given(blade_gap_mm=1, blade_drop_mm=0, check_gauge_mm=1476, wing_gauge_mm=1433)
CONTROL_POINTS = """stock_joint blade_tip heel_straight heel_diverging mid_curve frog_straight
    frog_diverging"""
TURNOUTS = [
    turnout("blade_gap", "x < 4", SWITCH),
    turnout("blade_drop", "x < 2", SWITCH),
    turnout("check_gauge", "x >= 1474", SWITCH),
    turnout("wing_gauge", "x <= 1435", SWITCH),
    *(
        turnout.on(track_class=name)("blade_chipping", f"x < {length}", SWITCH)
        for name, length in zip(CLASSES, (200, 200, 300, 400, 400), strict=True)
    ),
    turnout("cross_level", "-4 <= x <= 4", commentary("3.15"), outcome="defect", signed=True),
    *replace(turnout, at_best="defect").graded(
        "cross_level_speed",
        dict(zip(GROSS["cross_level"], (None, 60, 40, 15), strict=True)),
        BACKSTOP,
        "cross_level_mm",
        signs=(1, -1),
    ),
    turnout("open_blade", "x >= 125", rule("6.28"), outcome="defect"),
    *(
        turnout.given(**{f"gauge_{place}_mm": 1520})(f"gauge_{place}", "unset", operators("3.15"))
        for place in CONTROL_POINTS.split()
    ),
    *(
        turnout("gauge_limit", "1512 <= x <= 1548", GAUGE, reading, side=reading)
        for reading in (f"gauge_{place}_mm" for place in CONTROL_POINTS.split())
    ),
    Bound("turnout.point_machine", outcome="defect")(
        "throw", "152 <= x <= 156", commentary("6.28")
    ),
    *(
        Bound("turnout.fouling_mark", outcome="defect").on(**passport)(
            "track_spacing", f"x >= {least}", rule("3.30")
        )
        for least, passport in (
            (3400, {}),
            (3300, {"legacy": True}),
            (4100, {"main_line_stock": True}),
        )
    ),
    turnout("vertical_wear", "unset", operators()),
    *turnout.faults(
        """blades_disconnected chipping_risks_climb broken_blade broken_stock_rail broken_frog
        broken_check_bolts""",
        SWITCH,
    ),
    *turnout.faults("locks_on_gap", rule("6.28")),
    *(
        bound
        for books, source in (
            (("ru-model",), rule("47", "ru-model")),
            (("ru-2002", "ru-2003"), provisional("ru-model", "47")),
            (("ua-2017",), rule("IV.4.9", "ua-2017")),
        )
        for bound in Bound("turnout.trailing", rulebooks=books).faults("trailed", source)
    ),
]

# Clause; speed in shallow water in a tunnel and on the surface; outcome from the rail's head up.
FLOODING = {
    "ru-2002": ("18.35", 35, 20, "unfit"),
    "ru-2003": ("1.92, 1.93", 35, 20, "unfit"),
    "ru-model": ("29", 35, 20, "restricted"),
    "ua-2017": ("III.7.8, III.7.9", 35, 15, "unfit"),
}
# Clause; the speed at which trains leave a closed section.
VISIBILITY = {
    "ru-2002": ("18.34", 5),
    "ru-2003": ("1.85, 1.87", 10),
    "ru-model": ("27, 28", 10),
    "ua-2017": ("III.7.1–III.7.3", 5),
}


def _hazards():
    for book, (clause, in_tunnel, on_surface, deep) in FLOODING.items():
        for setting, slow in (("tunnel", in_tunnel), ("surface", on_surface)):
            flood = Bound("track.flooding", rulebooks=(book,)).on(setting=setting)
            for level in ("foot", "web", "head", "above_head"):
                outcome, speed = (deep, 10) if "head" in level else ("restricted", slow)
                source = rule(clause, book)
                if (book, level) == ("ru-2002", "web"):
                    source = commentary(clause)
                water = flood.given(water_level=level)
                yield water("flooding", "never", source, outcome=outcome, speed=speed)
    for book, (clause, speed) in VISIBILITY.items():
        for setting in ("tunnel", "surface"):
            fog, source = Bound("track.visibility", rulebooks=(book,)), rule(clause, book)
            for metres in ("0", "9.999", "10"):
                seen = fog.on(setting=setting).given(visibility_m=metres)
                yield seen("visibility", "never", source, speed=speed)
            for metres in ("10.001", "5000"):
                seen = fog.on(setting=setting).given(visibility_m=metres)
                yield seen("visibility", "never", source, outcome="restricted")


def _survey(procedure):
    return Bound(procedure, outcome="defect").given(passed=True, faults=[])


def _lining(record, source):
    elsewhere = ("ru-2002", "ru-2003", "ua-2017")
    yield from record.faults(
        "lining_damaged", rule("91", "ru-model"), rulebooks=("ru-model",), outcome="unfit"
    )
    yield from record.faults("lining_damaged", source, rulebooks=elsewhere, outcome="defect")


def _walkers_faults():
    for thing in ("joint", "fastening", "sleeper", "contact_rail", "drainage"):
        yield from rails.faults(f"{thing}_fault", LOCAL)
        yield from rails.faults(f"dangerous_{thing}_fault", LOCAL, outcome="unfit")


def _rail_wear():
    source, side = provisional("rail-flaws", "3.2, 7.1"), "side_wear_{side}_mm"
    for rail, less, vertical in (("r65", 0, "x <= 13"), ("r50", 3, "x < 10")):
        worn = Bound("rail.wear", outcome="defect").on(rail_type=rail)
        yield worn("side_wear", f"x <= {15 - less}", source, side)
        yield worn("vertical_wear", vertical, source, "vertical_wear_{side}_mm")
        for radius, speed in ((None, 80), ("350.001", 80), ("350", 60)):
            here, table = worn.on(radius_m=radius), {18 - less: None, 20 - less: speed}
            yield from replace(here, at_best="defect").graded(
                "side_wear_speed", table, source, side, ("restricted", 50)
            )


rails = _survey("rail.walk")
recording, clearance = _survey("track.recording"), _survey("track.clearance")
flaws, walk = _survey("rail.flaw_detection"), _survey("tunnel.walk")
contact_rail = Bound("contact_rail.geometry", outcome="defect")
contact_rail = contact_rail.given(height_mm=160, offset_mm=690)
levelling = Bound("tunnel.levelling", at_best="incomplete")
SURVEYS = [
    recording("passed", "true", rule("3.4")),
    *recording.faults("geometry_out_of_tolerance", rule("3.4")),
    clearance("passed", "true", rule("3.4")),
    *clearance.faults("clearance_infringed", rule("3.4"), outcome="unfit"),
    flaws("passed", "true", rule("3.11")),
    *flaws.faults("rail_flaw", rule("3.11")),
    *flaws.faults("dangerous_rail_flaw", rule("3.11"), outcome="unfit"),
    walk("passed", "true", commentary("10.1")),
    *walk.faults("leak", commentary("10.1")),
    *_lining(walk, commentary("10.1")),
    levelling("settlement", "unset", operators()),
    *_lining(levelling.given(settlement_mm=-3), rule("3.4")),
    contact_rail("height", "154 <= x <= 166", provisional("ru-2002-unseen", "3.26")),
    contact_rail("offset", "682 <= x <= 698", provisional("ru-2002-unseen", "3.26")),
    rails("passed", "true", commentary("3.11")),
    *rails.faults("rail_flaw", rule("3.11")),
    *rails.faults("dangerous_rail_flaw", rule("3.11"), outcome="unfit"),
    *_walkers_faults(),
    Bound("track.surfacing", outcome="defect")("passed", "true", LOCAL),
    *Bound("rail.temporary_bond", outcome="defect").faults("temporary_bond", commentary("3.14")),
    *_rail_wear(),
    Bound("structure.passport_check", outcome="defect")("passed", "true", commentary("2.3")),
    Bound("structure.seasonal_inspection", outcome="defect")("passed", "true", commentary("10.1")),
]

TRACK = [*GEOMETRY, *TURNOUTS, *_hazards(), *SURVEYS]
