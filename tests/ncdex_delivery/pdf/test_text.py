import io
import unicodedata

import pdfplumber
import pytest

from ncdex_delivery.pdf.blocks import WIDTH, table
from ncdex_delivery.pdf.frame import Letterhead, render
from ncdex_delivery.pdf.text import FONTS, Style, Text, font, lay_out
from tests.support import pdf_text, price_kadi
from warehouses.models import Document

HEAD = Letterhead("Issuer", "Title", "N-1", "today", "http://127.0.0.1/check/x/")


def pages(story):
    with pdfplumber.open(io.BytesIO(render(HEAD, lambda: story))) as pdf:
        assert all(char["x1"] < page.width - 40 for page in pdf.pages for char in page.chars)
        return [page.extract_text() for page in pdf.pages]


def test_markup_is_only_text():
    typed = '& Sons <Agro> <b>₹1</b> <img src="x"/> &amp; (\\'
    assert typed in pages([Text(typed)])[0]


@pytest.mark.parametrize(
    ("word", "script"),
    [("શ્રી", "Gujarati"), ("कृष्ण", "Devanagari"), ("শ্রী", "Bengali"), ("ஸ்ரீ", "Tamil")],
)
def test_each_script_of_a_mixed_word_is_shaped_in_its_own_font(word, script):
    [[opening, shaped, closing]] = lay_out(f"({word})/Agro", Style(), WIDTH)
    assert (opening.text, shaped.font, closing.text) == ("(", f"NotoSans{script}-Regular", ")/Agro")
    assert len(shaped.text) < len(word)  # its letters have joined


def test_a_character_with_no_font_is_spelt_out():
    assert "[U+4E2D]" in pages([Text("中")])[0]


@pytest.mark.parametrize("bold", [False, True])
def test_common_symbols_are_drawn(bold):
    typed = "≤ ≥ ≠ ≈ ± × √ ∞ → ← ↔ ⇒ ✓ ✔ ✗ ☑ ★ ● ▲ ■ ⚠ ① ℃ № ½ ⅓ µ ‰"
    assert set(typed.split()) <= set(pages([Text(typed, Style(bold=bold))])[0].split())


@pytest.mark.parametrize("word", ["ٹڈڑںھہےۓگچپژ", "ڄڃڪڳڱٻڀٺٽٿ", "ᱥᱟᱱᱛᱟᱲᱤ", "ꯃꯤꯇꯩ"])
def test_urdu_sindhi_santali_and_manipuri_have_their_letters(word):
    assert "[U+" not in pages([Text(word)])[0]


def on_paper(text, room=WIDTH):
    """Each line from left to right. A joined letter shows as the letter that it is a form of."""
    return [
        unicodedata.normalize("NFKC", "".join(str(run.text) for run in line))
        for line in lay_out(text, Style(), room)
    ]


def test_urdu_letters_join():
    [[run]] = lay_out("سلم", Style(), WIDTH)
    forms = [unicodedata.name(letter).split()[-3:-1] for letter in str(run.text)]
    assert forms == [["MEEM", "FINAL"], ["LAM", "MEDIAL"], ["SEEN", "INITIAL"]]


SALAM, AHMAD = "سلم", "احمد"


@pytest.mark.parametrize(
    ("typed", "from_the_left"),
    [
        (f"{SALAM} {AHMAD}", [AHMAD[::-1], " ", SALAM[::-1]]),
        (f"₹1,250.50 to {SALAM} {AHMAD}.", ["₹1,250.50 to ", AHMAD[::-1], " ", SALAM[::-1], "."]),
        (f"{SALAM} 12.50 {AHMAD}", [AHMAD[::-1], " 12.50 ", SALAM[::-1]]),
        (f"{SALAM} ۱۲۳", ["۱۲۳ ", SALAM[::-1]]),
        (f"{SALAM}١٢٣", ["١٢٣", SALAM[::-1]]),
        *(
            (f"{SALAM} {figure}", [f"{figure} ", SALAM[::-1]])
            for figure in ("2024-04-15", "-1.5", "₹1,250.50", "12%", "10–12", "7/12", "١٠-١٢")
        ),
        ("Shop ۱۲۳", ["Shop ۱۲۳"]),
        (f"{SALAM} Agro Ltd", ["Agro Ltd ", SALAM[::-1]]),
        (f"To {SALAM} ({AHMAD})", ["To (", AHMAD[::-1], ") ", SALAM[::-1]]),
        ("\u202e120 kg ✔\ufe0f", ["120 kg ✔"]),
    ],
)
def test_urdu_runs_right_to_left_and_figures_never_do(typed, from_the_left):
    assert on_paper(typed) == ["".join(from_the_left)]


def test_urdu_that_wraps_begins_on_the_first_line():
    assert on_paper(f"{SALAM} {AHMAD}", room=25) == [SALAM[::-1], AHMAD[::-1]]


def test_every_character_of_every_font_can_be_drawn_among_urdu():
    names = [file.stem for file in FONTS.glob("*.ttf")]
    known = {chr(code) for name in names for code in font(name).face.charToGlyph}
    typed = " ".join(f"{each} ب{each}" for each in sorted(known))
    assert render(HEAD, lambda: [Text(typed)]).startswith(b"%PDF")


def test_long_text_and_long_tables_run_over_numbered_pages():
    rows = [[f"L-{n}", "word " * 2500 if n == 7 else "ok"] for n in range(300)]
    drawn = pages([Text("ж" * 6000), table(("Lot", "Remark"), (1, 3), rows)])
    assert all(f"Page {n} of {len(drawn)}" in text for n, text in enumerate(drawn, 1))
    whole = " ".join(drawn)
    assert (whole.count("ж"), whole.count("word"), whole.count("L-")) == (6000, 2500, 300)


def test_every_character_of_our_own_wording_has_a_glyph(cast, lot):
    price_kadi(cast)
    cast.deliver(lot, "C2")
    cast.load(
        cast.check(cast.withdraw(lot, assay=True), fotri="3.3"), 4990, last=True, reason="Dried"
    )
    assert [document for document in Document.objects.all() if "[U+" in pdf_text(document)] == []
