"""Find the encoding of a text file."""

import codecs
import io
import re
from collections.abc import Iterable

from inspections.rules.language import gettext as _
from inspections.tables.code_pages import guess_code_page
from inspections.tables.errors import TableError

# UTF-32 comes first, as its mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
SAMPLE_BYTES = 4096
CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
UNDECODED = re.compile("[\udc80-\udcff]")
DECODED = re.compile("[^\x00-\x7f\udc80-\udcff]")


def declared_encoding(content: bytes, chosen: str | None = None) -> str | None:
    """What a byte-order mark, the user or the zero bytes of UTF-16 say, in that order."""
    for marks, name in BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return name
    if chosen:
        try:
            "".encode(chosen)
        except (LookupError, ValueError):
            message = _("“%(name)s” is not a known encoding.") % {"name": chosen}
            raise TableError(message) from None
        return chosen
    sample = content[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) == 0:
        return "utf-16-le" if odd else "utf-16-be"
    if len(CONTROL_BYTES.findall(sample)) > len(sample) / 20:
        raise TableError(_("This is neither a text file nor an Excel or OpenDocument workbook."))
    return None


def find_encoding(
    content: bytes, chosen: str | None = None, expected_text: Iterable[str] = ()
) -> tuple[str, bool]:
    """An encoding in which the whole file can be read, and whether it was guessed."""
    declared = declared_encoding(content, chosen)
    if not declared and content.isascii():
        return "utf-8", False
    # In a long file of numbers, only the header has anything to tell.
    telling = b"" if declared else b"".join(x for x in io.BytesIO(content) if not x.isascii())
    is_guessed = _is_single_byte(telling)
    encoding = guess_code_page(telling, expected_text) if is_guessed else declared or "utf-8"
    _check(content, encoding)
    return encoding, is_guessed


def _check(content: bytes, encoding: str) -> None:
    """A piece at a time, so that no decoded copy of a long file is held."""
    try:
        text = open_text(content, encoding)
        while text.read(1 << 20):
            pass
    except UnicodeError:
        decode(content, encoding)  # again, to name the line


def decode(content: bytes, encoding: str, errors: str = "strict") -> str:
    try:
        return codecs.getincrementaldecoder(encoding)(errors).decode(content, final=True)
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)].decode("latin-1")
        details = {"line": before.count("\n") + 1, "encoding": encoding}
        message = _("Line %(line)s is not valid in the encoding %(encoding)s.")
        raise TableError(message % details, setting="encoding") from None


def open_text(content: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding, newline="")


def _is_single_byte(content: bytes) -> bool:
    """False for UTF-8 with a few broken bytes, which any code page would turn into nonsense."""
    text = content.decode("utf-8", "surrogateescape")
    if not UNDECODED.search(text):
        return False
    # Pairs of Cyrillic bytes sometimes make valid UTF-8 by chance, but never most of them.
    return DECODED.subn("", text)[1] < UNDECODED.subn("", text)[1]
