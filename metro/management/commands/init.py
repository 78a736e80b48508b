import getpass
import os
import re
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from inspections.register.editions import Origin
from inspections.register.models import Metro, Person
from inspections.register.models.metro import validate_time_zone
from inspections.register.setup import set_up_metro
from inspections.rules import loading
from inspections.rules.errors import InputError, RulebookError
from metro.management.base import existing_metro, migrate

# The option, its question, and its default. Once the language is known, the rest are in it.
QUESTIONS = (
    ("name", gettext_noop("Name of the metro"), ""),
    ("time-zone", gettext_noop("Time zone, such as Europe/Kyiv"), ""),
    ("language", gettext_noop("Language of acts: en, ru or uk"), "en"),
    ("rulebook", gettext_noop("Rulebook: %(bundled)s, or a file"), loading.DEFAULT),
    ("admin", gettext_noop("Login of the first administrator"), "admin"),
    ("admin-name", gettext_noop("Their full name"), gettext_noop("Administrator")),
)
BUNDLED = {"bundled": ", ".join(loading.BUNDLED)}
CHECKS: dict[str, Callable[[str], object]] = {
    "name": lambda text: Metro._meta.get_field("name").clean(text, None),
    "time-zone": validate_time_zone,
    "language": lambda text: Metro._meta.get_field("language").clean(text, None),
    "rulebook": loading.load_rulebook,
    "admin": lambda text: Person._meta.get_field("username").clean(text, None),
    "admin-name": lambda text: Person._meta.get_field("name").clean(text, None),
}
OPTION_OF = {"time_zone": "--time-zone", "username": "--admin", "email": "--admin-email"}
MEASURE = re.compile(r"\s*([1-9][0-9]{0,2}(?:\s[0-9]{3})+|[1-9][0-9]*)\s*(\w+)\.?\s*")
UNITS = {
    "months": r"months?|мес|месяц(а|ев)?|міс|місяц(ь|і|ів)",
    "days": r"days?|дн|день|дн(я|ей|і|ів)|сут|сут(ки|ок)|доб(а|и)|діб",
    "km": r"km|км",
    "hours": r"h|hours?|ч|час(а|ов)?|годин(а|и)?",
}


class Command(BaseCommand):
    help = (
        "Set up an empty metro. Asks for what the options leave out. "
        "The administrator's password comes from METRO_ADMIN_PASSWORD, or is asked for."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        for option, question, default in QUESTIONS:
            parser.add_argument(
                f"--{option}", help=question % BUNDLED + (f" ({default})" if default else "")
            )
        parser.add_argument("--admin-email", default="")
        parser.add_argument(
            "--period",
            action="append",
            default=[],
            metavar="KEY=MEASURES",
            help="a period of your own, as works_unit_servicing=5000km,6months",
        )
        parser.add_argument("--no-input", action="store_true", help="never ask")

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        if metro := existing_metro():
            raise CommandError(
                f"“{metro.name}” is already set up here. For another, set METRO_DATA_DIR "
                f"to a new folder (now {settings.DATA_DIR}), or DATABASE_URL to an empty database."
            )
        self.may_ask = sys.stdin.isatty() and not options["no_input"]
        with translation.override("en"):
            self.set_up(options)

    def set_up(self, options: dict[str, Any]) -> None:
        answers: dict[str, str] = {}
        for option, question, default in QUESTIONS:
            if (language := answers.get("language", options["language"])) in dict(
                settings.LANGUAGES
            ):
                translation.activate(language)
            answers[option] = options[option.replace("-", "_")] or self.answer(
                option, question, default
            )
        try:
            metro = set_up_metro(
                name=answers["name"],
                time_zone=answers["time-zone"],
                language=answers["language"],
                origin=self.origin(answers["rulebook"], options["period"]),
                administrator=Person(
                    username=answers["admin"],
                    name=answers["admin-name"],
                    email=options["admin_email"],
                ),
                password=self.password(),
                now=timezone.now(),
            )
        except RulebookError as error:
            raise CommandError(str(error)) from None
        except InputError as error:
            lines = (f"{OPTION_OF.get(p.field, p.field)}: {p.message}" for p in error.problems)
            raise CommandError("\n".join([_("Nothing was set up."), *lines])) from None
        message = _("%(name)s is set up. Run `metro serve` and log in as %(login)s.")
        self.stdout.write(message % {"name": metro.name, "login": answers["admin"]})
        if unset := [k for k, p in metro.rulebook.periods.items() if p.blocks and not p.is_set]:
            message = _(
                "These periods block until you set or waive them on the Rules page: %(names)s"
            )
            self.stdout.write(message % {"names": ", ".join(unset)})

    def ask(self, question: str, check: Callable[[str], object], read: Any = input) -> str:
        """Until the answer will do, so that a slip does not lose the answers before it."""
        while True:
            try:
                check(answer := read(f"{question}: "))
            except ValidationError as error:
                self.stdout.write(" ".join(error.messages))
            except (RulebookError, CommandError) as error:
                self.stdout.write(str(error))
            except (KeyboardInterrupt, EOFError):
                raise CommandError(_("Nothing was set up.")) from None
            else:
                return str(answer)

    def answer(self, option: str, question: str, default: str) -> str:
        question = _(question) % BUNDLED
        default = _(default) if option == "admin-name" else default
        if self.may_ask:
            prompt = f"{question} [{default}]" if default else question
            given = self.ask(prompt, lambda text: CHECKS[option](text.strip() or default))
            return given.strip() or default
        if not default:
            raise CommandError(
                _("--%(option)s is needed: %(what)s.") % {"option": option, "what": question}
            )
        return default

    def password(self) -> str:
        if password := os.environ.get("METRO_ADMIN_PASSWORD"):
            return password
        if not self.may_ask:
            raise CommandError(_("Put the administrator's password in METRO_ADMIN_PASSWORD."))

        def check(password: str) -> None:
            validate_password(password)
            if password != getpass.getpass(_("The same again") + ": "):
                raise CommandError(_("The passwords differ."))

        return self.ask(_("Their password"), check, getpass.getpass)

    def origin(self, rulebook: str, given: list[str]) -> Origin:
        origin = Origin(bundled=rulebook)
        if rulebook not in loading.BUNDLED:
            origin = Origin(
                text=loading.read_rulebook_file(Path(rulebook)), file=Path(rulebook).name
            )
        known = origin.load().periods
        periods = {key: text for key, _equals, text in (item.partition("=") for item in given)}
        if unknown := periods.keys() - known.keys():
            message = _("--period: the rulebook has no period %(names)s.")
            raise CommandError(message % {"names": ", ".join(sorted(unknown))})
        for key, period in known.items():
            if self.may_ask and period.blocks and not period.is_set and key not in periods:
                question = _("%(work)s: your period, as 24 months or 300000 km (Enter: later)")
                periods[key] = self.ask(question % {"work": period.label}, partial(_interval, key))
        intervals = {key: _interval(key, text) for key, text in periods.items() if text.strip()}
        return replace(origin, periods=intervals)


def _interval(key: str, text: str) -> dict[str, str]:
    measures = {}
    for part in filter(str.strip, text.split(",")):
        found = MEASURE.fullmatch(part.lower())
        unit = next(
            (u for u, words in UNITS.items() if found and re.fullmatch(words, found[2])), ""
        )
        if not (found and unit):
            message = _("%(key)s: write “%(text)s” as a number with months, days, km or hours.")
            raise CommandError(message % {"key": key, "text": text})
        measures[unit] = "".join(found[1].split())
    return measures
