"""report.html in headless Chromium, used as a reader would use it."""

import bisect
import csv
import json

import pytest
from conftest import CHECKOUT


def picture(page, canvas="plan"):
    return page.locator(f"#{canvas}").evaluate("canvas => canvas.toDataURL()")


def write_mission(folder, odometry, explorer="", rest="", start="start: {x: 0, y: 0, yaw: 0}"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "odometry.csv").write_text("time,vx,yaw_rate\n" + odometry)
    error = "{vx: 0.01, vy: 0.01, yaw_rate: 0.001}"
    (folder / "mission.yaml").write_text(
        f"version: 1\ndimension: 2\n{rest}\nexplorers:\n  eel:\n    {start}\n    {explorer}\n"
        f"    odometry: {{file: odometry.csv, error: {error}}}\n"
    )


def test_every_layer_of_a_cave_changes_the_plan_view(solved, report):
    page = report(solved("cave", 150)[1])
    assert "always inside" in page.inner_text("#figures") and "Certainly searched" in page.inner_text("#figures")
    assert not page.is_visible("#side")
    for layer in ("Enclosures", "Whole tracks", "Dead reckoning", "Truth", "Beacons", "Contacts", "Coverage", "Water"):
        page.locator("#time").fill("20")
        before = picture(page)
        page.locator("#layers").get_by_label(layer).click()
        assert picture(page) != before, layer


def test_the_plan_view_pans_and_zooms_about_the_pointer(solved, report):
    page = report(solved("cave", 150)[1])
    fitted = picture(page)
    page.mouse.move(300, 300)
    place = page.inner_text("#cursor")
    page.mouse.wheel(0, -400)
    page.wait_for_function("() => !plan.fitted")
    page.mouse.down()
    page.mouse.move(380, 350)
    page.mouse.up()
    page.mouse.move(380, 350)
    assert page.inner_text("#cursor") == place and picture(page) != fitted
    page.click("#fit")
    assert picture(page) == fitted


def test_the_slider_the_chart_and_play_all_move_time(solved, report):
    page = report(solved("cave", 150)[1])
    at_end = picture(page), picture(page, "chart")
    page.locator("#time").fill("0")
    assert page.inner_text("#clock") == "0.0 s" and picture(page) != at_end[0] and picture(page, "chart") != at_end[1]
    page.locator("#chart").click()
    middle = float(page.input_value("#time"))
    assert 60 < middle < 90
    page.click("#play")
    page.wait_for_function("middle => state.time > middle + 1", arg=middle)


def test_a_mission_in_three_dimensions_has_a_side_view(solved, report):
    page = report(solved("survey", 60)[1])
    along_x = picture(page, "side")
    page.select_option("#side-axis", "1")
    assert page.is_visible("#side") and picture(page, "side") != along_x
    assert page.get_by_label("Landmarks").is_checked()


def test_thinning_only_widens(electroloc, report, tmp_path):
    write_mission(tmp_path, "".join(f"{row / 10},0.5,0.03\n" for row in range(9001)))
    electroloc("solve", tmp_path, "--out", tmp_path / "results")
    [track] = report(tmp_path / "results").evaluate("() => mission.explorers.map(e => [e.times, e.boxes, e.widths])")
    times, boxes, widths = track
    rows = list(csv.DictReader((tmp_path / "results/eel.csv").open()))
    assert len(times) < len(rows) / 2
    for row in rows:
        frame = bisect.bisect_left(times, float(row["time"]) - 1e-9)
        for index, axis in enumerate("xy"):
            low, high = float(row[f"{axis}_min"]), float(row[f"{axis}_max"])
            assert boxes[frame][2 * index] <= low and high <= boxes[frame][2 * index + 1]
            assert high - low <= widths[frame] + 2e-6


def test_names_stay_text(electroloc, report, tmp_path):
    name = "</script><img src=x onerror=window.hit=1><!--/*DATA*/"
    folder = tmp_path / "<b>bold&amp;"
    write_mission(folder, "0,0,0\n1,0,0\n", rest="landmarks: {file: landmarks.csv}")
    (folder / "landmarks.csv").write_text(f"id,x_min,x_max,y_min,y_max\n{name},1,1.1,1,1.1\n")
    electroloc("solve", folder, "--out", tmp_path / "results")
    page = report(tmp_path / "results")
    assert "<b>bold&amp;" in page.inner_text("h1")
    assert page.evaluate("() => mission.landmarks[0].name") == name
    assert page.locator("b, img").count() == 0 and page.evaluate("() => window.hit") is None


def test_contradictions_are_listed_and_lead_to_their_time(electroloc, report, tmp_path):
    write_mission(tmp_path, "".join(f"{t},1,0\n" for t in range(21)), rest="arena: {x: [-5, 5], y: [-5, 5]}")
    electroloc("solve", tmp_path, "--out", tmp_path / "results", status=3)
    page = report(tmp_path / "results")
    assert "contradicted" in page.inner_text("#figures") and "eel odometry" in page.inner_text("#contradictions")
    jump = page.locator("#contradictions button").first
    jump.click()
    assert page.inner_text("#clock") == jump.inner_text()


