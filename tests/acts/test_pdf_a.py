import os
import shutil
import subprocess
from html import escape
from xml.etree import ElementTree

import pytest
from django.template.loader import render_to_string

from inspections.acts.models import Act
from inspections.acts.pdf import characters, splitting
from inspections.acts.pdf.diagnosis import printing_problem
from inspections.acts.rendering import act_html, render_pdf
from inspections.attachments.models import path_of
from inspections.duty.printing import print_station_journal
from inspections.overview.figure_pages import print_report
from inspections.planning.printing import print_plan
from inspections.printouts import book
from inspections.printouts.models import Printout
from inspections.printouts.pages import pdf_response
from inspections.printouts.rendering import PRINTED_BOOKS, PRINTOUT_CONTEXTS, render_next
from inspections.printouts.requesting import print_book, print_passport
from inspections.work_orders.printing import print_orders
from metro.reliability.inputs import print_reliability
from tests.pdfs import faults_of, text_of
from tests.photos import attach, picture
from tests.servers import ROOT
from track.rails.book import print_rail_book
from track.warnings.slip import print_slip
from track.window.labels import print_night

ODD = "Ґудзик 👍 😀 ✔️ ✌ 漢"
ODD_AS_PRINTED = "Ґудзик [U+1F44D] [U+1F600] ✔[U+FE0F] [U+270C] [U+6F22]"


def styled(body):
    return f"<style>{render_to_string('acts/act.css')}</style>{body}"


def odd_act(world):
    entry = world.measure(remark=ODD)
    attach(world, picture(), "👍.jpg", entry=entry)
    return world.sign(entry).acts.get()


@pytest.fixture
def hide_fonts(monkeypatch, tmp_path):
    """Makes the machine seem to lack the fonts whose files match a pattern."""

    def hide(pattern):
        rejected = f"<selectfont><rejectfont><glob>{pattern}</glob></rejectfont></selectfont>"
        settings = tmp_path / "hiding.conf"
        settings.write_text(f"<fontconfig><include>fonts.conf</include>{rejected}</fontconfig>")
        monkeypatch.setenv("FONTCONFIG_FILE", str(settings))
        characters._in_fonts.cache_clear()

    yield hide
    characters._in_fonts.cache_clear()


def has_font(family):
    return bool(subprocess.run(["fc-list", family], capture_output=True, check=True).stdout)


def test_an_act_with_a_photo_and_emoji_is_pdf_a_and_shows_their_codes(world):
    pdf = render_pdf(act_html(odd_act(world)))
    assert faults_of(pdf) == []
    assert ODD_AS_PRINTED in text_of(pdf)


def test_no_character_vanishes_or_turns_a_figure_round():
    typed = "a\ufeffb a\xadb a\u200bb a\x01b a\ue000b \u202e123 за́мок 5\xa0℃ ⅓ ☑"
    pdf = render_pdf(styled(f"<title>{typed}</title><p>{typed}</p>"))
    assert faults_of(pdf) == []
    assert text_of(pdf).startswith(
        "a[U+FEFF]b a[U+00AD]b a[U+200B]b a[U+0001]b a[U+E000]b [U+202E]123 за́мок 5 ℃ ⅓ ☑"
    )


def test_a_sign_that_only_the_regular_font_has_is_not_printed_as_another_in_bold():
    assert text_of(render_pdf(styled("<h2>ℝ 𝖠</h2>"))).startswith("[U+211D] [U+1D5A0]")


