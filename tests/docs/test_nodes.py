"""The reference of nodes agrees with their sources and launch files, so these tests need no ROS 2."""

import re

import pytest
from manual import ROOT, Text, electroloc, launch_arguments, spans

PAGE = Text.page("docs/reference/nodes.md")
SOURCES = {
    str(path.relative_to(ROOT / "nodes/src")): path.read_text().partition("#[cfg(test)]\nmod tests {")[0]
    for path in (ROOT / "nodes/src").rglob("*.rs")
}
# Where the parameters of each section of the page are declared. The first match counts.
HOMES = {
    "solver": r"bin/solver/",
    "map_publisher": r"bin/map_publisher/",
    "physics_sensors": r"bin/physics_sensors/",
    "player and simulator": r"bin/player/|bin/simulator|playback/",
    "odometry and electric_sense": r"",
}
SHARED = PAGE.sections()["Shared parameters"]
DECLARATION = re.compile(
    r'(?:parameters\s*\.(flag|number|positive|count|text|choice|names)\(|robot_frames\(parameters,)\s*"(\w+)",\s*([^,]+)'
)


def plain(value):
    """A default as the page would write it."""
    value = value.strip().strip('`"').replace("f64::NEG_INFINITY", "-inf").replace("f64::INFINITY", "inf")
    try:
        return float(value)
    except ValueError:
        return value or "empty"


def declared_in(source):
    """Each parameter that a source file declares, with its default."""
    for kind, name, default in DECLARATION.findall(source):
        if kind == "names":
            default = ""
        elif kind == "choice":
            default = re.search(rf'let {default[1:]} =\s*\[\s*\("(\w+)"', source)[1]
        elif default.startswith("defaults."):
            flag = name.replace("_", "-")
            default = re.search(rf"--{flag} .*\[default: (\d+)\]", electroloc("solve", "-h"))[1]
        yield name, plain(default)
    for names, default in re.findall(r"\[(.*)\]\.map\(\|name\| parameters\.number\(name, ([^,]+)", source):
        yield from ((plain(name), plain(default)) for name in names.split(","))


def listed_in(section):
    rows = section.rows("Parameter")
    return {pair for row in rows for pair in zip(spans(row[0]), map(plain, row[1].split(",")), strict=True)}


@pytest.mark.parametrize("title", HOMES)
def test_parameters_and_defaults_are_those_that_are_declared(title):
    own = [text for name, text in SOURCES.items() if title == next(t for t in HOMES if re.match(HOMES[t], name))]
    declared = {pair for source in own for pair in declared_in(source)}
    assert listed_in(PAGE.sections()[title]) == declared - listed_in(SHARED)


def test_shared_parameters_are_declared():
    assert listed_in(SHARED) <= {pair for source in SOURCES.values() for pair in declared_in(source)}


def test_topics_and_services_are_those_of_the_sources():
    everything = "\n".join(SOURCES.values())
    used = set(re.findall(r'\.(?:publisher|subscribe|serve)\(\s*"([^"]+)"', everything))
    used |= set(re.findall(r'\btopic\((?:[\w&.]+, )?"([^"]+)"\)', everything))
    used |= set(re.findall(r'const \w*TOPIC: &str = "(\w+)"', everything))
    used |= set(re.findall(r'(?:const \w+: &str = "|"\{\}/)(\w+)"', SOURCES["link/mod.rs"]))
    for defaults in re.findall(r"const DEFAULT_(?:LEAVES|BRANCHES): .* = (.*)", everything):
        used |= set(re.findall(r'"([^"]+)"', defaults))

    def bare(topic):
        return re.sub(r"^(ROBOT)?/|SENSOR$", "", topic)

    in_sentences = {"/clock", "/diagnostics", "mission_file"}
    assert in_sentences <= set(spans(PAGE.text))
    assert set(map(bare, PAGE.names("Topic") | in_sentences)) == set(map(bare, used))


def test_launch_files_have_the_arguments_that_are_listed():
    # harmonic.launch.xml is a part of gazebo.launch.xml.
    files = {path.name for path in ROOT.glob("launch/*.xml")} - {"harmonic.launch.xml"}
    assert PAGE.names("Launch file") == files
    for name, _, arguments in PAGE.rows("Launch file"):
        common = {"namespace", "config"} | (set() if name == "`robot.launch.xml`" else {"out", "rviz"})
        assert set(spans(arguments)) | common == set(launch_arguments(name.strip("`"))), name


def test_listed_diagnostic_values_are_in_the_sources():
    everything = "\n".join(SOURCES.values())
    values = {span for _, content in PAGE.rows("Status") for span in spans(content)} - {"check"}
    assert not {value for value in values if f'"{value}"' not in everything}
