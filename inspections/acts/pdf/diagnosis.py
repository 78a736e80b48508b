"""Whether this machine can print an act."""

import subprocess
from io import BytesIO
from typing import Any

from django.template.loader import render_to_string

from inspections.acts.pdf.layout import pdf_pieces

SAMPLE = "Акт № 1: ёъыэ ґєії"
FONTS = ("DejaVu-Serif", "DejaVu-Sans")  # as a PDF names them
MEND = "Run `scripts/system-packages pango fonts`, or install {} with the system's package manager."
MEND_FONTS = MEND.format("Fontconfig and the DejaVu fonts")


def printing_problem() -> str | None:
    """Print a trial page in an act's style. Says in English what is wrong and how to mend it."""
    from pypdf import PdfReader

    try:
        import weasyprint  # noqa: F401
    except OSError as error:
        return f"Pango cannot be loaded ({error}). {MEND.format('Pango and HarfBuzz')}"
    style = render_to_string("acts/act.css")
    html = f'<style>{style}</style><p>{SAMPLE}</p><p class="check">{SAMPLE}</p>'
    try:
        pdf = b"".join(pdf_pieces(html))
    except (OSError, subprocess.SubprocessError) as error:
        return f"A trial page could not be printed ({error}). {MEND_FONTS}"
    [page] = PdfReader(BytesIO(pdf)).pages
    resources: Any = page["/Resources"]
    used = [font.get_object()["/BaseFont"] for font in resources["/Font"].values()]
    if missing := [name for name in FONTS if not any(name in each for each in used)]:
        return f"Acts need the font {' and '.join(missing).replace('-', ' ')}. {MEND_FONTS}"
    if " ".join(page.extract_text().split()).count(SAMPLE) != 2:
        return f"The fonts do not print Russian and Ukrainian letters. {MEND_FONTS}"
    return None
