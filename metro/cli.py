"""The `metro` command."""

import os
import sys

USAGE = """\
usage: metro COMMAND [--help]

  demo        load a made-up metro and serve it
  init        set up an empty metro
  serve       run the web server, the worker and beat together
  run         run one of those, as a service does
  doctor      check the installation, and say how to mend it
  backup      copy a metro to one file, while it runs; --check restores it on trial
  restore     bring a backup back, into an empty database
  upgrade     back up, migrate and verify, after installing a new release
  judge       judge a file of readings; needs no database
  verify      check that the journals have not been altered; with FILE, an exported one
  import      bring in a CSV or Excel file
  export      write a list, or a journal with its hashes
  checkpoint  sign the journals' heads now
  unlock      let in a person who has lost their authenticator, or used up their attempts

`metro help` lists Django's own commands too. Data is kept in METRO_DATA_DIR (./metro-data)."""


def main() -> None:
    arguments = sys.argv[1:]
    if arguments in ([], ["-h"], ["--help"]):
        print(USAGE)
    elif arguments[0] == "judge":
        # Before Django, whose settings would create a data folder.
        from metro.judge.command import run

        sys.exit(run(arguments[1:]))
    elif arguments[0] == "verify" and arguments[1:] and not arguments[1].startswith("-"):
        from metro import exported_journal

        sys.exit(exported_journal.run(arguments[1:]))
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "metro.settings")
        from django.core.management import execute_from_command_line
        from django.db import OperationalError

        try:
            execute_from_command_line(["metro", *arguments])
        except OperationalError as error:
            if "--traceback" in arguments:
                raise
            sys.exit(f"The database failed: {str(error).strip()}\n`metro doctor` says more.")
