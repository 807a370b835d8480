"""Every English text that a warehouse's or a lab's page can show, gathered from the source."""

import ast
import re
from pathlib import Path

from django.apps import apps
from django.template.loader import get_template

from ncdex_delivery.contracts.rules.rulebook import Rulebook
from ncdex_delivery.languages.tags import Words

ROOT = Path(__file__).parents[2]
SOURCES = """
assaying/*.py assaying/services/*.py assaying/rules/*.py assaying/labfiles/*.py
warehouses/views/*.py warehouses/forms/*.py warehouses/services/*.py warehouses/selectors/*.py
warehouses/importers/deposits.py warehouses/importers/clients.py warehouses/standing.py
warehouses/weighbridge.py warehouses/filters.py warehouses/home/search.py warehouses/demo/tour.py
ncdex_delivery/web/*.py ncdex_delivery/imports/*.py ncdex_delivery/tables/**/*.py
ncdex_delivery/accounts/views.py ncdex_delivery/accounts/client_field.py
ncdex_delivery/accounts/audit.py ncdex_delivery/contracts/vocabulary.py
warehouses/notices.py ncdex_delivery/contracts/notices.py ncdex_delivery/notices/views.py
ncdex_delivery/notices/wording.py ncdex_delivery/notices/models.py
"""
NOT_THEIRS = re.compile(
    r"admin|/api\.py|health|pictures|/writing/|audits\.py|specifications\.py|gate_slips|snapshots|receipts\.py|labfiles/template|services/documents"
)
# Calls whose texts are names in files, patterns, or for programmers.
NOT_SHOWN = {
    "Field",
    "_numbered",
    "compile",
    "ValueError",
    "RuntimeError",
    "BadZipFile",
    "AttributeError",
    "sub",
    "search",
    "match",
    "fullmatch",
    "findall",
    "split",
    "format_html",
    "filterwarnings",
    "title",
}


# Texts that look like English and are not shown, or only to officers and members.
NEVER_SHOWN = {
    "Field", "Record", "Records", "Survey", "Table", "Value", "General", "Subtype", "Image", "Link",
    "Popup", "Highlight", "Underline", "Squiggly", "Contents", "Widget", "Stamp", "Rect", "Parent",
    "Btn", "Off", "Tx", "Ch", "Rotate", "Separation", "Target", "Id", "Refresh", "Lax",
    "400 Bad Request", "the database is busy or away", "heading or symbol", "what its files cover",
    "Finding", "rupees {0}", "finding {0}", "weight {0}", "{0} per", "{0} row{1}",
    ". The rows are used.",
}  # fmt: skip
# Labels that Django makes from a field's name, its own messages, and words put into other messages.
OTHERS = (Path(__file__).parent / "others.txt").read_text().splitlines()


def _text(node):
    if isinstance(node, ast.Constant):
        return re.sub(r"\{[\w.]*\}", "{}", node.value)
    return "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)


def _texts(node):
    called = getattr(node, "func", None)
    name = getattr(called, "id", None) or getattr(called, "attr", None)
    if name in NOT_SHOWN:
        yield from _texts(node.args[1]) if name == "Field" else ()
    elif isinstance(node, ast.JoinedStr) or (
        isinstance(node, ast.Constant) and isinstance(node.value, str)
    ):
        yield _text(node)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from _texts(child)


def _is_english(text):
    words = text.replace("{}", "")
    if re.search(
        r"[|\\_<=]|://|urn:|january|discounted discount|^[\w-]+/|\(\?",
        re.sub(r"--map .*|<0\.1", "", words),
    ):
        return False
    return bool(
        re.fullmatch(r"[A-Z][a-z]+\.?", text)
        or (re.search(r"[A-Za-z][a-z]{2}", words) and " " in text.strip())
    )


def _numbered(text):
    numbers = iter(range(99))
    return re.sub(r"\{\}", lambda _: f"{{{next(numbers)}}}", text.strip(" ,;"))


def from_code():
    paths = {path for pattern in SOURCES.split() for path in ROOT.glob(pattern)}
    for path in sorted(paths):
        if not NOT_THEIRS.search(str(path.relative_to(ROOT))):
            yield from map(_numbered, filter(_is_english, _texts(ast.parse(path.read_text()))))


def from_templates():
    for path in sorted((ROOT / "templates").rglob("*.html")):
        nodes = get_template(str(path.relative_to(ROOT / "templates"))).template.nodelist
        yield from (node.message for node in nodes.get_nodes_by_type(Words))
        yield from re.findall(r'\{\{ "([^"]+)"\|t \}\}', path.read_text())


def from_records():
    for app in ("assaying", "warehouses", "imports"):
        for model in apps.get_app_config(app).get_models():
            if "clearing" not in model.__module__:
                yield from (
                    str(label) for field in model._meta.fields for _, label in field.choices or ()
                )
    for spec in Rulebook.shipped().versions:
        yield from (spec.name, *(rule.label for rule in (*spec.parameters, *spec.gate_facts)))


def all_messages():
    found = [*from_templates(), *from_records(), *OTHERS, *from_code()]
    return [text for text in dict.fromkeys(found) if text not in NEVER_SHOWN]
