"""Update and compile the translations. With --check, only report what is missing or stale."""

import ast
import io
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).resolve().parent.parent
SOURCES = ("metro", "inspections", "rollingstock", "track", "escalators", "templates")
LANGUAGES = ("ru", "uk")
PLACEHOLDER = re.compile(r"%\(\w+\)[sd]")


def in_f_strings(folder: Path) -> Iterator[str]:
    """The calls for a translation that xgettext cannot see."""
    for path in folder.rglob("*.py"):
        for text in ast.walk(ast.parse(path.read_text("utf-8"))):
            for node in ast.walk(text) if isinstance(text, ast.JoinedStr) else ():
                if isinstance(node, ast.Call) and ast.unparse(node.func) in ("_", "gettext"):
                    yield ast.unparse(node)


def extract() -> Catalog:
    """In a copy, so that makemessages leaves the real catalogues alone."""
    with tempfile.TemporaryDirectory() as scratch:
        for name in SOURCES:
            skipped = shutil.ignore_patterns("locale", "static", "__pycache__")
            shutil.copytree(ROOT / name, Path(scratch, name), ignore=skipped)
        unseen = "\n".join(in_f_strings(Path(scratch)))
        Path(scratch, "f_strings.py").write_text(unseen, "utf-8")
        Path(scratch, "locale").mkdir()
        command = [sys.executable, "-m", "django", "makemessages", "-l", "ru", "-v", "0"]
        subprocess.run(
            [*command, "--add-location", "file", "-e", "html,svg,txt,py"], cwd=scratch, check=True
        )
        with Path(scratch, "locale/ru/LC_MESSAGES/django.po").open("rb") as stream:
            return read_po(stream)


def faults(catalog: Catalog) -> Iterator[str]:
    for message in catalog:
        if not message.id:
            continue
        original = message.id[0] if message.pluralizable else message.id
        for text in message.string if message.pluralizable else [message.string]:
            if not text or message.fuzzy:
                yield f"untranslated: {original!r}"
            elif set(PLACEHOLDER.findall(text)) != set(PLACEHOLDER.findall(original)):
                yield f"placeholders differ: {original!r}"


def main() -> None:
    template, problems = extract(), []
    for language in LANGUAGES:
        source = ROOT / f"metro/locale/{language}/LC_MESSAGES/django.po"
        with source.open("rb") as stream:
            catalog = read_po(stream, locale=language)
        catalog.update(template, no_fuzzy_matching=True, update_creation_date=False)
        problems += [f"{language}: {fault}" for fault in faults(catalog)]
        text, binary = io.BytesIO(), io.BytesIO()
        write_po(text, catalog, width=0, no_location=True, sort_output=True, ignore_obsolete=True)
        write_mo(binary, catalog)
        for path, content in ((source, text), (source.with_suffix(".mo"), binary)):
            if "--check" not in sys.argv:
                path.write_bytes(content.getvalue())
            elif not path.exists() or path.read_bytes() != content.getvalue():
                problems.append(f"{path.relative_to(ROOT)} is stale: run `make messages`")
    if problems:
        sys.exit("\n".join(problems))
    print(f"{len(template)} messages, all translated.")


if __name__ == "__main__":
    main()
