"""Reads the manual's Markdown, and runs the command that it describes."""

import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("ELECTROLOC", ROOT / "target/debug/electroloc")).resolve()
FENCE = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)


def electroloc(*arguments, cwd=None, status=0):
    """Runs the command, insists on its exit status, and returns all that it printed."""
    words = list(map(str, arguments))
    done = subprocess.run([BINARY, *words], cwd=cwd, capture_output=True, text=True, timeout=300)
    assert status in (None, done.returncode), f"electroloc {shlex.join(words)}: {done.returncode}\n{done.stderr}"
    return done.stdout + done.stderr


def spans(text):
    """The code spans of some Markdown."""
    return re.findall(r"`([^`\n]+)`", text)


def words(text):
    """The identifiers inside the code spans of some Markdown."""
    return {word for span in spans(text) for word in re.findall(r"\w+", span)}


def launch_arguments(name):
    """Each argument that a launch file declares, and whether it must be given."""
    declared = ElementTree.parse(ROOT / "launch" / name).getroot().findall("arg")
    return {argument.get("name"): argument.get("default") is None for argument in declared}


@dataclass(frozen=True)
class Text:
    """A page, or one section of it."""

    name: str
    text: str

    @staticmethod
    def page(name):
        return Text(str(name), (ROOT / name).read_text())

    def __str__(self):
        return self.name

    @property
    def prose(self):
        return FENCE.sub("", self.text)

    def blocks(self):
        """Each fenced block as its language, the file that it is of (if it says so), and its text."""
        return [(*info.partition(" ")[::2], body) for info, body in FENCE.findall(self.text)]

    def sections(self):
        parts = re.split(r"^## (.*)\n", self.text, flags=re.MULTILINE)[1:]
        return {title: Text(title, body) for title, body in zip(parts[::2], parts[1::2], strict=True)}

    def anchors(self):
        titles = re.findall(r"^#+ (.*)", self.prose, re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}

    def links(self):
        return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", self.prose))

    def rows(self, heading):
        """The rows of the tables whose first column has this heading."""
        rows = []
        for table in re.findall(r"(?:^\|.*\n)+", self.prose, re.MULTILINE):
            cells = [[cell.strip() for cell in line[1:-1].split("|")] for line in table.splitlines()]
            if cells[0][0] == heading:
                rows += cells[2:]
        return rows

    def names(self, heading):
        """The code spans in the first column of those tables."""
        return {span for row in self.rows(heading) for span in spans(row[0])}


PAGES = [Text.page(path.relative_to(ROOT)) for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])]
