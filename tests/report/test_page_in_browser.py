import os
import re
import shutil
from dataclasses import replace
from urllib.parse import urlencode

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from fertcast.evaluation.ranking import rank_models
from fertcast.files.tables import read_table
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.digest.page_share import page_share
from reported import (
    AWKWARD_NAMES,
    TOO_SHORT,
    awkward_rates,
    digest_of,
    earlier_release,
    page_of,
    planner_results,
    projections,
    regional_options,
    write_results,
)
from simulated import simulated_rates

webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium to drive Chromium")
Keys = webdriver.Keys
Wait = pytest.importorskip("selenium.webdriver.support.wait").WebDriverWait

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
LINK = "<a href='#top'>%{x}</a>"
IS_DRAWN = "return !document.querySelector('[aria-busy]') && !!document.querySelector('.main-svg')"
# A value that is no number, in a text or in a drawing.
FAULT = """
const page = document.querySelector("main").innerHTML.split('id="provenance"')[0]
  .replace(/<script.*?<\\/script>|data:image[^"]*/g, "");
const tooltips = [...document.querySelectorAll(".plot")].map((plot) => plot.data?.[0].hovertext ?? "");
return (page + tooltips).match(/.{40}(NaN|undefined|Infinity|null|false)/)?.[0] ?? null"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not (chromium and shutil.which("chromedriver")):
        pytest.skip("needs Chromium and chromedriver on the PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in (*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}", *as_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    rates = awkward_rates()
    return write_results(
        tmp_path_factory.mktemp("awkward"),
        rates,
        previous=earlier_release(rates),
        compare=projections("007", LINK),
        reading={"codes": {"Côte d'Ivoire": "CIV"}},
    )


@pytest.fixture(scope="module")
def digest(tables):
    return digest_dataset(**tables)


class Page:
    def __init__(self, browser, file):
        self.browser, self.file = browser, file

    def open(self, query="", width=1280):
        screen = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        self.browser.get(self.file.as_uri() + query)
        return self

    def run(self, script, *arguments):
        Wait(self.browser, 120, 0.1).until(lambda browser: browser.execute_script(IS_DRAWN))
        return self.browser.execute_script(script, *arguments)

    def part(self, name, inside=""):
        return self.run("return document.querySelector(arguments[0])", f"[data-part={name}] {inside}")

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])].map((node) => node.textContent)", selector)

    def tooltip(self, chart, start=""):
        """Plotly lets a moment pass between one tooltip and the next."""
        selector = f"[data-part={chart}] .hovertext"
        return Wait(self.browser, 30, 0.1).until(lambda _: [t for t in self.texts(selector) if t.startswith(start)])[0]

    def find(self, text):
        self.part("search").send_keys(text, Keys.ENTER)

    def download(self, chart, what):
        folder = self.file.parent / f"{chart}-{what}"
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(folder)})
        self.part(chart, f"[data-save={what}]").send_keys(Keys.ENTER)
        return Wait(self.browser, 120, 0.1).until(lambda _: [*folder.glob("*.csv"), *folder.glob("*.png")])[0]


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page. Nothing on it may be drawn from a value that is no number, and the console must stay empty."""
    page = Page(browser, tmp_path / "index.html")

    def open_page(text, *arguments, **options):
        page.file.write_text(text, encoding="utf-8")
        return page.open(*arguments, **options)

    yield open_page
    assert page.run(FAULT) is None
    assert browser.get_log("browser") == []


def tfr_of(tables, population, model="trend"):
    rows = read_table(tables["forecasts"]).query("population == @population and model == @model and measure == 'tfr'")
    return rows.set_index("year")


