import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

CHECKOUT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def electroloc():
    def run(*arguments, status=0):
        command = [CHECKOUT / "target/debug/electroloc", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr

    return run


@pytest.fixture(scope="session")
def solved(electroloc, tmp_path_factory):
    """Simulates and solves a built-in scenario once, and gives the mission's and the results' folders."""
    done = {}

    def solve(scenario, seconds):
        if (scenario, seconds) not in done:
            folder = tmp_path_factory.mktemp(scenario)
            electroloc("simulate", scenario, "--duration", seconds, "--out", folder / "mission")
            electroloc("solve", folder / "mission", "--truth", folder / "mission/truth", "--out", folder / "results")
            done[scenario, seconds] = folder / "mission", folder / "results"
        return done[scenario, seconds]

    return solve


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        assert chromium, "Chromium is not installed: run `make test-report`"
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def report(browser):
    """Opens a folder's report with no network. A script error or a request for anything else fails the test."""
    context, faults = browser.new_context(offline=True, viewport={"width": 1400, "height": 860}), []

    def open_report(results):
        page, address = context.new_page(), (results / "report.html").as_uri()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        page.goto(address)
        return page

    yield open_report
    context.close()
    assert faults == []
