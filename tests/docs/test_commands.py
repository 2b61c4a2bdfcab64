"""The reference of commands agrees with `--help`."""

import re

import pytest
from manual import PAGES, Text, electroloc, spans

SECTIONS = Text.page("docs/reference/commands.md").sections()
FLAG = r"(?<![\w-])--?[a-z][a-z-]*"


def commands(*parent):
    listed = re.search(r"^Commands:\n((?:  .*\n)+)", electroloc(*parent, "--help"), re.MULTILINE)
    if not listed:
        return {" ".join(parent)}
    names = {line.split()[0] for line in listed[1].splitlines()} - {"help"}
    return {command for name in names for command in commands(*parent, name)}


def options(command):
    """Each flag of a command, with its help."""
    entries = re.split(r"^ {2,6}(?=-[a-z-])", electroloc(*command.split(), "--help"), flags=re.MULTILINE)[1:]
    found = {flag: entry for entry in entries for flag in re.match(r"(-\w)?(?:, )?(--[a-z-]+)", entry).groups()}
    return {flag: entry for flag, entry in found.items() if flag not in (None, "-h", "--help")}


def test_each_command_has_a_section():
    assert set(SECTIONS) == commands()


@pytest.mark.parametrize("command", SECTIONS)
def test_a_section_has_the_flags_of_its_command(command):
    assert set(re.findall(FLAG, " ".join(spans(SECTIONS[command].text)))) == set(options(command))


@pytest.mark.parametrize("command", SECTIONS)
def test_a_section_has_the_defaults_and_choices_of_its_flags(command):
    text, declared = SECTIONS[command].text, options(command)
    for flag, default in re.findall(r"`(--[a-z-]+) [A-Z]+` \((\S+)\)", text):
        assert f"[default: {default}]" in declared[flag]
    for flag, entry in declared.items():
        line = next(line for line in text.splitlines() if f"`{flag}" in line)
        assert set(re.findall(r"^ +- ([a-z-]+):", entry, re.MULTILINE)) <= set(spans(line)), flag


def test_flags_in_the_other_pages_exist():
    # These belong to the launch runner.
    known = {flag for command in SECTIONS for flag in options(command)} | {"--show-args"}
    used = [(page.name, span.split()[0]) for page in PAGES for span in spans(page.prose) if span.startswith("--")]
    assert used and not [(page, flag) for page, flag in used if flag not in known]
