"""Two beats, two workers and a real SMTP server, across both clock changes in Kyiv."""

import re
from datetime import datetime

import pytest

from tests.inbox import Inbox, text_of

pytestmark = pytest.mark.slow
# Each moment, the tank that becomes overdue then, and the tanks in each digest that goes out:
# the foreman's, at 03:00, and the deputy's, at 07:00.
STEPS = [
    ("2026-10-24 08:00+03:00", None, [], []),
    ("2026-10-25 02:50+03:00", "T1", [], []),
    ("2026-10-25 03:00+03:00", None, ["T1"], []),
    ("2026-10-25 03:00+02:00", "T2", [], []),  # the same hour again
    ("2026-10-25 07:00+02:00", None, [], ["T1 T2"]),
    ("2026-10-26 03:00+02:00", None, ["T2"], []),
    ("2027-03-27 08:00+02:00", None, [], []),
    ("2027-03-28 02:50+02:00", "T3", [], []),
    ("2027-03-28 04:00+03:00", None, ["T3"], []),  # there was no 03:00
    ("2027-03-28 07:00+03:00", None, [], ["T3"]),
]


def test_each_reminder_is_delivered_once(postgres, redis, cluster):
    metro = cluster(postgres, redis)
    metro.ask("set_up_digests")
    with Inbox().listening(metro.smtp_port) as inbox:
        for name in ("first", "second"):
            metro.start(f"{name} worker", "reminders")
            metro.start(f"{name} beat", "beat")
        for moment, tank, *expected in STEPS:
            before = [len(inbox.to(login)) for login in ("foreman", "deputy")]
            metro.set_clock(datetime.fromisoformat(moment))
            if tank:
                metro.ask("add_overdue", tank)
            metro.ask("await_sweeps", 2)
            digests = [
                [
                    " ".join(re.findall(r"Sewage tank (T\d)", text_of(letter)))
                    for letter in inbox.to(login)[count:]
                ]
                for login, count in zip(("foreman", "deputy"), before, strict=True)
            ]
            assert [list(filter(None, each)) for each in digests] == expected, moment
    ids = [letter["Message-ID"] for letter in inbox.letters]
    assert sorted(ids) == sorted(metro.ask("stock")["messages"])
    assert "Traceback" not in metro.logs()
