from playwright.sync_api import expect


def press(page, *names):
    for name in names:
        main = page.locator("main")
        main.get_by_role("button", name=name, exact=True).or_(
            main.get_by_role("link", name=name, exact=True)
        ).first.click()
        page.wait_for_load_state()


def fill(page, answers):
    for label, text in answers.items():
        page.get_by_label(label, exact=True).fill(str(text))


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text)
