"""The index of words, which the database keeps."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.database.word_index import ids_with_words
from inspections.journal.models import Entry
from inspections.words.splitting import IGNORED, LETTERS, words_in
from tests.compatibility.keeping import RELEASES

TEXTS = [
    "".join(LETTERS),
    f"з{IGNORED}єднання Сім'я",
    "ТО-01, 0,50 мм; 000 и №007\nдверь\tДВЕРЬ_2 (M12×40) \\1 100%",
    "é 门 🙂дверь🙂 ßİ " + "я" * 70 + "0" * 35 + "1" * 35,
]


def entries_with(*spellings):
    return ids_with_words(Entry, [spellings])[0].split(",")


@pytest.mark.parametrize("text", TEXTS)
def test_the_database_reads_the_same_words_as_python(world, text):
    entry = str(world.remark(text=text).entry_id)
    missed = [w for w in words_in(text) if entry not in entries_with(w)]
    assert missed == []
    assert entry not in entries_with(words_in(text)[0][:-1])


def test_words_are_looked_up_in_the_index(world):
    with CaptureQueriesContext(connection) as log:
        entries_with("door", "doors")
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET LOCAL enable_seqscan = off")  # which suits so small a table
        cursor.execute(f"{connection.ops.explain_query_prefix()} {log[0]['sql']}")
        assert "entry_words" in str(cursor.fetchall())


SEARCH = """
from django.utils import timezone
from inspections.register.access import access_of
from inspections.register.models import Person
from metro.search.page import sections_for

access = access_of(Person.objects.get(username="auditor"), timezone.now())
print(*sections_for("alerts", access))
"""


def test_what_release_0_1_0_recorded_is_found_once_restored_and_in_the_next_backup(
    installation, tmp_path
):
    again = type(installation)(tmp_path / "again")
    again.folder.mkdir()
    backup = RELEASES / "0.1.0" / "backup.zip"
    for metro in (installation, again):
        assert metro.run("restore", backup).returncode == 0
        done = metro.run("shell", "-v0", "-c", SEARCH)
        assert {"defects", "remarks"} <= set(done.stdout.split()), done.stderr
        assert metro.run("backup", backup := metro.folder / "next.zip").returncode == 0
