"""The tables of keys agree with what the command accepts.

The command answers an unknown key with the list of those that it takes at that place. So each place
of a file that uses every mapping is given such a key in turn.
"""

import copy
import functools
import re
import tempfile
from pathlib import Path

import pytest
import yaml
from manual import Text, electroloc, words

STRANGER = "qqqqqqqqqqqq"
HERE = Path(__file__).parent
# The command that reads each kind of file, and the page that describes it.
FORMATS = {
    "mission": (["check"], "docs/reference/mission-file.md"),
    "scenario": (["simulate", "--out", "unused"], "docs/reference/scenario-file.md"),
    "problem": (["filter"], "docs/guides/constraints.md"),
    "survey": (["survey"], "docs/guides/constraints.md"),
    "plan": (["plan"], "docs/guides/constraints.md"),
}
# The heading of each table, with the kind of file and the place that it describes.
TABLES = {
    "Mission key": ("mission", ""),
    "Explorer key": ("mission", "explorers.a"),
    "Odometry key": ("mission", "explorers.a.odometry"),
    "Fix key": ("mission", "explorers.a.fixes.gps"),
    "Detection key": ("mission", "explorers.a.detections"),
    "Landmark key": ("mission", "landmarks"),
    "Electric key": ("mission", "electric"),
    "Beacon key": ("mission", "beacons.b"),
    "Guard key": ("mission", "guard"),
    "Scenario key": ("scenario", ""),
    "Team key": ("scenario", "explorers"),
    "Constraint": ("problem", "constraints"),
    "Survey key": ("survey", ""),
    "Plan key": ("plan", ""),
}
STREAMS = {"Odometry key", "Fix key", "Detection key", "Beacon key"}
# The keys of these mappings are names that the user chooses.
NAMED = {"explorers", "beacons", "fixes", "samples", "except", "keep_in", "variables", "columns"}


def mappings(tree, place=()):
    if isinstance(tree, dict):
        yield place
    children = tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else []
    for key, child in children:
        yield from mappings(child, (*place, key))


@functools.cache
def accepted(kind):
    """The keys that the command takes at each place. Mappings of names, such as `explorers`, have none."""
    example, found = yaml.safe_load((HERE / "every_key.yaml").read_text())[kind], {}
    with tempfile.TemporaryDirectory() as folder:
        for place in mappings(example):
            tree = copy.deepcopy(example)
            functools.reduce(lambda node, key: node[key], place, tree)[STRANGER] = 1
            Path(folder, "file.yaml").write_text(yaml.safe_dump(tree, sort_keys=False))
            answer = electroloc(*FORMATS[kind][0], "file.yaml", cwd=folder, status=None)
            if keys := re.search(rf"`{STRANGER}`; the keys here are (.*)", answer):
                # The items of a list count as one place.
                name = ".".join(key for key in place if isinstance(key, str))
                found.setdefault(name, set()).update(keys[1].split(", "))
            else:
                assert place and place[-1] in NAMED, f"{place} does not list its keys: {answer}"
    return found


@pytest.mark.parametrize("heading", TABLES)
def test_a_table_has_the_keys_of_its_place(heading):
    kind, place = TABLES[heading]
    page = Text.page(FORMATS[kind][1])
    listed = page.names(heading) | (page.names("Stream key") if heading in STREAMS else set())
    assert listed | {"version"} == accepted(kind)[place] | {"version"}


@pytest.mark.parametrize("kind", FORMATS)
def test_every_nested_key_is_described(kind):
    described = words(Text.page(FORMATS[kind][1]).text)
    if kind == "mission":
        described |= set(re.findall(r"(\w+):", Text.page("docs/reference/inputs.md").blocks()[0][2]))
    else:
        # The other files borrow from the mission's keys.
        described |= set().union(*accepted("mission").values())
    assert not {place: keys - described for place, keys in accepted(kind).items() if keys - described}