def test_an_act_is_not_made_without_a_photo_that_goes_missing_meanwhile(world, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path  # other tests have the same photo
    html = act_html(act := odd_act(world))
    path_of(act.content["attachments"][0]["sha256"]).unlink()
    with pytest.raises(OSError, match="could not be read"):
        render_pdf(html)


@pytest.mark.slow
@pytest.mark.process
@pytest.mark.parametrize("has_emoji", [True, False])
def test_every_character_is_pdf_a_with_a_colour_emoji_font_and_without(hide_fonts, has_emoji):
    if not has_emoji:
        hide_fonts("*Emoji*")
    assert has_font("Noto Color Emoji") == has_emoji, "run scripts/system-packages emoji-font"
    kept = escape(" ".join(filter(characters.can_print, map(chr, range(0x20000)))))
    text = f"{ODD} 1️⃣ 👨‍🔧 🇺🇦 {kept}"
    pdf = render_pdf(styled(f'<p>{text}</p><p class="grid"><b>{text}</b></p>'))
    assert faults_of(pdf) == []
    assert ODD_AS_PRINTED in text_of(pdf)


@pytest.mark.process
@pytest.mark.parametrize(
    ("hidden", "problem"), [("*DejaVuSerif*", "need the font DejaVu Serif."), ("*", "trial page")]
)
def test_a_missing_font_is_found_before_an_act_needs_it(hide_fonts, hidden, problem):
    assert printing_problem() is None
    hide_fonts(hidden)
    found = printing_problem()
    assert (problem in found, "system-packages pango fonts" in found) == (True, True)


def one_of_each_kind(scene, monkeypatch):
    district, rows, north = scene.district, scene.rows, scene.units["north"]
    days, month = {"since": scene.today, "until": scene.today}, scene.today.replace(day=1)
    district.sign(rows["recording"])
    long_act = odd_act(scene)
    scene.do(print_passport, scene.foreman, asset=scene.car)
    scene.do(print_book, scene.foreman, unit=north, book="wheelsets", **days)
    scene.do(print_orders, scene.foreman, orders=[rows["work"]])
    scene.do(print_plan, scene.foreman, unit=north, month=month)
    scene.do(print_report, scene.foreman, month=month)
    scene.do(print_reliability, scene.foreman)
    scene.do(print_station_journal, scene.hall.officer, station=scene.hall.station, **days)
    scene.do(print_rail_book, district.roadmaster, **days)
    scene.do(print_slip, scene.driver, line=scene.line, train=ODD)
    scene.do(print_night, scene.dispatcher, window=rows["window"])

    def print_all():
        while Printout.objects.filter(state="waiting").exists():
            render_next(now=scene.now)

    print_all()
    pdfs = {f"act-{act.number}": render_pdf(act_html(act)) for act in Act.objects.all()}
    monkeypatch.setattr(book, "BATCH", 1)
    monkeypatch.setattr(splitting, "PART_WEIGHT", 4000)
    pdfs["act-in-parts"] = render_pdf(act_html(long_act))
    in_parts = scene.do(print_book, scene.foreman, unit=north, book="wheelsets", **days)
    print_all()
    assert in_parts.parts.count() > 2
    printouts = Printout.objects.all()
    assert {each.kind for each in printouts} == {*PRINTOUT_CONTEXTS, *PRINTED_BOOKS}
    return pdfs | {f"{each.kind}-{each.id}": pdf_response(each).getvalue() for each in printouts}


@pytest.mark.slow
@pytest.mark.process
def test_each_kind_of_pdf_keeps_our_own_rules_and_passes_verapdf(scene, monkeypatch, tmp_path):
    pdfs = one_of_each_kind(scene, monkeypatch)
    assert [(name, fault) for name, pdf in pdfs.items() for fault in faults_of(pdf)] == []

    path = f"{ROOT}/.venv/verapdf/bin:{os.environ['PATH']}"  # its Java is there too
    if not (verapdf := shutil.which("verapdf", path=path)):
        pytest.skip("Our own rules hold, but there is no veraPDF: scripts/system-packages verapdf")
    # One that must fail, to show that the validator is at work.
    pdfs["faulty"] = pdfs["act-in-parts"].replace(b"/Interpolate false", b"/Interpolate true ")
    for name, pdf in pdfs.items():
        (tmp_path / f"{name}.pdf").write_bytes(pdf)
    command = [verapdf, "--flavour", "3u", "--format", "xml", tmp_path]
    run = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, timeout=600)
    verdicts = {
        job.findtext("item/name").rpartition("/")[2].removesuffix(".pdf"): (
            job.find("validationReport").get("isCompliant"),
            [rule.get("clause") for rule in job.iter("rule")],
        )
        for job in ElementTree.fromstring(run.stdout).iter("job")
    }
    assert verdicts == dict.fromkeys(pdfs, ("true", [])) | {"faulty": ("false", ["6.2.8"])}
