from io import BytesIO
from xml.etree import ElementTree

from pypdf import PdfReader

PDF_A = "{http://www.aiim.org/pdfa/ns/id/}"


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(page_texts(pdf))


def faults_of(pdf):
    """Breaches of the rules that must hold without veraPDF, and of those that it does not check."""
    reader = PdfReader(BytesIO(pdf), strict=True)
    numbers = sorted({*reader.xref[0], *reader.xref_objStm} - {0})
    found = [each for n in numbers if isinstance(each := reader.get_object(n), dict)]
    fonts = [each for each in found if each.get("/Subtype") == "/Type0"]
    faces = [each for each in found if each.get("/Type") == "/FontDescriptor"]
    pages = [each for each in found if each.get("/Type") == "/Page"]
    root, names = reader.root_object, [face["/FontName"] for face in faces]
    metadata = ElementTree.fromstring(root["/Metadata"].get_data())
    declared = {key: value for each in metadata.iter() for key, value in each.attrib.items()}
    rules = {
        "it is declared as PDF/A-3u": (
            [declared.get(PDF_A + key) for key in ("part", "conformance")] == ["3", "U"]
        ),
        "it has a colour profile": "/DestOutputProfile" in root["/OutputIntents"][0].get_object(),
        "no image is interpolated": not any(
            getattr(each.get("/Interpolate"), "value", False) for each in found
        ),
        # WeasyPrint gives a font another encoding only to reach its missing glyph.
        "no glyph is missing": all(font["/Encoding"] == "/Identity-H" for font in fonts),
        "every font is embedded": all(face.keys() & {"/FontFile2", "/FontFile3"} for face in faces),
        "no emoji font is used": not any("Emoji" in name for name in names),
        "each subset of a font has its own tag": len(set(names)) == len(names),
        "every page is reached": len(reader.pages) == len(pages),
        "the pages are counted": root["/Pages"]["/Count"] == len(pages),
        "the objects are counted": reader.trailer["/Size"] == numbers[-1] + 1,
    }
    return [rule for rule, holds in rules.items() if not holds]
