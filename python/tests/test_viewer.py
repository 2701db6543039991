"""The server's page, in Chromium. The tests are skipped where that is not installed."""

import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import urlencode

import pytest
from playwright.sync_api import Page, expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
LONG_SENTENCE = (
    "Toen de oude brug over het kanaal na jaren van uitstel eindelijk was gesloopt, besloot de gemeente "
    "dat de bewoners van de wijken aan de overkant gratis met de pont naar het centrum mochten varen."
)

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")


@pytest.fixture(scope="module")
def page() -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--disable-gpu", "--disable-quic"]
        )
        yield browser.new_page(viewport={"width": 1000, "height": 700})


@pytest.fixture
def show(page: Page, binary: Path, start_server: Callable[..., int]) -> Callable[[str], None]:
    port = start_server(binary, "serve", "--port", "0", "--jobs", "1", "--timeout", "none")

    def show(text: str) -> None:
        page.goto(f"http://127.0.0.1:{port}/#{urlencode({'text': text})}")
        page.wait_for_selector(".tree svg")

    return show


def overflow(page: Page) -> int:
    """The pixels of the drawing that lie outside its frame."""
    measure = "it => Math.max(it.scrollWidth - it.clientWidth, it.scrollHeight - it.clientHeight)"
    return int(page.locator(".tree").evaluate(measure))


def test_a_long_tree_fits_the_window_until_it_is_zoomed(page: Page, show: Callable[[str], None]) -> None:
    show(LONG_SENTENCE)
    scale = page.get_by_title("Show at full size")
    fitted = scale.inner_text()
    assert overflow(page) == 0 and fitted != "100%"
    page.get_by_label("Zoom in").click()
    assert overflow(page) > 0
    scale.click()
    expect(scale).to_have_text("100%")
    page.get_by_role("button", name="Fit").click()
    expect(scale).to_have_text(fitted)
    page.set_viewport_size({"width": 600, "height": 700})
    expect(scale).not_to_have_text(fitted)
    assert overflow(page) == 0


def test_the_universal_dependencies_are_drawn(page: Page, show: Callable[[str], None]) -> None:
    show("De kat slaapt.")
    page.get_by_role("button", name="Universal Dependencies").click()
    expect(page.locator(".tree .relation")).to_have_text(["det", "nsubj", "root", "punct"])


def test_entities_are_marked(page: Page, show: Callable[[str], None]) -> None:
    show("Eva Bakker werkt bij Apple.")
    expect(page.locator("mark[data-class=PER]")).to_have_text("Eva Bakker")
    expect(page.locator("mark[data-class=ORG]")).to_have_text("Apple")
    expect(page.locator("h2")).to_have_text("Eva Bakker werkt bij Apple .")


def test_relaxations_are_named_and_underlined(page: Page, show: Callable[[str], None]) -> None:
    show("De kinderen slaapt.")
    expect(page.locator(".relaxations li").first).to_contain_text("Relaxed")
    expect(page.locator("h2 .relaxed").first).to_be_visible()


def test_a_slip_in_agreement_is_corrected_at_once(page: Page, show: Callable[[str], None]) -> None:
    show("De kinderen slaapt.")
    expect(page.locator(".paraphrases li")).to_have_text(["De kinderen slapen."])


def test_paraphrases_are_generated_on_request(page: Page, show: Callable[[str], None]) -> None:
    show("De kat slaapt vandaag.")
    page.get_by_text("Paraphrases").click()
    expect(page.locator(".paraphrases ol")).to_contain_text("Vandaag slaapt de kat.")


def test_a_wrong_reflexive_is_corrected_too(page: Page, show: Callable[[str], None]) -> None:
    show("Ik vergis zich.")
    expect(page.locator(".paraphrases li").first).to_have_text("Ik vergis me.")


def test_paraphrases_are_asked_for_again_after_a_failure(page: Page, show: Callable[[str], None]) -> None:
    show("Wij eten vandaag thuis.")
    page.route("**/paraphrase?*", lambda route: route.abort(), times=1)
    summary = page.get_by_text("Paraphrases")
    summary.click()
    expect(page.locator(".paraphrases p")).to_contain_text("Could not generate")
    summary.click()
    summary.click()
    expect(page.locator(".paraphrases li").first).to_have_text("Wij eten vandaag thuis.")
