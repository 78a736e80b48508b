"""Read speeds and states as their users get them, and hold them against the model."""

import re
from html import unescape

from django.utils.html import strip_tags

from inspections.printouts.rendering import printout_html
from tests.track.machine.model import DAY, FULL, SECTIONS, STOP, Stretch, probes, speed_at
from track.situation import situations
from track.speeds import speeds_along

POINT = r"ПК (\d+)(?:\+(\d+(?:,\d+)?))?"
NOTE = re.compile(rf"({POINT}(?: – {POINT})?): (?P<speed>No traffic|\d+ km/h)\.")


def in_metres(start_mm, end_mm):
    return Stretch(start_mm / 1000, end_mm / 1000)


def read_place(text):
    ends = [100 * int(p) + float(m.replace(",", ".") or 0) for p, m in re.findall(POINT, text)]
    return Stretch(ends[0], ends[-1])


def read_speed(text):
    words = {"No traffic": STOP, "—": FULL}
    return words[text] if text in words else int(text.removesuffix(" km/h"))


def read_rows(html):
    rows = (
        re.findall(r"<td.*?</td>", row, re.S) for row in re.findall(r"<tr>.*?</tr>", html, re.S)
    )
    return [[" ".join(unescape(strip_tags(c)).split()) for c in row] for row in rows if row]


def same_speeds(where, shown, expected):
    for metre in probes(shown, expected):
        got, due = speed_at(shown, metre), speed_at(expected, metre)
        assert got == due, f"{where} gives {got} km/h at {metre} m, and the model {due}"


def identity(row):
    return row.check_key, row.side, in_metres(*row.span)


def defects(model, rows):
    def speed(row):
        return STOP if row.severity == "unfit" else row.speed_limit_kmh or FULL

    found = sorted((*identity(row), speed(row)) for row in rows)
    expected = sorted((d.check, d.rail, d.place, d.speed) for d in model.defects)
    assert found == expected, f"The open defects are {found}, and the model's {expected}"


def speed_function(model, world, track):
    [situation] = situations([track], metro=world.metro, now=world.now, afresh=True)
    shown = [(in_metres(*span), kmh) for span, kmh in speeds_along(situation)]
    same_speeds("speeds_along", shown, model.standing_limits())


def api(model, track):
    limits = model.limits()
    shown = [(in_metres(**each["span"]), each["speed_limit_kmh"]) for each in track["speeds"]]
    same_speeds("The API", shown, limits)
    for section, row in zip(SECTIONS, track["sections"], strict=True):
        assert row["state"] in model.states(section), (section, row["state"], model.states(section))
        # A limit at the very end of a section may count for either neighbour.
        speeds = [speed_at(limits, metre) for metre in probes(limits) if section.holds(metre)]
        speed = FULL if row["speed_limit_kmh"] is None else row["speed_limit_kmh"]
        assert min(speeds) <= speed <= min(speeds[1:-1]), (section, speed)


def dispatchers_page(model, html):
    assert 'id="live"' in html
    table = "".join(re.findall(r'<section id="speeds">.*?</section>', html, re.S))
    shown = [(read_place(place), read_speed(speed)) for place, _name, speed in read_rows(table)]
    same_speeds("The dispatcher's page", shown, model.limits())


def slip(model, printout, by_reason):
    shown, listed, standing = [], set(), model.standing_limits()
    for place, _term, speed, reason, other in read_rows(printout_html(printout, model.now)):
        place, speed = read_place(place), read_speed(speed)
        if (warning := by_reason.get(reason)) is None:
            shown.append((place, speed))
            continue
        listed.add(warning)
        notes = [(read_place(note[1]), read_speed(note["speed"])) for note in NOTE.finditer(other)]
        is_cut = "…" in other
        own = notes if is_cut or place.lies_under(p for p, _ in notes) else [*notes, (place, speed)]
        # A driver may read only this row, so it must not allow more than the track does.
        for metre in filter(place.holds, [] if is_cut else probes(own, standing)):
            most = min(warning.speed, speed_at(standing, metre))
            assert speed_at(own, metre) == most, f"The slip's row for {reason} at {metre} m"
        assert place == warning.place, f"The slip misplaces {reason}"
        assert speed <= warning.speed, f"The slip is faster than {reason}"
        if warning in model.in_force:
            shown += [*own, (place, warning.speed)]
    due = {w for w in model.warnings if w.starts_at <= model.now + DAY}
    assert listed == due, f"The slip is wrong to list, or to leave out, {listed ^ due}"
    same_speeds("The slip", shown, model.limits())
