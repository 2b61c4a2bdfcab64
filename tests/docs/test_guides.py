"""The offline commands of the README, the start pages and the guides run as they are printed.

Each page is followed from top to bottom, in a folder of its own:

- A block that opens with "```yaml NAME" is saved as that file.
- One that opens with "```diff NAME" edits it: a line with "-" gives the start of the line to replace.
- Each `electroloc` line of a "```sh" block is run. It must exit with 0, or as its comment says.
"""

import re
import shlex

import pytest
import yaml
from manual import PAGES, ROOT, electroloc

# `make test-python` runs the examples of the Python guide.
FOLLOWED = [page for page in PAGES if re.match(r"README|docs/(start|guides)/(?!python)", page.name)]
# These lines need ROS 2 or a build. test_links.py checks the names in them.
NOT_RUN = {"make", "ros2"}


@pytest.fixture(scope="module")
def my_log(tmp_path_factory):
    """Stands for the reader's own log: the tables of a short dive, with no mission file and no truth."""
    folder = tmp_path_factory.mktemp("log")
    scenario = yaml.safe_load(electroloc("simulate", "dive", "--print"))
    del scenario["transponders"], scenario["explorers"][0]["detections"], scenario["explorers"][0]["odometry"]["offset"]
    (folder / "scenario.yaml").write_text(yaml.safe_dump(scenario))
    electroloc("simulate", "scenario.yaml", "--duration", 300, "--out", "simulated", cwd=folder)
    (folder / "my_log").mkdir()
    for table in folder.glob("simulated/*.csv"):
        table.rename(folder / "my_log" / table.name)
    return folder / "my_log"


def edit(path, diff):
    lines, changes = path.read_text().splitlines(), diff.splitlines()
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        found = [number for number, line in enumerate(lines) if line.startswith(old.removeprefix("-"))]
        assert len(found) == 1, f"{path.name} has {len(found)} lines like {old}"
        lines[found[0]] = new.removeprefix("+")
    path.write_text("\n".join(lines) + "\n")


def run(line, folder):
    program, *arguments = shlex.split(line, comments=True)
    if program in NOT_RUN:
        return
    assert program == "electroloc", f"this test cannot run: {line}"
    if arguments[-2:-1] == [">"]:
        (folder / arguments[-1]).write_text(electroloc(*arguments[:-2], cwd=folder))
        return
    status = re.search(r"# exits with status (\d)", line)
    printed = electroloc(*arguments, cwd=folder, status=int(status[1]) if status else 0)
    if "--truth" in arguments:
        assert "stayed inside" in printed, printed


@pytest.mark.parametrize("page", FOLLOWED, ids=str)
def test_a_page_can_be_followed(page, my_log, tmp_path):
    (tmp_path / "config").symlink_to(ROOT / "config")
    (tmp_path / "my_log").symlink_to(my_log)
    for language, name, body in page.blocks():
        if language == "sh":
            for line in body.splitlines():
                run(line, tmp_path)
        elif language == "diff":
            edit(tmp_path / name, body)
        elif name:
            (tmp_path / name).write_text(body)
        elif language == "yaml":
            yaml.safe_load(body)