def test_labels_stay_text_in_lists_legends_and_tooltips(browser, visit, digest):
    names = ["007", *AWKWARD_NAMES[:4], "__proto__"]
    page = visit(page_of(digest), "?" + urlencode({"population": names}, doseq=True))
    added = {TOO_SHORT: " (no forecast)", "서울특별시": " (Seoulteugbyeolsi)"}
    assert set(page.texts("[data-part=offered] label")) == {n + added.get(n, "") for n in [*AWKWARD_NAMES, TOO_SHORT]}
    page.part("tfr", ".plot").send_keys(Keys.END)
    tooltip = page.tooltip("tfr", "2034")
    assert all(text in tooltip for text in (f"007, {LINK} 1.500", "<!--<script>, forecast", AWKWARD_NAMES[2][:20]))
    assert {"<!--<script>", f"007, {LINK}"} <= set(page.texts("[data-part=tfr] .annotation-text"))
    assert browser.title == "Fertility forecast: test"
    assert page.run("return [document.scripts.length, document.querySelectorAll('img, .plot a').length]") == [3, 0]


def test_the_first_screen_is_the_forecast_and_the_pointer_reads_it(browser, visit, tmp_path):
    tables = write_results(tmp_path, simulated_rates(AWKWARD_NAMES[:1]))
    page = visit(page_of(digest_dataset(**tables)))
    assert browser.title == f"Fertility forecast: {AWKWARD_NAMES[0]} (test)"
    tfr = tfr_of(tables, AWKWARD_NAMES[0])
    assert (
        f"{tfr.point[2034]:.2f} births per woman in 2034 (80% interval {tfr.lo80[2034]:.2f}"
        in page.part("headline").text
    )
    plot = page.part("tfr", ".plot")
    assert plot.rect["y"] + plot.rect["height"] < 800
    webdriver.ActionChains(browser, duration=0).move_to_element_with_offset(
        plot, int(plot.rect["width"] * 0.4), 0
    ).perform()
    tooltip = page.tooltip("tfr")
    row = tfr.loc[int(tooltip[:4])]
    assert f"Forecast {row.point:.3f}\u200380%: {row.lo80:.3f} to {row.hi80:.3f}" in tooltip


def test_search_and_comparison_work_by_keyboard_and_the_address_keeps_them(browser, visit, tables, digest):
    page = visit(page_of(digest))
    plot, reached = page.part("tfr", ".plot"), []
    for _ in range(16):
        webdriver.ActionChains(browser).send_keys(Keys.TAB).perform()
        reached.append(browser.switch_to.active_element)
        if reached[-1] == plot:
            assert "Forecast" in page.tooltip("tfr", "2034")
    assert all(one in reached for one in (plot, page.part("search"), page.part("model")))
    page.find("civ")
    page.part("search").send_keys("=1", Keys.TAB, Keys.SPACE)
    page.part("model").send_keys(Keys.ARROW_DOWN)
    page.open("?" + browser.current_url.partition("?")[2])
    assert page.part("tfr", ".subtitle").text.startswith("Côte d'Ivoire · =1+1; forecast (model freeze)")
    page.part("tfr", ".plot").send_keys(Keys.END, Keys.ARROW_LEFT)
    for name in ("Côte d'Ivoire", "=1+1"):
        assert (
            f"{name}, forecast {tfr_of(tables, name, 'freeze').point[2033]:.3f}"
            in page.texts("[data-part=tfr] .readout")[0]
        )
    page.part("lexis", ".plot").send_keys(Keys.ARROW_LEFT, Keys.ARROW_UP)
    rate = (
        read_table(tables["rates"]).query('population == "Côte d\'Ivoire" and year == 2018 and age == 31').rate.item()
    )
    assert page.texts("[data-part=lexis] .readout") == [
        f"2018, age 31 (born 1987): {1000 * rate:.1f} per 1,000. Observed"
    ]
    assert "1 rate was revised (2015); 70 rates were added (2018-2019)." in page.part("revision").text
    assert rank_models(read_table(tables["scores"]))[""].sentence in page.part("verdict").text

    data = pd.read_csv(page.download("tfr", "data")).query('series == "\'=1+1, forecast"')
    columns = ["lo80", "hi80", "lo95", "hi95"]
    assert_allclose(data[["value", *columns]], tfr_of(tables, "=1+1", "freeze")[["point", *columns]], atol=5.1e-4)
    with Image.open(page.download("tfr", "picture")) as picture:
        assert picture.width == 1920 and (0xD5, 0x5E, 0) in {
            colour for _, colour in picture.convert("RGB").getcolors(10**6)
        }


