"""The report as its reader meets it."""

import base64
import hashlib
import io
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect
from support import LOADCASES, cli

from rodfea.assess.analysis import Refined
from rodfea.checks.all_sheets import run_checks
from rodfea.fe.tensors import von_mises
from rodfea.report import drawn_surface, outputs
from rodfea.report.comparison import write_comparison
from rodfea.report.full import report_values, write_report
from rodfea.schema.required import NotAssessed
from rodfea.schema.title_block import TitleBlock
from rodfea.view.colours import safety_scale, stress_scale

HOSTILE = '</script><img src=x onerror="alert(1)"><!-- {{ 7*7 }} & čř'


def checks_of(analysis):
    return run_checks(analysis.case, analysis.solution.model.layout.body)


def picture(page, number=0):
    """Return the canvas as (rows, columns, RGBA), once it has been drawn."""
    address = page.evaluate(
        """async (n) => {
          await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
          return document.querySelectorAll("canvas")[n].toDataURL();
        }""",
        number,
    )
    return np.array(Image.open(io.BytesIO(base64.b64decode(address.split(",")[1])))).astype(int)


def covered(image):
    return np.mean(image[..., 3] > 0)


def changed(first, second):
    return np.mean(np.abs(first - second).max(axis=2) > 20)


def slide_to(page, analysis, point, angle):
    page.select_option("#point", index=list(analysis.tables).index(point))
    step = int(np.flatnonzero(analysis.tables[point].crank_angle_deg == angle)[0])
    page.fill("#angle", str(step))
    assert page.inner_text("#angle-text") == f"{angle:g}°"
    return step


def shown(page, label):
    return float(page.inner_text(f".groups tr:has-text('{label}') .n").split()[0])


