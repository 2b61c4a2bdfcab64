import os

import pytest
from support import command

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    """Simulates and solves a scenario once with the native command, and gives the mission's and results' folders."""
    done = {}

    def solve(scenario, seconds):
        if (scenario, seconds) not in done:
            folder = tmp_path_factory.mktemp(scenario)
            command("simulate", scenario, "--duration", seconds, "--out", folder / "mission")
            command("solve", folder / "mission", "--out", folder / "results")
            done[scenario, seconds] = folder / "mission", folder / "results"
        return done[scenario, seconds]

    return solve


@pytest.fixture(scope="session")
def dive(solved):
    return solved("dive", 200)
