import pytest

from ncdex_delivery.languages.catalogue import SLOT, Catalogue, catalogue
from tests.languages.messages import all_messages
from tests.support import browser_of

OWN_LANGUAGES = ["gu", "hi", "bn"]


@pytest.mark.parametrize("language", OWN_LANGUAGES)
def test_every_message_is_translated_and_none_is_stale(language):
    assert set(all_messages()) ^ set(catalogue(language).messages) == set()


@pytest.mark.parametrize("language", OWN_LANGUAGES)
def test_no_figure_is_lost_or_changed(language):
    own = catalogue(language)
    for message in filter(SLOT.search, own.messages):
        figures = [f"{7 + int(slot)},019.25" for slot in SLOT.findall(message)]
        shown = own.translate(SLOT.sub(lambda slot: f"{7 + int(slot[1])},019.25", message))
        assert all(figure in shown for figure in figures), message


def test_values_follow_the_translations_order():
    own = Catalogue({"Lot {0} is held by order {1}.": "{1} :: {0}"})
    assert own.translate("Lot L-1 is held by order 22.") == "22 :: L-1"
    assert own.translate("Something else.") == "Something else."


@pytest.mark.parametrize("language", OWN_LANGUAGES)
def test_the_browsers_language_is_used_until_the_user_chooses(cast, language):
    browser, asks = browser_of(cast.users["warehouse1"]), {"Accept-Language": f"{language}-IN,en"}
    page = browser.get("/", headers=asks).text
    assert f'lang="{language}"' in page and catalogue(language).messages["Sign out"] in page
    assert browser.post("/language/", {"language": "en", "next": "/lots/"}).url == "/lots/"
    assert "Sign out" in browser.get("/", headers=asks).text


def test_a_refusal_is_translated(cast, lot):
    browser, address = browser_of(cast.users["warehouse1"]), "/deposits/new/"
    english = browser.post(address, {}).text
    hindi = browser.post(address, {}, headers={"Accept-Language": "hi"}).text
    assert "This field is required." in english and "This field is required." not in hindi
    assert catalogue("hi").messages["This field is required."] in hindi


def test_officers_the_api_and_exports_stay_in_english(cast, lot):
    asks = {"Accept-Language": "gu"}
    assert "Sign out" in browser_of(cast.officer).get("/", headers=asks).text
    browser = browser_of(cast.users["warehouse1"])
    for address in ("/api/v1/lots/", "/api/v1/lots/none/", "/lots/?export=csv"):
        assert browser.get(address, headers=asks).getvalue() == browser.get(address).getvalue()
