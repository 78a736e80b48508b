"""Have WeasyPrint lay a document out, a part at a time."""

import gc
from collections.abc import Iterator
from typing import Any

from inspections.acts.pdf.characters import printable
from inspections.acts.pdf.joining import JoinedPdf
from inspections.acts.pdf.splitting import Parts, split
from inspections.attachments.models import PHOTO, stored_content

PHOTO_SCHEME = "photo:"  # and then the SHA-256 of a stored photo
SHORT = 50_000  # characters of HTML
# The default has WeasyPrint write /Interpolate true, which PDF/A forbids.
PDF_A_STYLE = "img { image-rendering: crisp-edges }"


def parts_of(html: str) -> Parts:
    return split(printable(html))


def pdf_pieces(html: str) -> Iterator[bytes]:
    """One PDF/A, in the order in which it is to be written."""
    parts = parts_of(html)
    if len(parts) == 1:
        yield lay_out_whole(*parts)
        return
    joined, indexes = JoinedPdf(), []
    for number, part in enumerate(parts, 1):
        piece = joined.add(lay_out_part(part, after=joined.pages, is_last=number == len(parts)))
        indexes.append(piece.index)
        yield piece.content
    yield joined.ending(indexes)


def lay_out_whole(html: str) -> bytes:
    return _lay_out(html, "")


def lay_out_part(html: str, *, after: int, is_last: bool) -> bytes:
    """`after` pages come before it. Their total is known only at the end, so it is given there."""
    style = f"""
        @page {{ @bottom-right {{ content: counter(page) !important }} }}
        @page :first {{ counter-reset: page {after + 1} }}
        {"body::after { display: block !important }" if is_last else ""}
    """
    return _lay_out(html, style)


def _lay_out(html: str, style: str) -> bytes:
    import weasyprint  # large, and web processes never need it

    # What was last laid out is full of reference cycles, which Python frees late. Collecting them
    # takes time, so a short document goes without.
    if len(html) > SHORT or PHOTO_SCHEME in html:
        gc.collect()
    document = weasyprint.HTML(string=html, url_fetcher=_fetcher())
    stylesheet = weasyprint.CSS(string=PDF_A_STYLE + style)
    try:
        return bytes(document.write_pdf(pdf_variant="pdf/a-3u", stylesheets=[stylesheet]))
    except weasyprint.urls.FatalURLFetchingError as error:  # which is not an Exception
        raise OSError(f"{error} could not be read") from error


def _fetcher() -> Any:
    from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

    class StoredPhotos(URLFetcher):
        """Styles and drawings are inline, so the renderer may open no other file or address."""

        def fetch(self, url: str, headers: Any = None) -> Any:
            digest = url.removeprefix(PHOTO_SCHEME)
            if not (url.startswith(PHOTO_SCHEME) and digest.isalnum()):
                raise ValueError(f"{url} is not a stored photo")
            # After any other error, WeasyPrint would go on without the photo.
            try:
                content = stored_content(digest)
            except OSError as error:
                raise FatalURLFetchingError(url) from error
            if content is None:
                raise FatalURLFetchingError(url)
            return URLFetcherResponse(url, content, {"Content-Type": PHOTO})

    return StoredPhotos()