def test_a_phone_needs_no_sideways_scrolling_and_a_refusal_is_explained(visit, digest):
    limit = len(page_of(digest).encode()) - sum(map(len, page_share(digest)["details"])) // 2
    page = visit(page_of(digest, most_bytes=limit), "?population=nobody&model=none", width=360)
    page.find("</script>")
    page.run("document.querySelector('details.printed').open = true")
    tables = "[data-part=numbers] .fitting, [data-part=scores] .scroll"
    assert (
        page.run(
            "return [...document.querySelectorAll(arguments[0])].map((n) => n.scrollWidth - n.clientWidth)",
            f"html, {tables}",
        )
        == [0] * 4
    )
    page.find(TOO_SHORT)
    assert "No forecast: " in page.part("caution").text and not page.part("model").is_enabled()
    assert page.run(FAULT) is None
    page.find("seoul")
    assert page.part("tfr", "svg").is_displayed() and not page.part("lexis").is_displayed()
    assert "room only for the TFR" in page.part("method").text


def test_regions_assumptions_and_warnings_are_shown_and_printed(browser, visit, tmp_path):
    page = visit(page_of(digest_of(tmp_path, **regional_options())))
    assert page.part("headline").text.startswith("Under the assumption")
    assert page.part("caution").text.startswith("Assumption: from 2026, the rates move to a TFR of 1.8 ")
    assert "preliminary" in page.part("cautions").text
    assert page.texts("[data-part=scenario-table] thead th") == ["", "Forecast", "Low variant", "High variant"]
    assert page.texts("[data-part=births-ranks] .ytick") == ["<b>West</b>", "East"]
    births = read_table(tmp_path / "forecasts.csv").query("model == 'trend' and measure == 'births' and year == 2034")
    page.part("births-ranks", ".plot").send_keys(Keys.ARROW_DOWN)
    assert f"East2034: {births.set_index('population').point['East']:,.0f}" in page.tooltip("births-ranks", "East")
    page.find("east")
    page.part("relative").click()
    page.part("courses", ".plot").send_keys(Keys.END)
    tfr = read_table(tmp_path / "forecasts.csv").query("model == 'trend' and measure == 'tfr' and year == 2034")
    east, whole = tfr.set_index("population").point[["East", "Whole"]]
    shown = re.search(r"East, forecast ([\d.]+)", page.texts("[data-part=courses] .readout")[0])[1]
    assert float(shown) == pytest.approx(east / whole, abs=0.002)
    beside_the_chart = page.texts("[data-part=caution] p, [data-part=cautions] p")
    assert "Without precedent: too high." in beside_the_chart and "A doubt." not in beside_the_chart
    assert "A doubt." in "".join(page.texts("[data-part=notes] details:not([open])"))

    assert not page.part("numbers").is_displayed()
    page.run("dispatchEvent(new Event('beforeprint'))")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    shown = (
        page.part("numbers").is_displayed(),
        page.part("model").is_displayed(),
        page.part("tfr", "svg").rect["width"],
    )
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert shown == (True, False, 680)


OVERFLOWS = """
return [...document.querySelectorAll("html, .fitting, .fitting :is(th, td)")].filter(
  (node) => node.scrollWidth > node.clientWidth || (node.matches(".fitting") && node.scrollHeight > node.clientHeight)
).map((node) => node.outerHTML.slice(0, 80))"""


