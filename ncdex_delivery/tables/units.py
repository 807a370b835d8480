"""Units as people write them in headings and cells."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

KILOGRAMS = {"kg": Decimal(1), "quintal": Decimal(100), "MT": Decimal(1000)}
RUPEES = "₹"
THIRTY_SECONDS = "32nds"  # of an inch
PER_100_G = "g/100 g"  # a percentage, but also how an iodine value is given
MONTH_FIRST = "month first"
# What labs print beside values that the specifications give no unit for.
DESCRIPTIVE = "descriptive"

_SPELLINGS = {
    "%": "%|percent|per cent|percentage|pct",
    "mm": "mm|millimetre|millimetres|millimeter|millimeters",
    "inch": 'in|inch|inches|"',
    THIRTY_SECONDS: '32nds|32nd|1/32|1/32 in|1/32 inch|1/32"|32nds of an inch|32nds inch',
    "kg": "kg|kgs|kilo|kilos|kilogram|kilograms",
    "quintal": "q|qtl|qtls|qntl|quintal|quintals",
    "MT": "mt|mts|t|ton|tons|tonne|tonnes|metric ton|metric tons|metric tonne|metric tonnes",
    "g/tex": "g/tex|gf/tex|gm/tex|gms/tex|g per tex|grams per tex|gpt",
    "°C": "°c|c|deg c|degree c|degrees c|celsius",
    RUPEES: "₹|rs|inr|rupee|rupees",
    DESCRIPTIVE: "µg/in|µg/inch|ug/in|ug/inch|mic|index|marks",
    MONTH_FIRST: "mm/dd/yyyy|mm/dd/yy|mm-dd-yyyy|mm-dd-yy",
    # Hints that say nothing a reader needs.
    "": "|-|--|unit|units|uom|no|nos|text|code|optional|required|yes/no|y/n|ist|hh:mm|yyyy-mm"
    "|dd/mm/yyyy|dd/mm/yy|dd-mm-yyyy|dd-mm-yy|yyyy-mm-dd",
}
# Known only so that they are refused, and not passed over as decoration.
_FOREIGN = "cm|g|gm|grams|lb|lbs|maund|maunds|candy|cN/tex|°F|ppm|ppb|mg/kg|g/kg|usd|$|lakh|lots"
_BY_MASS = re.compile(r"(?<=.)(?:by(?:mass|weight|wt)|w/w|m/m)$")
_REAGENT = re.compile(
    r"(?:mg(?:of)?koh(?:/|per)|gm?(?:of)?(?:i2?|iodine)?(?:/|per)100)gm?(?:of)?(?:oil|fat|sample)?"
)
_PRICE_PER = re.compile(r"(?:₹|rs|inr|rupees?)?(?:/|per)(\d{0,4})([a-z]+)")


@lru_cache(maxsize=1024)
def _tight(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("″", '"').replace("”", '"'))
    return re.sub(r"[\s.,_*()\[\]]+", "", text.casefold())


_UNITS = {_tight(s): unit for unit, spellings in _SPELLINGS.items() for s in spellings.split("|")}
_UNITS |= {_tight(unit): unit for unit in _FOREIGN.split("|")}


@lru_cache(maxsize=1024)
def known_unit(text: str) -> str | None:
    """The usual name of a unit; "" for a mere hint; None if the text is neither."""
    tight = _BY_MASS.sub("", _tight(text))
    if tight in _UNITS:
        return _UNITS[tight]
    if tight in ("g/100g", "gm/100gm", "g/100gm"):
        return PER_100_G
    if _REAGENT.fullmatch(tight):
        return DESCRIPTIVE
    if (price := _PRICE_PER.fullmatch(tight)) and (price[2] in _UNITS or price[2] == "bale"):
        return " ".join(filter(None, [RUPEES, "per", price[1], _UNITS.get(price[2], price[2])]))
    if re.match(r"\W*in\s", text, re.IGNORECASE):
        return known_unit(text.split(None, 1)[-1]) if len(text.split()) > 1 else None
    return None


def unit_name(text: str) -> str:
    """A name to compare by, also for a unit that only a specification knows."""
    known = known_unit(text)
    return _tight(text) if known is None else known


def priced_kg(unit: str) -> Decimal | None:
    """The weight in a unit such as '₹ per 20 kg'."""
    *count, name = unit.split()[2:]
    return KILOGRAMS[name] * int(count[0] if count else 1) if name in KILOGRAMS else None
