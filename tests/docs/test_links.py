"""Whatever the manual points at exists: pages, anchors, images, launch files and make targets."""

import re
import shlex
import subprocess

import pytest
from manual import PAGES, ROOT, Text, launch_arguments, spans


def command_lines(page):
    """The words of each command that a page shows, in a block or in a sentence."""
    lines = [line for language, _, body in page.blocks() if language == "sh" for line in body.splitlines()]
    lines += [span for span in spans(page.prose) if span.startswith(("make ", "ros2 launch "))]
    return [words for line in lines if (words := shlex.split(line, comments=True))]


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_every_link_anchor_and_image_resolves(page):
    broken = []
    for link in page.links():
        if re.match(r"[a-z]+://", link):
            continue
        path, _, anchor = link.partition("#")
        target = (ROOT / page.name).parent / path if path else ROOT / page.name
        if not target.exists() or (anchor and anchor not in Text.page(target).anchors()):
            broken.append(link)
    assert not broken


def test_the_readme_lists_every_page():
    listed = {link.partition("#")[0] for link in Text.page("README.md").links()}
    assert not {page.name for page in PAGES} - listed - {"README.md"}


def test_every_image_is_shown():
    shown = {((ROOT / page.name).parent / link).resolve() for page in PAGES for link in page.links()}
    assert not set((ROOT / "docs/images").iterdir()) - shown


def test_pages_that_the_sources_name_exist():
    folders = ["config", "crates", "launch", "msgs", "nodes", "tools"]
    search = ["grep", "-rhoIE", r"\bdocs/[a-z/-]+\.md", *folders]
    named = subprocess.run(search, cwd=ROOT, capture_output=True, text=True).stdout.split()
    assert named and not [name for name in named if not (ROOT / name).exists()]


def test_make_lines_name_real_targets_and_variables():
    makefiles = "\n".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("tools/make/*.mk")])
    known = {*re.findall(r"^([a-z-]+):", makefiles, re.MULTILINE), *re.findall(r"\$\(([A-Z_]+)\)", makefiles)}
    used = [
        (page.name, word.partition("=")[0])
        for page in PAGES
        for program, *rest in command_lines(page)
        if program == "make"
        for word in rest
    ]
    assert used and not [(page, name) for page, name in used if name not in known]


def test_launch_lines_name_real_files_and_arguments():
    lines = [words[2:] for page in PAGES for words in command_lines(page) if words[:2] == ["ros2", "launch"]]
    assert lines
    for package, name, *settings in filter(None, lines):
        declared, given = launch_arguments(name), {setting.partition(":=")[0] for setting in settings}
        assert package == "electroloc"
        assert {argument for argument, is_needed in declared.items() if is_needed} <= given <= set(declared), name
