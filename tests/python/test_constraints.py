"""`among` and `nvector` on arrays."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import command

import electroloc

pytestmark = pytest.mark.filterwarnings("ignore::electroloc.ContradictionWarning")


def filtered(boxes, constraints, *flags):
    variables = {f"v{row}": box for row, box in enumerate(boxes.tolist())}
    Path("p.yaml").write_text(json.dumps({"version": 1, "variables": variables, "constraints": constraints}))
    return json.loads(command("filter", "p.yaml", *flags).stdout)


def assert_same(found, expected):
    assert found.empty == expected["empty"]
    if found.empty:
        assert np.isnan(found.boxes).all()
    else:
        assert found.boxes.tolist() == list(expected["domains"].values())


def boxes_around(points, random, reach):
    return np.stack([points - reach * random.random(points.shape), points + reach * random.random(points.shape)], -1)


@pytest.mark.parametrize("method", ["shortest-paths", "linear-program", "propagation", "separate"])
def test_among_is_the_filters(method):
    random, outcomes = np.random.default_rng(1), set()
    for _ in range(12):
        boxes, regions = (boxes_around(random.random((count, 2)) * 3, random, 2) for count in (4, 3))
        least, scopes = random.integers(0, 3, 3), [None, [0, 2], [3, 1, 2]]
        found = electroloc.among(boxes, regions, at_least=least, at_most=2, scopes=scopes, method=method)
        constraints = [
            {"among": [f"v{row}" for row in scope or range(4)], "in": region, "count": [low, 2]}
            for scope, region, low in zip(scopes, regions.tolist(), least.tolist(), strict=True)
        ]
        assert_same(found, filtered(boxes, constraints, "--among", method))
        outcomes.add("empty" if found.empty else (found.boxes == boxes).all())
    assert {"empty", False} <= outcomes


@pytest.mark.parametrize("method", ["exact", "graph", "per-axis"])
def test_nvector_is_the_filters_and_keeps_planted_points(method):
    random, sites = np.random.default_rng(2), np.array([[0, 0], [3, 0.5], [1, 4.0]])
    for _ in range(8):
        seen = random.integers(0, 3, 9)
        boxes = boxes_around(sites[seen], random, 1.5)
        found = electroloc.nvector(boxes, at_most=3, min_separation=3, method=method)
        constraint = {"distinct": [f"v{row}" for row in range(9)], "at_most": 3, "min_separation": 3}
        assert_same(found, filtered(boxes, [constraint], "--distinct", method))
        assert ((found.boxes[..., 0] <= sites[seen]) & (sites[seen] <= found.boxes[..., 1])).all()
        assert (seen[found.classes] == seen).all() and len(set(seen[found.kernels])) == len(found.kernels) > 0


def test_a_separation_allows_for_decimals():
    assert not electroloc.nvector([[[0.1, 0.1]], [[0.3, 0.3]]], min_separation=0.2).empty


def test_a_large_or_unlimited_problem_gives_the_same_from_a_child_process():
    boxes = np.tile([[[0, 1]], [[5, 6]], [[0.5, 3]]], (4000, 1, 1))
    for found in (electroloc.nvector(boxes, at_most=2), electroloc.nvector(boxes[:3], at_most=2, budget=math.inf)):
        assert found.tight and found.boxes[-3:].tolist() == [[[0.5, 1]], [[5, 6]], [[0.5, 1]]]
    with pytest.raises(electroloc.InputError, match="^method: `best` is not one of exact"):
        electroloc.nvector(boxes, at_most=2, method="best")


def test_infinite_ends_any_layout_and_no_boxes():
    boxes = np.asfortranarray([[[-np.inf, np.inf], [0, 9]], [[20, 30], [0, 9]]], dtype=np.float32)
    assert electroloc.among(boxes, [[1, 2], [3, np.inf]], at_least=1).boxes[0].tolist() == [[1, 2], [3, 9]]
    assert boxes[0, 0, 0] == -np.inf
    assert electroloc.nvector(np.empty((0, 2, 2)), at_most=1).boxes.shape == (0, 2, 2)
    assert electroloc.among(boxes, np.empty((0, 2, 2))).boxes.tolist() == boxes.tolist()


def test_no_solution_is_a_result_with_a_warning():
    with pytest.warns(electroloc.ContradictionWarning, match="need more than 1 distinct"):
        found = electroloc.nvector([[[0, 1]], [[2, 3]]], at_most=1)
    assert found.empty and len(found.classes) == 0


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"boxes": [[0, 1]]}, "boxes: expected the shape"),
        ({"boxes": [[[0, 1]], [[0]]]}, "boxes: its rows differ"),
        ({"boxes": [[["0", "1"]]]}, "boxes: expected real numbers"),
        ({"boxes": [[[0, 1]], [[2, 1]]]}, "boxes, row 1: this box is empty"),
        ({"boxes": [[[np.inf, np.inf]]]}, "boxes, row 0: this box is empty"),
        ({"boxes": [[[0, np.nan]]]}, "boxes, row 0: this box has an end that is NaN"),
        ({"boxes": [[[0, 1e200]]]}, "boxes, row 0: this box has an end that is too large"),
        ({"boxes": [[[0, 2**53 + 1]]]}, "boxes: some of its ends are not exactly float64"),
        ({"boxes": [[[0, 2**53 + 1]], [[0.5, 1]]]}, "boxes: some of its ends are not exactly float64"),
        ({"boxes": [[[0.5, np.int64(2**53 + 1)]]]}, "boxes: some of its ends are not exactly float64"),
        ({"boxes": [np.array([[0, 2**53 + 1]]), np.ones((1, 2))]}, "boxes: some of its ends are not exactly float64"),
        ({"regions": pd.DataFrame({"low": [0.5], "high": [2**53 + 1]})}, "regions: some of its ends are not exactly"),
        ({"boxes": list(np.ma.masked_equal([[[0, 1]], [[2, 3]]], 3))}, "boxes: expected real numbers, found a masked"),
        ({"regions": [np.ma.masked_equal([0, 1], 1)]}, "regions: expected real numbers, found a masked"),
        ({"at_least": [np.ma.masked]}, "at_least: expected real numbers, found a masked"),
        ({"regions": [[0, 1], [0, 1]]}, "regions: they have 2 axes"),
        ({"at_least": -1}, "at_least: expected a whole number"),
        ({"at_most": 1.5}, "at_most: expected a whole number"),
        ({"at_most": np.nan}, "at_most: expected a whole number"),
        ({"at_least": [1, 2]}, "at_least: expected one count"),
        ({"at_least": 2, "at_most": 1}, "at_least: it must be finite"),
        ({"scopes": [[1]]}, "scopes, row 0: expected a list of different indices"),
        ({"scopes": [[0, 0]]}, "scopes, row 0: expected a list of different indices"),
        ({"scopes": []}, "scopes: expected one for each"),
        ({"method": "best"}, "method: `best` is not one of"),
        ({"budget": "all"}, "budget: expected a whole number"),
    ],
)
def test_among_refuses_what_makes_no_sense(arguments, expected):
    with pytest.raises(electroloc.InputError, match=f"^{expected}"):
        electroloc.among(**{"boxes": [[[0, 1]]], "regions": [[0, 1]], **arguments})


@pytest.mark.parametrize("limits", [{}, {"at_most": -1}, *({"min_separation": one} for one in (0, np.nan, 10**400))])
def test_nvector_refuses_limits_that_make_no_sense(limits):
    with pytest.raises(electroloc.InputError, match="at_most|min_separation"):
        electroloc.nvector([[[0, 1]]], **limits)
