"""What is written is read back, and whatever is uploaded ends in rows or a plain message."""

import re
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from django.utils import translation
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from inspections.imports.importers import Importer, column
from inspections.reshaping.flattening import read_flat
from inspections.rules.loading import load_rulebook
from inspections.tables.cells import CellReader, Notation
from inspections.tables.columns import Headings
from inspections.tables.layouts import Layout
from inspections.tables.records import gather, survey
from inspections.tables.targets import Column
from inspections.tables.writing import Sheet
from tests.importing import bring, check, counts, problems, upload, written

KYIV = ZoneInfo("Europe/Kyiv")
quick = settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
TYPES = {"id": "text", "note": "text", "figure": "number", "date": "date", "flag": "boolean"}
notes = st.text("=+-@'\",; aЖё1", min_size=1, max_size=8).map(lambda text: f"{text.strip()}x")
figures = st.decimals(-(10**6), 10**6, places=3) | st.decimals(0, 2000, places=1)
moments = st.datetimes(*map(datetime.fromisoformat, ("1990-01-01", "2090-01-01"))).map(
    lambda moment: moment.replace(microsecond=0, hour=max(moment.hour, 5), fold=0)
)
days = st.dates(date(1950, 1, 1), date(2100, 1, 1)) | moments


@quick
@given(
    st.lists(st.tuples(notes, figures, days, st.booleans()), min_size=1, max_size=5),
    st.sampled_from(["csv", "xlsx"]),
    st.sampled_from(["en", "ru", "uk"]),
)
@example([("1  1", Decimal(0), date(2000, 1, 1), False)], "csv", "en")
@example([("1  1", Decimal(0), date(2000, 1, 1), False)], "xlsx", "en")
def test_text_numbers_and_dates_survive_writing_and_reading_back(rows, form, language):
    rows = [(f"R{index}", *row) for index, row in enumerate(rows)]
    zoned = [
        [v.replace(tzinfo=KYIV) if isinstance(v, datetime) else v for v in row] for row in rows
    ]
    with translation.override(language):
        file = written(Sheet(list(TYPES), zoned), form, KYIV)
    targets = [column(key, key, kind, signed=kind == "number")[1] for key, kind in TYPES.items()]
    table = read_flat(
        file, Headings(load_rulebook("ru-model"), zip(TYPES, targets, strict=True)), Layout()
    )
    readers = [
        CellReader(Column(index, target.key, target), (), Notation(None, None, keeps_time=True))
        for index, target in enumerate(targets)
    ]
    records = list(gather(survey(table, readers, print, 10)[0], readers, in_order=False))
    assert [record.problems for record in records] == [[]] * len(rows)
    # The one change that reading makes: a run of spaces becomes one space.
    expected = [(id, re.sub(" +", " ", note), *rest) for id, note, *rest in rows]
    assert [tuple(record.part("record").values()) for record in records] == expected


@quick
@given(
    st.sampled_from([b"", b"PK\3\4", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"name;line\n", b"a\tb\n"]),
    st.binary(max_size=60) | st.text(';,"\n\t 1я\0', max_size=30).map(str.encode),
)
@example(b"name;line\n", b"a\0b;Red")
def test_arbitrary_bytes_give_rows_or_a_message(world, caplog, start, rest):
    job = upload(world, start + rest, "stations")
    assert job.state == "mapping", caplog.text
    assert bool(job.problem) != bool(job.preview)
    if job.preview:
        job = check(world, start + rest, "stations", columns={"name": 0}, fixed={"line": "Red"})
        assert job.state == "checked" or job.problem, caplog.text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "koi8-u", "cp866"])
@pytest.mark.parametrize("mark", [";", "\t"])
def test_an_everyday_file_gives_what_the_clean_one_did(world, encoding, mark):
    bring(world, "name,line\nСокол,Зелёная\nАэропорт,Зелёная\n", "stations")
    text = "Список станций\r\n\r\nСтанция;Линия\r\nсокол ;Зеленая\r\n;\r\nАЭРОПОРТ;Зелёная\r\n"
    job = check(world, text.replace(";", mark).encode(encoding), "stations")
    assert (problems(job), counts(job)) == ([], {"skipped": 2})


def test_a_gauge_of_1_520_is_settled_by_its_column_or_refused_with_both_readings(world):
    rows = "number;back_to_back_mm\nA;1,440\n"
    [(_row, _column, cause)] = problems(check(world, rows, "assets", "wheelset"))
    assert "1.44" in cause
    assert "1440" in cause
    assert problems(check(world, rows, "assets", "wheelset", decimal_mark="point")) == []


def test_too_many_rows_are_refused_before_any_is_entered(world):
    rows = "name;line\n" + "".join(f"S{n};Red\n" for n in range(Importer.most_rows + 1))
    job = check(world, rows, "stations")
    assert (job.state, job.summary) == ("mapping", None)
    assert "5000 rows" in job.problem
