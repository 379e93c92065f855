"""The decks, opened from a folder of their own with no network."""

import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import bwfs
from course.slides.cutting import MarkerError, cut
from tests.browser.reading import assert_shows
from tests.support import CHAPTERS, ROOT, built_site

MEASURE = """async () => {
  const slides = [];
  for (let k = 0; k < Reveal.getTotalSlides(); k++) {
    Reveal.slide(k);
    for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame);
    const slide = Reveal.getCurrentSlide();
    const frame = slide.getBoundingClientRect();
    const isOut = (element) => {
      const box = element.getBoundingClientRect();
      const sideways = Math.max(frame.left - box.left, box.right - frame.right);
      return box.width && Math.max(sideways, frame.top - box.top, box.bottom - frame.bottom) > 2;
    };
    const things = slide.querySelectorAll(".body :is(p, li, pre, img, table, button, input, svg)");
    slides.push({
      text: slide.querySelector(".body").innerText,
      scale: Number(slide.querySelector(".body").style.scale),
      clipped: [...things].filter(isOut).length,
    });
  }
  return slides;
}"""


@pytest.fixture(scope="module")
def decks(tmp_path_factory):
    built_site()
    folder = tmp_path_factory.mktemp("slides")
    subprocess.run([sys.executable, "-m", "course.slides", folder], cwd=ROOT, check=True)
    return folder


def open_deck(page, path):
    page.goto(path.as_uri())
    page.wait_for_function("Reveal.isReady()")


@pytest.mark.parametrize("name", [path.stem for path in CHAPTERS])
def test_every_slide_fits_and_is_typeset(page, decks, site, name):
    open_deck(page, decks / f"{name}.html")
    slides = page.evaluate(MEASURE)
    assert len(slides) >= 10
    for slide in slides:
        assert slide["clipped"] == 0 and slide["scale"] >= 0.7, slide
        assert not any(raw in slide["text"] for raw in ("\\(", "\\[", ":::", "}`", "Live figure:"))
    assert page.locator("mjx-merror, [data-mjx-error], .body .solution").count() == 0
    live = (site / f"book/{name}.html").read_text("utf-8").count('class="bwfs-live"')
    assert page.locator(".body .bwfs-figure").count() == live


def test_a_figure_is_live_on_a_scaled_slide(page, decks, feeder33):
    page.set_viewport_size({"width": 1920, "height": 1080})
    open_deck(page, decks / "06-generation.html")
    figure = page.locator(".present .bwfs-figure")
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    figure.locator(f'[data-node="{feeder33.index(25)}"]').click(force=True)
    figure.get_by_role("slider", name="Generator").fill("1000")
    assert_shows(figure, bwfs.solve(feeder33.add_generator(25, 0.1)))
    figure.get_by_role("slider", name="Generator").press("ArrowRight")  # and the slide stays
    figure.get_by_role("button", name="Reset").click()
    assert_shows(figure, bwfs.solve(feeder33))


def test_the_notes_open_beside_the_slides(page, decks):
    open_deck(page, decks / "01-problem.html")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    expect(opened.value.locator(".speaker-controls-notes")).to_contain_text("Ohm’s law")


@pytest.mark.parametrize(
    ("marker", "said"), [("slide", "has no title"), ("slide: Only prose", "shows nothing")]
)
def test_a_senseless_marker_is_refused(marker, said):
    html = f"<article><h1>Title</h1><p>Why?</p><!-- {marker} --><p>Prose.</p></article>"
    with pytest.raises(MarkerError, match=said):
        cut(BeautifulSoup(html, "html.parser").article)
