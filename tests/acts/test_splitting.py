import re
from datetime import timedelta

import pytest
from django.template.loader import render_to_string

from inspections.acts.models import Act, Owed
from inspections.acts.pdf import layout, splitting
from inspections.acts.pdf.splitting import split
from inspections.acts.rendering import render_owed, render_pdf, stored_pdf
from tests.pdfs import faults_of, page_texts

HEADING = "<thead><tr><th>Heading</th></tr></thead>"


@pytest.fixture(autouse=True)
def _small_parts(monkeypatch):
    monkeypatch.setattr(splitting, "PART_WEIGHT", 1500)


def document(body):
    head = f"<head><title>Long</title><style>{render_to_string('acts/act.css')}</style></head>"
    footer = 'data-name="Long" data-ending="Pages in all"'
    return f"<!doctype html>\n<html>{head}\n<body {footer}>{body}</body></html>"


def table(numbers):
    rows = "\n".join(f"<tr><td>row{n}. &lt;tr&gt;<br>ё</td></tr>" for n in numbers)
    return f'<table class="grid">{HEADING}<tbody>{rows}</tbody></table>'


def test_a_short_document_is_left_as_it_is():
    assert list(split(html := document(table(range(5))))) == [html]


def test_parts_are_joined_with_each_row_once_under_its_heading_and_the_pages_numbered_through():
    html = document(f"<h1>Long</h1>{table(range(60))}<h2>More</h2>{table(range(60, 90))}")
    pages = page_texts(pdf := render_pdf(html))
    assert len(split(html)) > 2
    assert faults_of(pdf) == []
    assert re.findall(r"row(\d+)\. <tr> ё", " ".join(pages)) == [str(n) for n in range(90)]
    for number, page in enumerate(pages, 1):
        assert ("Heading" in page, page.endswith(f"Long {number}")) == (True, True)
    assert re.findall(r"Pages in all: (\d+)", " ".join(pages)) == [str(len(pages))]


def test_a_short_section_is_not_cut_and_a_heading_stays_with_its_text():
    sections = (
        f"<h2>Order</h2><section><p>Begun</p>{table([n])}<p>Ended</p></section>" for n in range(40)
    )
    parts = list(split(document("".join(sections))))
    assert len(parts) > 2
    for part in parts:
        assert part.count("<h2>") == part.count("Begun") == part.count("Ended")


def test_a_style_in_the_body_holds_in_every_part_and_a_drawing_is_never_cut():
    drawing = f"<svg>{'<g><path/></g>' * 100}</svg>"
    style = "<style>td { color: red }</style>"
    parts = list(
        split(document(f"{table(range(60))}<div>{style}{drawing}{table(range(60))}</div>"))
    )
    assert [part.count(style) for part in parts] == [1] * len(parts)
    assert sum(drawing in part for part in parts) == 1


def test_the_claim_on_a_long_act_is_renewed_as_its_parts_are_made(world, settings, monkeypatch):
    def noting_the_claim(*html, **options):
        claims.append(Owed.objects.get().next_attempt_at)
        return lay_out(*html, **options)

    claims, lay_out = [], layout.lay_out_part
    monkeypatch.setattr(layout, "lay_out_part", noting_the_claim)
    settings.METRO_RETRY = timedelta(microseconds=1)
    world.sign(world.measure())
    render_owed(now=world.now)
    assert len(claims) > 1
    assert claims == sorted(set(claims))
    assert faults_of(stored_pdf(Act.objects.get().file)) == []
