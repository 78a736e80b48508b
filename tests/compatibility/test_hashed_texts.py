"""The same work is hashed as the same text, unless a change means it not to be."""

import json
import os
from pathlib import Path

from inspections.journal.models import Event
from tests.scenario import play

KEPT = Path(__file__).with_name("hashed_texts.jsonl")


def test_the_scenario_is_hashed_as_before(clean_database):
    play()
    texts = list(Event.objects.order_by("id").values_list("text", flat=True))
    if os.environ.get("METRO_TEST_REWRITE"):  # only for a change that means to hash other texts
        KEPT.write_text("".join(f"{text}\n" for text in texts), "utf-8")
    for text, kept in zip(texts, KEPT.read_text("utf-8").splitlines(), strict=True):
        assert json.loads(text) == json.loads(kept)  # which shows the difference better
        assert text == kept
