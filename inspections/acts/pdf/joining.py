"""Join PDF/A parts into one file, which is written as they come and is never held whole.

pypdf's writer keeps all pages until the end. So its reader takes each part apart, and the objects
are written here under new numbers. Bookmarks and links are left behind.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

HEADER = b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"
ROOT_OF_PAGES, CATALOG, INFO = 1, 2, 3  # object numbers
KEPT_OF_CATALOG = ("/Type", "/Lang", "/Metadata", "/OutputIntents")


@dataclass
class Piece:
    content: bytes
    index: bytes  # its lines of the cross-reference table, which ends the file


@dataclass
class JoinedPdf:
    """What has been written so far, as plain values, so that another process can go on with it."""

    length: int = 0
    pages: int = 0
    last_object: int = ROOT_OF_PAGES
    page_trees: list[int] = field(default_factory=list)  # an object number for each part
    digest: str = ""

    def add(self, part: bytes) -> Piece:
        """The first part gives the file its title, its PDF/A declaration and its colour profile."""
        from pypdf import PdfReader  # web processes never need it
        from pypdf.generic import ArrayObject, DictionaryObject, NameObject, NumberObject

        reader = PdfReader(BytesIO(part))
        self.digest = hashlib.sha256(self.digest.encode() + part).hexdigest()
        copier = _Copier(first_number=self.last_object + 1, salt=self.digest)
        if not self.length:
            root = reader.root_object
            catalog = DictionaryObject({k: v for k, v in root.items() if k in KEPT_OF_CATALOG})
            copier.add(catalog)
            copier.add(reader.trailer["/Info"].get_object())
            catalog[NameObject("/Pages")] = _reference(ROOT_OF_PAGES)
        tree = DictionaryObject()
        parent, kids = copier.add(tree), ArrayObject()
        for page in reader.pages:
            page.pop("/Annots", None)
            page[NameObject("/Parent")] = parent
            kids.append(copier.add(page))
        tree[NameObject("/Type")] = NameObject("/Pages")
        tree[NameObject("/Parent")] = _reference(ROOT_OF_PAGES)
        tree[NameObject("/Kids")] = kids
        tree[NameObject("/Count")] = NumberObject(len(kids))

        content, index = BytesIO(), []
        content.write(b"" if self.length else HEADER)
        for number, value in copier.renumbered():
            index.append(_index_line(self.length + content.tell()))
            content.write(b"%d 0 obj\n" % number)
            value.write_to_stream(content)
            content.write(b"\nendobj\n")
        self.length += content.tell()
        self.pages += len(kids)
        self.last_object += len(index)
        self.page_trees.append(parent.idnum)
        return Piece(content.getvalue(), b"".join(index))

    def ending(self, indexes: Iterable[bytes]) -> bytes:
        """The rest of the file, given the index of each piece in turn."""
        kids = " ".join(f"{number} 0 R" for number in self.page_trees)
        root = f"{ROOT_OF_PAGES} 0 obj\n<</Type/Pages/Kids[{kids}]/Count {self.pages}>>\nendobj\n"
        size, identifier = self.last_object + 1, f"<{self.digest[:32]}>"
        trailer = (
            f"trailer\n<</Size {size}/Root {CATALOG} 0 R/Info {INFO} 0 R"
            f"/ID[{identifier}{identifier}]>>\nstartxref\n{self.length + len(root)}\n%%EOF\n"
        )
        start = f"{root}xref\n0 {size}\n0000000000 65535 f \n"
        return b"".join([start.encode(), _index_line(self.length), *indexes, trailer.encode()])


def _index_line(offset: int) -> bytes:
    return b"%010d 00000 n \n" % offset


def _reference(number: int) -> Any:
    """To an object of the joined file. One that is still to be renumbered has a reader."""
    from pypdf.generic import IndirectObject

    return IndirectObject(number, 0, None)


class _Copier:
    """Numbers the objects that it is given, and then all that they refer to."""

    def __init__(self, *, first_number: int, salt: str) -> None:
        self.first_number, self.salt = first_number, salt
        self.objects: list[Any] = []
        self.references: dict[int, Any] = {}  # by an object's number in the part

    def add(self, value: Any) -> Any:
        self.objects.append(value)
        return _reference(self.first_number + len(self.objects) - 1)

    def renumbered(self) -> Iterator[tuple[int, Any]]:
        # The list grows as references are met.
        for number, value in enumerate(self.objects, self.first_number):
            yield number, self._renumber(value)

    def _renumber(self, value: Any) -> Any:
        from pypdf.generic import IndirectObject, NameObject

        if isinstance(value, IndirectObject) and value.pdf is not None:
            if value.idnum not in self.references:
                self.references[value.idnum] = self.add(value.get_object())
            return self.references[value.idnum]
        if isinstance(value, list):
            value[:] = map(self._renumber, value)
        elif isinstance(value, dict):
            for key, item in list(value.items()):
                is_font_name = key in ("/BaseFont", "/FontName")
                value[key] = NameObject(self._retag(item)) if is_font_name else self._renumber(item)
        return value

    def _retag(self, font_name: str) -> str:
        """WeasyPrint tags a font alike in every part, but different subsets need different tags."""
        digest = hashlib.sha256(f"{self.salt}{font_name}".encode()).digest()
        tag = "".join(chr(ord("A") + byte % 26) for byte in digest[:6])
        return f"/{tag}+{font_name.partition('+')[2]}"
