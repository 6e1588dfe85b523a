"""The tuner's search."""

import math

import pytest

from restore.study.tasks.search import search

WIDE = {"low": 1e-3, "high": 1e3}


def test_the_search_finds_a_minimum_within_its_budget():
    tried = []

    def loss(point):
        tried.append(point)
        return math.log(point["a"] / 42) ** 2 + (point["b"] - 2) ** 2

    best, at_edge = search(loss, {"a": WIDE, "b": [1, 2, 3, 4]}, 30)
    assert (best["a"], best["b"], at_edge) == (pytest.approx(42, rel=0.06), 2, [])
    assert len(tried) <= 30


def test_the_search_keeps_an_integer_whole():
    tried = []
    best, _ = search(
        lambda point: tried.append(point["n"]) or abs(point["n"] - 63.2), {"n": {"low": 2, "high": 500}}, 30, ["n"]
    )
    assert {type(n) for n in tried} == {int}
    assert abs(best["n"] - 63) <= 2


def test_the_search_flags_an_optimum_at_the_edge():
    assert search(lambda point: -point["a"], {"a": WIDE}, 10) == ({"a": 1000}, ["a"])


def test_a_small_grid_is_tried_whole_and_divergence_is_avoided():
    losses = {1: 0, 2: math.inf, 3: 1, 4: 2, 5: 3}
    assert search(lambda point: losses[point["a"]], {"a": [1, 2, 3, 4, 5]}, 5)[0] == {"a": 1}
