"""The reference of results agrees with the files that real runs write."""

import json
import re

import pytest
import yaml
from manual import Text, electroloc, spans

PAGE = Text.page("docs/reference/results.md")
BOX = {f"{axis}_{end}" for axis in "xyz" for end in ("min", "max")}
DEGREES = {"lat", "lon", "lat_min", "lat_max", "lon_min", "lon_max"}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Result folders that between them have every file and every key."""
    folder = tmp_path_factory.mktemp("runs")
    electroloc("simulate", "wreck", "--duration", 30, "--out", "wreck", cwd=folder)
    electroloc("solve", "wreck", "--out", "mapped", cwd=folder)

    scenario = yaml.safe_load(electroloc("simulate", "dive", "--print"))
    scenario["explorers"][0]["samples"]["camera"] = {"rate": 1}
    scenario["landmarks"] = {"layout": {"at": [{"x": -100, "y": 9}]}, "survey_error": 0.1}
    (folder / "scenario.yaml").write_text(yaml.safe_dump(scenario))
    electroloc("simulate", "scenario.yaml", "--duration", 20, "--out", "dive", cwd=folder)
    mission = folder / "dive/mission.yaml"
    mission.write_text(mission.read_text() + "guard: {depth: {max: 90}}  # guess: deep enough\n")
    electroloc("solve", "dive", "--out", "dived", cwd=folder)

    mission.write_text(mission.read_text().replace("error: 2.5", "error: 1"))
    electroloc("solve", "dive", "--out", "broken", cwd=folder, status=3)
    return [folder / name for name in ("mapped", "dived", "broken")]


def general(path):
    return re.sub(r"^(auv|eel\d+)", "NAME", path.name).replace("camera", "SAMPLES")


def keys_within(value):
    if isinstance(value, list):
        return {key for item in value for key in keys_within(item)}
    if isinstance(value, dict):
        # An explorer's constants are named as in the mission file.
        return set(value) | keys_within([item for key, item in value.items() if key != "unknown"])
    return set()


def test_the_files_are_those_that_are_written(runs):
    assert PAGE.names("File") == {general(path) for run in runs for path in run.iterdir()}


def test_the_columns_are_those_that_are_written(runs):
    written, listed = {}, {}
    for table in (table for run in runs for table in run.glob("*.csv")):
        written.setdefault(general(table), set()).update(table.read_text().partition("\n")[0].split(","))
    for files, content in PAGE.rows("File"):
        for name in filter(lambda name: name.endswith(".csv"), spans(files)):
            listed[name] = set(spans(content)) | (BOX if "a box" in content else set())
    # `id` is the simulated table's own column.
    listed["NAME_SAMPLES.csv"] |= listed["NAME.csv"] | {"id"}
    for name in ("NAME.csv", "NAME_detections.csv", "landmarks.csv", "NAME_SAMPLES.csv"):
        listed[name] |= DEGREES
    assert listed == written
    assert set(spans(PAGE.text)) >= BOX | DEGREES


def test_the_summary_has_the_keys_that_are_listed(runs):
    summaries = [json.loads((run / "summary.json").read_text()) for run in runs]
    assert PAGE.names("Summary key") == {key for summary in summaries for key in summary}
    for keys, meaning in PAGE.rows("Summary key"):
        written = keys_within([summary.get(key) for summary in summaries for key in spans(keys)])
        assert {span for span in spans(meaning) if not span.startswith("--")} == written, keys


def test_the_geojson_has_the_kinds_and_properties_that_are_listed(runs):
    features = [feature["properties"] for feature in json.loads((runs[1] / "results.geojson").read_text())["features"]]
    written = {name for properties in features for name in (*properties, properties["kind"])}
    assert set(spans(next(line for line in PAGE.text.splitlines() if "GeoJSON" in line))) == written
