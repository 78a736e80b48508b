from io import BytesIO

from pypdf import PdfReader


def page_texts(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(page_texts(pdf))
