"""`ncdex-delivery`: Django's command line, with our own help, and the demo's data one flag away."""

import gc
import os
import sys

NAME = "ncdex-delivery"
FILE_COMMANDS = ("grade", "outbound", "calendar", "fsp", "spec")
HELP = f"""\
usage: {NAME} COMMAND [options]

Try it
  demo      Serve made-up data, from a database of its own

Work on files, with no set-up
  grade     Grade the lots in a lab file
  outbound  Check two lab files against the outbound tolerance
  calendar  Give a contract's dates
  fsp       Work out a final settlement price from spot prices
  spec      Check a specification file, and run its worked examples

Run an installation
  init      Make an installation, or upgrade one
  serve     Serve it
  doctor    Check its settings and services, and say how to mend each
  import    Import a file as one of its users
  recover   Give a new password when no officer can sign in

Keep it safe
  verify    Check a signed PDF, or all the records
  backup    Write the database, files and keys to one archive
  restore   Restore that archive into an empty database

`{NAME} COMMAND --help` gives a command's options, and --demo runs it on the demo's data.
Django's own commands work too; `{NAME} help --commands` lists them all."""


def main() -> None:
    arguments = [argument for argument in sys.argv[1:] if argument != "--demo"]
    if "--demo" in sys.argv or arguments[:1] == ["demo"]:
        os.environ["NCDEX_DEMO"] = "1"
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a C locale cannot otherwise print ₹ or Indian names.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if arguments in ([], ["help"], ["--help"], ["-h"]):
        print(HELP)
    elif "--version" in arguments or arguments == ["version"]:
        from importlib.metadata import version

        print(NAME, version(NAME))
    elif arguments[0] in FILE_COMMANDS:
        # Nearly all that these make is in use until they end, so looking for cycles is wasted.
        gc.set_threshold(1_000_000)
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it opens every package to look
        _run(arguments, "ncdex_delivery.file_settings")
        gc.freeze()  # or Python would look once more as it exits
    else:
        _run(arguments, "ncdex_delivery.settings")


def _run(arguments: list[str], settings: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", settings)
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        execute_from_command_line([NAME, *arguments])
    except ImproperlyConfigured as error:
        if "--traceback" in arguments:
            raise
        print(error, file=sys.stderr)
        sys.exit(2)