def test_detections_proven_false_are_listed(electroloc, report, tmp_path):
    detections = "detections: {file: seen.csv, error: {range: 0.1, bearing: 0.1}, outliers: {at_most: 1, in: 5}}"
    write_mission(tmp_path, "".join(f"{t},0,0\n" for t in range(10)), detections, "landmarks: {file: map.csv}")
    (tmp_path / "map.csv").write_text("id,x_min,x_max,y_min,y_max\npost,2,2,0,0\n")
    rows = "".join(f"{t},{7 if t == 4 else 2},0,post\n" for t in range(10))
    (tmp_path / "seen.csv").write_text("time,range,bearing,target\n" + rows)
    electroloc("solve", tmp_path, "--out", tmp_path / "results")
    assert report(tmp_path / "results").locator("#outliers td").all_inner_texts() == ["4.0 s", "eel", "5"]


def test_an_unbounded_mission_of_one_row_still_draws(electroloc, report, tmp_path):
    write_mission(tmp_path, "1700000000,0,0\n", "reach: 1", start="start: {}")
    electroloc("solve", tmp_path, "--out", tmp_path / "results")
    assert "unbounded" in report(tmp_path / "results").inner_text("#figures")


def test_the_report_of_the_woods_recording_is_small_and_whole(electroloc, report, tmp_path):
    woods = CHECKOUT.parent / "shared/missions/woods"
    if not woods.exists():
        pytest.skip(f"this test reads {woods}, which is absent")
    electroloc("solve", woods / "named.yaml", "--out", tmp_path / "results")
    page = report(tmp_path / "results")
    print("drawn after", page.evaluate("() => performance.getEntriesByName('drawn')[0].startTime"), "ms")
    assert (tmp_path / "results/report.html").stat().st_size < 1e6
    median = json.loads((tmp_path / "results/summary.json").read_text())["median_width"]
    assert page.evaluate("() => [mission.medianWidth, mission.landmarks.length]") == [pytest.approx(median, 1e-3), 17]


@pytest.fixture
def dive(electroloc, tmp_path):
    """Eastward at 1 m/s, with no lock from 20 to 25 s, a false fix at 10 s, a boat's ranges and photographs."""
    tables = {
        "dvl": ("vx,yaw_rate", lambda t: "nan,0" if 20 <= t < 25 else "1,0"),
        "usbl": ("x,y", lambda t: f"{t},{9 if t == 10 else 0}"),
        "ranges": ("range,target_x,target_y", lambda t: f"6,{t},6"),
        "images": ("name", lambda t: f"{t}.jpg"),
    }
    for name, (header, row) in tables.items():
        (tmp_path / f"{name}.csv").write_text(f"time,{header}\n" + "".join(f"{t},{row(t)}\n" for t in range(41)))
    (tmp_path / "mission.yaml").write_text(
        "version: 1\ndimension: 2\norigin: {lat: -33.5, lon: 151.25}\nexplorers:\n  auv:\n"
        "    odometry: {file: dvl.csv, error: {vx: 0.05, vy: 0.05, yaw_rate: 0.001}, max_speed: 2}\n"
        "    fixes: {usbl: {file: usbl.csv, error: 1, outliers: {at_most: 1, in: 8}}}\n"
        "    detections: {file: ranges.csv, error: {range: 1, target: 0.5}}\n"
        "    samples: {camera: {file: images.csv}}\n"
    )
    electroloc("solve", tmp_path, "--out", tmp_path / "results")
    return tmp_path / "results"


def test_every_layer_of_a_dive_changes_the_plan_view(dive, report):
    page = report(dive)
    assert "33.500000° S, 151.250000° E" in page.inner_text("#outline")
    assert page.evaluate("() => mission.losses") == [{"explorer": 0, "from": 20, "to": 25}]
    for layer in ("Fixes", "False fixes", "Transponders", "Samples", "Loss of lock"):
        before = picture(page)
        page.locator("#layers").get_by_label(layer).first.click()
        assert picture(page) != before, layer


def test_fixes_are_counted_and_those_proven_false_are_listed(dive, report):
    page = report(dive)
    assert page.locator("#receivers td").all_inner_texts() == ["auv", "▪ usbl", "1.00 m", "40", "1", "0"]
    assert page.locator("#false-fixes td").all_inner_texts() == ["10.0 s", "auv", "usbl"]


def test_unknown_constants_are_listed_outward_when_there_are_any(dive, report):
    assert not report(dive).get_by_text("Unknown constants").is_visible()
    file, scale = dive / "report.html", '{"explorer":0,"name":"scale","range":[0.98768,1.00231]}'
    file.write_text(file.read_text().replace('"constants":[]', f'"constants":[{scale}]'))
    assert report(dive).locator("#constants td").all_inner_texts() == ["auv", "scale", "0.9876", "1.0024"]


def test_the_guard_is_drawn_and_its_times_are_listed(electroloc, report, tmp_path):
    guard = "guard: {keep_out: {reef: [[20.5, -5], [30.5, -5], [30.5, 5], [20.5, 5]]}}"
    write_mission(tmp_path, "".join(f"{time},1,0\n" for time in range(41)), rest=guard)
    electroloc("solve", tmp_path, "--out", tmp_path / "results")
    page = report(tmp_path / "results")
    assert page.locator("#guard td").all_inner_texts() == ["eel", "reef", "29.0 s", "2.0 s", "9.0 s"]
    page.locator("#guard-times tr", has_text="certainly broken").locator("button, a").click()
    assert page.inner_text("#clock") == "21.0 s"
    before = picture(page)
    page.locator("#layers").get_by_label("Guard").click()
    assert picture(page) != before
