"""`ncdex-delivery`: Django's command line, with the demo's data one flag away."""

import os
import sys


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ncdex_delivery.settings")
    arguments = [argument for argument in sys.argv if argument != "--demo"]
    if len(arguments) < len(sys.argv) or arguments[1:2] == ["demo"]:
        os.environ["NCDEX_DEMO"] = "1"
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or a C locale cannot otherwise print ₹ or Indian names.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    from django.core.management import execute_from_command_line

    execute_from_command_line(arguments)
