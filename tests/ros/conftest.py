import pytest
import yaml
from harness import PREFIX, Graph, electroloc


@pytest.fixture
def graph(tmp_path):
    graph = Graph(tmp_path)
    yield graph
    graph.close()


@pytest.fixture
def simulated(tmp_path):
    """Simulates the start of a scenario, and returns the mission's folder."""

    def simulate(name, duration, *options):
        scenario = yaml.safe_load((PREFIX / f"share/electroloc/config/scenarios/{name}.yaml").read_text())
        (tmp_path / "scenario.yaml").write_text(yaml.safe_dump({**scenario, "duration": duration}, sort_keys=False))
        electroloc("simulate", tmp_path / "scenario.yaml", "--out", tmp_path / name, *options)
        return tmp_path / name

    return simulate
