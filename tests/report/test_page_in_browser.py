import os
import shutil

import pytest

from fertcast.files.tables import read_table
from fertcast.report.digest.dataset import digest_dataset
from reported import (
    AWKWARD_NAMES,
    TOO_SHORT,
    awkward_rates,
    digest_of,
    earlier_release,
    page_of,
    write_results,
)
from simulated import simulated_rates

webdriver = pytest.importorskip("selenium.webdriver", reason="needs selenium to drive Chromium")
Keys = webdriver.Keys

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync"
)
# Every choice of population, model and scope in turn; returns the first that draws a value that is no number.
TRY_EVERY_CHOICE = """
const part = (name) => document.querySelector(`[data-part=${name}]`);
const each = (name) => [...part(name).options].map((option) => option.value);
const set = (name, value) => {
  part(name).value = value;
  part(name).dispatchEvent(new Event("change", {bubbles: true}));
};
part("compare").checked = true;
for (const population of each("population")) {
  set("population", population);
  for (const [name, value] of [...each("model").map((model) => ["model", model]), ["scope", "one"]]) {
    set(name, value);
    const found = document.querySelector(".dataset").innerHTML.split('<script type=')[0]
      .replace(/data:image[^"]*/g, "").match(/.{40}(NaN|undefined|Infinity|null|false)/);
    if (found) return found[0];
  }
}"""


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
    return write_results(tmp_path_factory.mktemp("awkward"), rates, previous=earlier_release(rates))


@pytest.fixture(scope="module")
def digest(tables):
    return digest_dataset(**tables)


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a page and gives a function that finds its parts. The console must stay empty."""

    def open_page(page, width=1280):
        (tmp_path / "index.html").write_text(page, encoding="utf-8")
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        browser.get((tmp_path / "index.html").as_uri())
        return lambda name, inside="": browser.find_element("css selector", f"[data-part={name}] {inside}")

    yield open_page
    assert browser.get_log("browser") == []


def choose(select, text):
    select.find_element("xpath", f"option[starts-with(., '{text}')]").click()


def test_labels_stay_text(browser, visit, digest):
    part = visit(page_of(digest))
    options = browser.execute_script("return [...arguments[0].options].map((o) => o.text)", part("population"))
    added = {TOO_SHORT: " (no forecast)", "서울특별시": " (Seoulteugbyeolsi)"}
    assert options == [name + added.get(name, "") for name in sorted([*AWKWARD_NAMES, TOO_SHORT])]
    assert browser.execute_script(TRY_EVERY_CHOICE) is None
    assert browser.title == "Fertility forecast: test"
    assert browser.execute_script("return [document.scripts.length, document.images.length]") == [2, 0]


def test_a_lone_label_stays_text_in_the_title(browser, visit, tmp_path):
    visit(page_of(digest_of(tmp_path, simulated_rates(AWKWARD_NAMES[:1]))))
    assert browser.title == f"Fertility forecast: {AWKWARD_NAMES[0]} (test)"


def test_the_choices_show_the_tables_numbers(visit, tables, digest):
    part = visit(page_of(digest))
    choose(part("population"), "=1+1")
    choose(part("model"), "freeze")
    rows = read_table(tables["forecasts"]).query("population == '=1+1' and model == 'freeze'")
    last = rows.query("measure == 'tfr'").iloc[-1]
    assert f"2034\n{last.point:.3f}\n80% interval {last.lo80:.3f} to {last.hi80:.3f}" in part("summary").text
    assert "1 rate was revised (2015); 70 rates were added (2018-2019)." in part("revision").text
    assert (
        f"Over all populations, {digest.backtest['best']} did best, judged on 20 past forecasts" in part("verdict").text
    )


def test_a_refusal_is_explained(visit, digest):
    part = visit(page_of(digest))
    choose(part("population"), TOO_SHORT)
    assert "No forecast: " in part("summary").text
    assert not part("model").is_enabled()


def test_it_works_by_keyboard(browser, visit, tables, digest):
    part = visit(page_of(digest))
    reached = []
    for _ in range(13):
        webdriver.ActionChains(browser).send_keys(Keys.TAB).perform()
        reached.append(browser.switch_to.active_element)
    assert all(one in reached for one in (part("population"), part("model"), part("tfr", "svg")))
    part("population").send_keys(Keys.ARROW_DOWN)
    part("tfr", "svg").send_keys(Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    tfr = read_table(tables["forecasts"]).query("population == '007' and measure == 'tfr' and year == 2021")
    assert part("tfr", ".readout").text.startswith(f"Year 2021: Forecast (trend) {tfr.point.iloc[0]:.3f} (80%")
    part("lexis", "svg").send_keys(Keys.ARROW_LEFT, Keys.ARROW_UP)
    rate = read_table(tables["rates"]).query("population == '007' and year == 2018 and age == 33").rate.item()
    assert part("lexis", ".readout").text == f"2018, age 33 (born 1985): {1000 * rate:.2f} per 1,000, observed"
    part("search").send_keys("cote")
    part("populations", "tbody button").send_keys(Keys.ENTER)
    assert part("population", "option:checked").text == "Côte d'Ivoire"


def test_a_phone_needs_no_sideways_scrolling(browser, visit, digest):
    part = visit(page_of(digest), width=340)
    choose(part("population"), "</script>")
    assert browser.execute_script("const page = document.documentElement; return page.scrollWidth <= page.clientWidth")


def test_print_names_the_choice_and_opens_the_numbers(browser, visit, digest):
    part = visit(page_of(digest))
    assert not part("numbers").is_displayed()
    browser.execute_script("dispatchEvent(new Event('beforeprint'))")
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    shown = part("chosen").text, part("numbers").is_displayed(), part("model").is_displayed()
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert shown == (f"{digest.rows[0]['name']} · Model: trend", True, False)


def test_a_population_without_detail_keeps_its_tfr(browser, visit, digest):
    part = visit(page_of(digest, most_bytes=len(page_of(digest)) - digest.details.size // 2))
    choose(part("population"), "서울")
    assert part("tfr", "svg").is_displayed()
    assert not part("lexis").is_displayed()
    assert "room only for this population's TFR" in part("summary").text
    assert browser.execute_script(TRY_EVERY_CHOICE) is None


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"levels": [], "horizon": 1, "origins": []}, "There is no backtest"),
        ({"levels": [50, 67.5, 90, 99], "origin": 2010, "data": "simulated"}, "Simulated data"),
        ({"ultimate": {"year": 2040, "tfr": 1.8, "low_tfr": 1.5, "high_tfr": 2.1}}, "trend-high"),
        ({"women": simulated_rates(years=(2020, 2025)).assign(women=1000.0)}, "Births in the year"),
    ],
)
def test_other_settings_draw_cleanly(browser, visit, tmp_path, options, expected):
    visit(page_of(digest_of(tmp_path, simulated_rates(), **options)))
    assert expected in browser.find_element("tag name", "main").text
    assert browser.execute_script(TRY_EVERY_CHOICE) is None
