"""The page of `--format html`, in Chromium."""

import csv
import re
import shutil

import pytest
from conftest import command, command_json
from playwright.sync_api import sync_playwright

DEMO = ["fit", "@demo", "--covariates", "log(payroll),curve(squad_age)", "--advantage"]
PHONE = {"viewport": {"width": 360, "height": 740}}
HOSTILE = [
    "<script>document.title='run'</script>",
    "<img src=x onerror=alert(1)>",
    '"><b>&amp;',
    "</table></svg></style><!--",
    "Éowyn",
    "W" * 300,
]


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert path, "these tests need Chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    faults, pages = [], []

    def show(words, **options):
        path = tmp_path / "page.html"
        path.write_text(command(*words, "--format", "html").stdout)
        page = browser.new_page(**options)
        pages.append(page)
        page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.goto(path.as_uri())
        return page

    yield show
    for page in pages:
        page.close()
    assert faults == []


def names(page):
    return page.locator("table").first.locator("tbody tr:visible td:nth-child(2)").all_text_contents()


def fits_the_width(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_it_has_every_part_without_scripts(show):
    page, fit = show(DEMO, java_script_enabled=False), command_json(*DEMO)
    assert names(page) == [item["name"] for item in fit["items"]]
    tiers = page.locator("table").first.locator("td:nth-child(3)").all_text_contents()
    assert tiers == [str(item["tier"]) for item in fit["items"]]
    assert page.locator("svg").count() == 2
    assert page.locator("input[type=search], button").count() == 0
    text = page.inner_text("main")
    assert len(fit["warnings"]) > 0
    for part in [*fit["warnings"], "log(payroll)", "p new items", "'log(payroll),curve(squad_age)' --advantage"]:
        assert part.replace("`", "") in text


def test_the_bars_are_drawn_to_scale(show):
    page, items = show(DEMO), command_json(*DEMO)["items"]
    bars = page.locator(".bar i").evaluate_all("bars => bars.map(bar => bar.getBoundingClientRect().toJSON())")
    scale = (bars[0]["right"] - bars[-1]["left"]) / (items[0]["upper"] - items[-1]["lower"])
    for bar, item in zip(bars, items, strict=True):
        assert bar["left"] == pytest.approx(bars[0]["left"] + scale * (item["lower"] - items[0]["lower"]), abs=1)
        assert bar["width"] == pytest.approx(scale * (item["upper"] - item["lower"]), abs=1)


def test_it_sorts_by_number_and_by_name_and_searches(show):
    page, items = show(DEMO), command_json(*DEMO)["items"]
    ranked = names(page)
    page.get_by_role("button", name="Intrinsic").click()
    assert names(page) == [item["name"] for item in sorted(items, key=lambda item: round(item["intrinsic"], 3))]
    for order in [sorted(ranked), sorted(ranked, reverse=True)]:
        page.get_by_role("button", name=re.compile("^Item")).press("Enter")
        assert names(page) == order
    page.get_by_role("button", name="#").click()
    page.get_by_role("searchbox").fill("NETTLE")
    assert names(page) == [name for name in ranked if "Nettle" in name]
    page.get_by_role("searchbox").fill("")
    assert names(page) == ranked


def test_names_stay_text(show, tmp_path):
    path = tmp_path / "<i>&.csv"
    with path.open("w", newline="") as file:
        pairs = [(one, other) for one in HOSTILE for other in HOSTILE if one != other]
        csv.writer(file).writerows([("winner", "loser"), *pairs])
    page = show(["fit", path], **PHONE)
    assert sorted(names(page)) == sorted(HOSTILE)
    assert page.title() == "Ranking: <i>&.csv"
    assert (page.locator("script").count(), page.locator("img").count()) == (1, 0)
    assert fits_the_width(page)
    page.get_by_role("searchbox").fill("eowyn")
    assert names(page) == ["Éowyn"]


def test_a_phone_shows_the_main_columns_whole_and_the_others_on_request(show):
    page = show(DEMO, **PHONE)
    ranking = page.locator(".scroll").first
    assert ranking.evaluate("box => box.scrollWidth <= box.clientWidth")
    assert ranking.locator(".bar").first.is_visible()
    strict = ranking.locator("th", has_text="Strict")
    assert not strict.is_visible()
    page.get_by_label("Show all columns").first.check()
    assert strict.is_visible()
    assert fits_the_width(page)


def brightness(page, selector, style):
    colour = page.locator(selector).first.evaluate(f"element => getComputedStyle(element).{style}")
    return sum(map(int, re.findall(r"\d+", colour)[:3])) / 765


def test_the_dark_page_has_light_text_and_figures_and_prints_dark_on_white(show):
    page = show(DEMO, color_scheme="dark", viewport={"width": 700, "height": 990})
    inks = [("td", "color"), ("svg text", "fill"), ('svg [stroke="#000"]', "stroke")]
    assert brightness(page, "body", "backgroundColor") < 0.2
    assert min(brightness(page, *ink) for ink in inks) > 0.8
    page.emulate_media(media="print")
    assert brightness(page, "body", "backgroundColor") == 1
    assert max(brightness(page, *ink) for ink in inks) < 0.2
    assert page.locator("th", has_text="Strict").is_visible()
    assert not page.get_by_role("searchbox").is_visible()
    assert fits_the_width(page)


@pytest.mark.parametrize("standings", [[], ["--standings"]])
def test_a_phone_shows_a_forecast_whole(show, standings):
    page = show(["forecast", "@seasons", "--time=date", "--as-of=2024-11-30", *standings], **PHONE)
    assert page.locator(".scroll").evaluate("box => box.scrollWidth <= box.clientWidth")


@pytest.mark.parametrize(
    ("words", "figures"),
    [
        ("fit @seasons --time date", 2),
        ("fit @cards --contest versus(element) --per format", 1),
        ("fit @demo --by neutral", 0),
        ("top-k @demo --k 5", 0),
        ("compare @demo Irongate Fenmere", 0),
        ("forecast @seasons --time date --as-of 2024-06-30 --standings", 0),
        ("check @demo", 1),
        ("history @seasons --time date", 1),
        ("cv @demo", 0),
        ("next @demo", 0),
    ],
)
def test_every_command_makes_a_page_with_its_figures(show, words, figures):
    page = show(words.split(), **PHONE)
    assert page.locator("tbody tr").count() > 0
    assert page.locator("svg").count() == figures
    assert fits_the_width(page)