def test_a_planners_page_says_the_outcome_first_and_fits_with_long_names(visit, tmp_path):
    east, whole = "East" + "W" * 300, "Whole " + "land " * 60 + "s"
    tables = planner_results(tmp_path, (east, "West", whole))
    page = visit(page_of(digest_dataset(**tables)), "?" + urlencode({"population": east}))
    outcome, headline, chart = (page.part(name) for name in ("outcome", "headline", "births"))
    assert outcome.text.startswith("2019: We forecast 4,021 births (3,824 to 4,196), and 4,167 were born.")
    assert "moved by" in outcome.text
    assert outcome.rect["y"] < headline.rect["y"] < chart.rect["y"] < page.part("tfr").rect["y"]
    assert page.part("births", "svg").rect["width"] == pytest.approx(page.part("births", ".plot").rect["width"], abs=1)
    assert page.texts("[data-part=births] .annotation-text") == ["Forecast (trend)", "Recovery", "Boom, at last"]
    assert "`" not in "".join(page.texts(".callout, .notes")) and "looks incomplete" in page.part("caution").text

    births = read_table(tables["forecasts"]).query("measure == 'births' and year == 2034")
    of_east = [f"{point:,.0f}" for point in births[births.population == east].point]
    assert "".join(["Births in 2034", *of_east]) in page.texts("[data-part=scenario-table] tr")
    assert page.texts("[data-part=populations] thead th")[1:3] == ["Births 2019", "Forecast births 2034"]
    assert "Coast" in page.texts("[data-part=groups] tbody th")
    assert "Coast" not in page.texts("[data-part=populations] tbody th, [data-part=tfr-ranks] .ytick")
    page.part("months", ".plot").send_keys(Keys.HOME, *[Keys.ARROW_RIGHT] * 3)
    assert page.texts("[data-part=months] .readout")[0].startswith("Apr: 2020 114 (not used); 2019 104; ")

    page.run("document.querySelector('details.printed').open = true")
    assert len(page.texts("[data-part=numbers] table")) == 1 and page.run(OVERFLOWS) == []
    page.open("?" + urlencode({"population": [east, "West", "Gone"]}, doseq=True), width=360)
    lines = page.texts("[data-part=headline] p")
    assert f"West: The forecast is {births[births.population == 'West'].point.iloc[0]:,.0f} births" in lines[1]
    assert of_east[0] in lines[0] and lines[2] == "Gone: There is no forecast."
    page.run("document.querySelector('details.printed').open = true")
    Wait(page.browser, 30, 0.1).until(lambda _: page.texts(".stacked"))
    assert page.run(OVERFLOWS) == []


def test_other_settings_draw_cleanly(visit, tmp_path):
    surveys = simulated_rates().query("year in (1980, 1990, 2000) or year > 2004")
    cases = [
        {"rates": simulated_rates(), "levels": [], "horizon": 1, "origins": []},
        {"rates": simulated_rates(), "levels": [50, 67.5, 90, 99], "origin": 2010, "reading": {"data": "estimates"}},
        {
            "rates": surveys,
            "origin": 2017,
            "origins": [],
            "models": ["freeze"],
            "reading": {"last_observed": {"Simland": 2017}},
        },
    ]
    digests = [replace(digest_of(tmp_path, **case), name=f"case{place}") for place, case in enumerate(cases)]
    page = visit(page_of(*digests), "?case1.model=freeze")
    bare, estimated, sparse = page.texts(".dataset [data-part=tfr] .legend")
    assert "interval" not in bare and "There is no backtest" in page.part("verdict").text
    assert estimated == "UN estimatesForecast50% interval90% interval99% interval"
    assert "Projected in the file" in sparse
    assert ["freeze" in text for text in page.texts("[data-part=tfr] .subtitle")] == [False, True, True]
    points = page.run("return document.querySelectorAll('[data-part=tfr] .plot')[2].data.at(-1)")
    marked = [year for year, size in zip(points["x"], points["marker"]["size"], strict=True) if size]
    assert marked == [1980, 1990, 2000]