def overflows(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")


def test_slider_changes_the_picture_and_shows_the_peaks_of_the_results(visit, zetor_folder, zetor):
    summary = json.loads((zetor_folder / "summary.json").read_bytes())
    page = visit(zetor_folder / "report.html")
    point, spot = zetor.worst()
    slide_to(page, zetor, point, spot.angle_deg)
    worst = picture(page)
    assert page.inner_text(".peak") == f"{spot.von_mises_mpa:.1f} MPa"
    assert 0.1 < covered(worst) < 0.6

    step = slide_to(page, zetor, point, 90)
    assert changed(worst, picture(page)) > 0.05
    counted = (zetor.zones.singular == 0) & np.isin(zetor.zones.region, (0, 1, 2, 3))
    expected = von_mises(zetor.solution.stress(point, step))[counted].max()
    # The reopened results are rounded by about 0.1 MPa.
    assert float(page.inner_text(".peak").split()[0]) == pytest.approx(expected, abs=0.3)

    for point, results in summary["points"].items():
        for region, peak in results["regions"].items():
            slide_to(page, zetor, point, peak["angle_deg"])
            assert shown(page, region.replace("_", " ")) == round(peak["von_mises_mpa"], 1)

    page.click("text=Cycle envelope")
    envelope = picture(page)
    assert page.inner_text(".peak") == f"{spot.von_mises_mpa:.1f} MPa"
    assert shown(page, "Singular") > shown(page, "Shank")
    page.click(".fields >> text=Fatigue safety")
    least = min(
        s["safety"] for name, s in summary["fatigue"].items() if name not in ("bolts", "pin")
    )
    assert float(page.inner_text(".peak")) == pytest.approx(least, abs=0.005)
    assert page.inner_text(".scale-title") == "Fatigue safety"
    assert changed(envelope, picture(page)) > 0.1


@pytest.mark.parametrize("most_samples", [drawn_surface.MOST_SAMPLES, 100_000])
def test_browser_unpacks_the_stress_of_each_vertex(
    visit, jawa, tmp_path, monkeypatch, most_samples
):
    monkeypatch.setattr(drawn_surface, "MOST_SAMPLES", most_samples)
    values = report_values(jawa, checks_of(jawa))
    write_report(tmp_path / "report.html", values, tmp_path / "none.png", [])
    page = visit(tmp_path / "report.html", webgl=False)
    code = page.evaluate("document.querySelector('script[type=module]').textContent")
    unpacked = page.evaluate(
        f"""async () => {{
          {code.split("// An orthographic camera")[0]}
          const data = JSON.parse(document.querySelector(".rod-view script").textContent);
          const scene = await Scene.load(data);
          const values = scene.values({{ field: "stress", point: 0, frame: 7 }});
          return JSON.stringify([data.cycles[0].angles[7], [...values]]);
        }}"""
    )
    angle, shares = json.loads(unpacked)
    skin, top = drawn_surface.Surface.of(jawa), stress_scale(jawa).high
    step = list(jawa.tables["rated"].crank_angle_deg).index(angle)
    expected = von_mises(jawa.solution.stress("rated", step))[skin.sites[skin.faces]] / top
    expected = np.minimum(expected, 1.275)
    thinned = most_samples == 100_000
    if thinned:
        expected[:, 3:] = (expected[:, :3] + expected[:, [1, 2, 0]]) / 2
    assert np.reshape(shares, (-1, 6)) == pytest.approx(expected, abs=0.003)
    assert ("To keep this file small" in page.inner_text("#stress")) == thinned
    page.click("text=Cycle envelope")
    assert page.inner_text(".peak") == f"{jawa.worst()[1].von_mises_mpa:.1f} MPa"


def test_rod_turns_and_zooms_by_mouse_and_plays(visit, jawa_folder):
    page = visit(jawa_folder / "report.html")
    start = picture(page)
    page.hover("canvas")
    page.mouse.down()
    page.mouse.move(300, page.locator("canvas").bounding_box()["y"] + 100)
    page.mouse.up()
    assert changed(start, picture(page)) > 0.05
    page.click("#reset")
    assert changed(start, picture(page)) == 0
    page.hover("canvas")
    page.mouse.wheel(0, 300)
    assert covered(picture(page)) < 0.6 * covered(start)
    angle = page.inner_text("#angle-text")
    page.click("#play")
    expect(page.locator("#angle-text")).not_to_have_text(angle)


def test_phone_fits_the_page_and_turns_and_pinches_the_rod(visit, zetor_folder):
    page = visit(zetor_folder / "report.html", width=360, has_touch=True)
    assert not overflows(page)
    page.locator("canvas").scroll_into_view_if_needed()
    start, level = picture(page), page.locator("canvas").bounding_box()["y"] + 100
    session = page.context.new_cdp_session(page)

    def gesture(before, after):
        for kind, places in (("touchStart", before), ("touchMove", after), ("touchEnd", [])):
            fingers = [{"x": x, "y": level, "id": n} for n, x in enumerate(places)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        return picture(page)

    pinched = gesture([80, 280], [130, 230])
    assert covered(pinched) < 0.5 * covered(start)
    assert changed(pinched, gesture([150], [230])) > 0.02


def test_sections_come_in_order_and_all_of_them_print(visit, zetor_folder, zetor):
    page = visit(zetor_folder / "report.html")
    assert (zetor_folder / "report.html").stat().st_size < 5e6
    order = page.eval_on_selector_all("main > section", "all => all.map((one) => one.id)")
    assert order == [
        "verdict",
        "stress",
        "basis",
        "details",
        "formulas",
        "charts",
        "checks",
        "model",
    ]
    banner = page.locator(".verdict")
    assert banner.bounding_box()["y"] < 250
    assert banner.inner_text().startswith(zetor.verdict.outcome.upper())
    assert zetor.verdict.governing.label in banner.inner_text()
    assert page.locator("#margins .margin").count() == len(zetor.verdict.margins)
    assert page.locator(".sections .cut").count() == len(zetor.comparison.sections)
    assert page.locator(".check").count() == len(checks_of(zetor).checks)
    peak = zetor.probes["web"].histories["rated"].von_mises_mpa.max()
    assert f"{peak:.1f}" in page.inner_text("#probes")
    assert not re.search(r"\b(nan|None|inf)\b", page.inner_text("main"))

    titles = page.locator(".point-charts:visible figcaption").all_inner_texts()
    for wanted in ("p–α", "p–V", "Polar load", "hot spots", "at the probes", "Bolt force"):
        assert any(wanted in title for title in titles), wanted
    page.click(".tabs >> text=overspeed")
    assert page.locator(".point-charts:visible h3").inner_text() == "Point overspeed, 2460 rpm"

    page.emulate_media(media="print")
    assert page.locator(".point-charts:visible").count() == 2
    assert page.is_visible("canvas")
    assert not page.is_visible("nav")
    document = page.pdf(prefer_css_page_size=True)
    assert re.search(rb"/MediaBox \[0 0 59[45]\S* 84[12]", document), "A4, in points"
    assert 6 <= len(re.findall(rb"/Type /Page\b", document)) <= 14
    assert b"/Subtype /Image" in document


def test_it_opens_on_the_governing_margin(visit, zetor_folder, zetor, real_folder, real):
    assert zetor.verdict.governing.check == "fatigue" != real.verdict.governing.check
    for folder, analysis, field in (
        (zetor_folder, zetor, "fatigue"),
        (real_folder, real, "stress"),
    ):
        page, margin = visit(folder / "report.html", webgl=False), analysis.verdict.governing
        assert page.get_attribute(".viewer", "data-field") == field
        assert page.inner_text("#angle-text") == f"{margin.angle_deg:g}°"
        assert page.input_value("#point").startswith(margin.point)
        assert f"{margin.safety:.2f}" in page.inner_text(".reading > div")


def test_real_contact_shows_its_pin_fits_and_working(visit, real_folder, real):
    page = visit(real_folder / "report.html")
    without = covered(picture(page))
    page.click("#pin")
    assert covered(picture(page)) > 1.02 * without
    page.click(".fields >> text=Slip")
    slip = max(fit.slip_um for fit in real.fits.values())
    assert page.inner_text(".peak") == f"{slip:.1f} µm"
    assert f"{real.fits['big_end'].hot_mpa:.3g}" in page.inner_text("#fits")
    assert "Close-in" in page.inner_text("#bores")

    column = page.locator("#working tr:has(td) > :last-child").all_inner_texts()
    figures = [float(cell.split()[0].replace("−", "-")) for cell in column[:-1] if cell]
    *factors, bearable, amplitude, _, safety = figures
    # The factors are printed to three decimals, and the stresses to none.
    assert np.prod(factors) == pytest.approx(bearable, rel=0.006)
    assert bearable / amplitude == pytest.approx(safety, rel=0.01)
    assert safety == round(real.pin.fatigue.safety, 2)
    words = page.inner_text("#assumptions")
    assert all(word in words for word in ("elastic bosses", "free to slide", "FKM"))
    assert not any(word in words for word in ("rigid axis", "Bonded to", "Marin"))
    assert not re.search(r"\b(nan|None|inf)\b", page.inner_text("main"))


def test_the_title_block_names_inputs_that_anyone_can_check(visit, zetor_folder):
    page = visit(zetor_folder / "report.html", webgl=False)
    files = sorted((zetor_folder / "inputs").iterdir())
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()
    assert page.inner_text("#digest") == digest
    assert digest[:16] in page.inner_text("#title-block")
    assert "Approved" in page.inner_text("#sign-off")
    assert "rigid axis" in page.inner_text("#assumptions")
    assert not re.search(r"other sign|\+\d+ %", page.inner_text("#formulas"))


def test_an_incomplete_verdict_says_how_to_complete_it(visit, jawa, tmp_path):
    verdict = replace(
        jawa.verdict,
        margins=tuple(margin for margin in jawa.verdict.margins if margin.passed),
        not_assessed=(NotAssessed("cap_joint", "the cap joint", "it is fused; use --split"),),
        waived=(NotAssessed("film", "the oil film", "it was not found"),),
    )
    block = TitleBlock(project="Moped", part_number=4711, revision="B")
    analysis = replace(jawa, verdict=verdict, case=jawa.case.model_copy(update={"report": block}))
    write_report(tmp_path / "a.html", report_values(analysis, checks_of(jawa)), tmp_path / "no", [])
    page = visit(tmp_path / "a.html", width=360, webgl=False)
    assert page.inner_text(".verdict strong") == "INCOMPLETE"
    open_item, waived = page.locator(".omissions li").all_inner_texts()
    assert all(words in open_item for words in ("use --split", '"cap_joint"', "required.waive"))
    assert "waived: the oil film" in waived
    assert page.locator("#title-block dd:visible").all_inner_texts()[:3] == ["Moped", "4711", "B"]
    assert not overflows(page)


def test_without_webgl_the_picture_and_the_figures_remain(visit, zetor_folder, zetor):
    page = visit(zetor_folder / "report.html", webgl=False)
    assert "needs a browser" in page.inner_text(".still")
    assert page.evaluate("document.querySelector('.still img').naturalWidth") > 500
    assert not page.is_visible("canvas")
    before = page.inner_text(".peak")
    slide_to(page, zetor, "overspeed", 180)
    assert page.inner_text(".peak") != before


def test_without_opengl_the_report_is_whole_and_says_so(visit, jawa, tmp_path):
    class Failed:
        def write(self, folder):
            return "von_mises.png was not drawn"

    (notice,) = outputs.write_views(jawa, checks_of(jawa), Failed(), tmp_path)
    assert notice.text == "von_mises.png was not drawn"
    page = visit(tmp_path / "report.html")
    assert "von_mises.png was not drawn" in page.inner_text("#verdict .warnings")
    assert covered(picture(page)) > 0.1
    assert "Bolt" not in "".join(map(page.inner_text, ("#verdict", "#details", "#charts")))


def test_users_text_stays_text_and_a_failure_leads(visit, zetor, tmp_path):
    def renamed(mapping):
        return {HOSTILE if name == "rated" else name: item for name, item in mapping.items()}

    points = {"points": renamed(zetor.case.points), "traces": renamed(zetor.case.traces)}
    probe = replace(zetor.probes["web"], histories=renamed(zetor.probes["web"].histories))
    failing = replace(zetor.verdict.governing, safety=1.4996, required=1.5, point=HOSTILE)
    analysis = replace(
        zetor,
        case=zetor.case.model_copy(
            update={"name": HOSTILE, "report": TitleBlock(author=HOSTILE), **points}
        ),
        solution=replace(zetor.solution, cycles=renamed(zetor.solution.cycles)),
        joint={n: replace(j, histories=renamed(j.histories)) for n, j in zetor.joint.items()},
        probes={HOSTILE: probe},
        verdict=replace(zetor.verdict, margins=(failing,)),
        warnings=(HOSTILE,),
        convergence=(Refined(1000, {"shank": 201.0}, {}), Refined(2000, {"shank": 203.5}, {})),
        **{
            key: renamed(getattr(zetor, key))
            for key in ("envelopes", "hot_spots", "bearings", "reversals")
        },
    )
    values = report_values(analysis, checks_of(zetor))
    write_report(tmp_path / "report.html", values, tmp_path / "none.png", [])
    page = visit(tmp_path / "report.html", webgl=False)
    page.click("text=Cycle envelope")
    assert page.locator("img").count() == 0
    assert page.title().startswith(HOSTILE)
    for place in (
        "h1",
        ".verdict",
        ".warnings",
        "#point",
        ".peak-where",
        "#probes",
        ".tabs",
        "#sign-off",
    ):
        assert HOSTILE in page.inner_text(place), place
    assert page.inner_text(".verdict strong") == "FAIL"
    assert "1.4996 against 1.5" in page.inner_text(".verdict")
    assert page.inner_text("#convergence").split()[-2:] == ["2,000", "203.5"]


def test_comparison_draws_both_rods_on_one_scale(visit, zetor, jawa, tmp_path):
    groups = [("Masses", [("total", "kg", 2.5, 2.0), (HOSTILE, "MPa", None, 3.0)])]
    write_comparison(tmp_path / "both.html", jawa, zetor, ("small", HOSTILE), groups)
    page = visit(tmp_path / "both.html")
    page.click("text=Cycle envelope")
    peaks = [f"{analysis.worst()[1].von_mises_mpa:.1f} MPa" for analysis in (jawa, zetor)]
    assert page.locator(".peak").all_inner_texts() == peaks
    assert 0.01 < covered(picture(page, 0)) < covered(picture(page, 1))
    scales = page.eval_on_selector_all(
        ".rod-view script", "all => all.map((one) => JSON.parse(one.textContent).scales)"
    )
    assert scales[0] == scales[1]
    for name, rule in (("stress", stress_scale), ("fatigue", safety_scale)):
        assert scales[0][name]["ticks"][-1][1] == f"≥{max(rule(jawa).high, rule(zetor).high):g}"
    rows = [row.split("\t") for row in page.locator(".sides tr").all_inner_texts()]
    assert rows[1:] == [["Total", "2.5", "2", "kg", "−20 %"], [HOSTILE, "–", "3", "MPa", ""]]


@pytest.mark.parametrize("command", ["check", "loads"])
def test_pages_without_fe_mark_inputs_and_fit_a_phone(visit, tmp_path, command):
    settings = ["--set", f"name={HOSTILE}", "--set", "required.fatigue=9"]
    done = cli(command, LOADCASES / "zetor1504.toml", "--report", "a.html", *settings, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    page = visit(tmp_path / "a.html", width=360)
    assert page.inner_text("h1") == f"{HOSTILE} · Zetor 1504"
    assert not overflows(page)
    required = page.inner_text(".keys:has-text('[required]')").split()
    assert required[1:7] == ["fatigue", "9", "given", "yielding", "1.2", "default"]
    if command == "check":
        assert page.inner_text(".verdict strong") == "FAIL"
        assert "Goodman safety" in page.inner_text("#failed-checks")
        page.click(".check >> text=Swept volume, one cylinder")
        assert "engine.bore_mm" in page.inner_text(".check[open] pre")
    else:
        assert page.locator(".chart").count() == 2 * 9 + 3, "for each point, and over speed"
