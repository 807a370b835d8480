import io

import pdfplumber
import pytest

from ncdex_delivery.pdf.blocks import WIDTH, table
from ncdex_delivery.pdf.frame import Letterhead, render
from ncdex_delivery.pdf.text import Style, Text, lay_out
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
