"""Models that several tests use."""

import itertools
import random

import pytest

import arcwise as aw


@pytest.fixture
def model():
    return aw.Model()


@pytest.fixture
def endless():
    """A model whose first solution comes at once, and whose proof takes far longer than any test."""
    model, rng = aw.Model(), random.Random(0)
    x = model.int_vars(60, 0, 7, "x")
    for pair in itertools.combinations(x, 2):
        model.add_costs(pair, [rng.randint(0, 9) for _ in range(64)])
    return model


@pytest.fixture
def queens():
    """Six queens, with four solutions."""
    model = aw.Model()
    row = model.int_vars(6, 0, 5, "row")
    for i, j in itertools.combinations(range(6), 2):
        model.add((row[i] != row[j]) & (abs(row[i] - row[j]) != j - i))
    return model
