"""Fits the logistic regression by cost-sensitive learning."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from ..corpus import Signal
from .examples import PROBABILITIES, Examples

Numbers = NDArray[np.float64]
# Gives each frame's cost, and its slope, from the log odds.
Loss = Callable[[Numbers], tuple[Numbers, Numbers]]

# A decibel of added error, or of music lost with it, costs this many times what a decibel of noise removed is worth.
HARM_WEIGHT = 3
WEIGHT_DECAY = 1e-5
# A frame is counted as harmed if its error rises by this much.
HARMED_DB = 10


def interpolated(table: Signal, probability: Numbers) -> tuple[Numbers, Numbers]:
    """Each row's value at its own probability, and the slope there."""
    step = np.clip(np.searchsorted(PROBABILITIES, probability) - 1, 0, len(PROBABILITIES) - 2)
    rows = np.arange(len(table))
    slope = (table[rows, step + 1] - table[rows, step]) / np.diff(PROBABILITIES)[step]
    return table[rows, step] + slope * (probability - PROBABILITIES[step]), slope


def costs_of(examples: Examples) -> Signal:
    return np.where(examples.errors > 0, HARM_WEIGHT * (examples.errors + examples.losses), examples.errors)


def fit(examples: Examples) -> Numbers:
    """The weights minimise the cost itself, because the log loss would leave much noise half removed."""
    costs = costs_of(examples)
    scales = np.maximum(examples.features.std(axis=0, dtype=float), 1)
    features = examples.features / scales

    def log_loss(log_odds: Numbers) -> tuple[Numbers, Numbers]:
        importance, helps = np.abs(costs[:, -1]), costs[:, -1] < 0
        values = np.logaddexp(0, np.where(helps, -log_odds, log_odds))
        return importance * values, importance * (expit(log_odds) - helps)

    def cost(log_odds: Numbers) -> tuple[Numbers, Numbers]:
        probability = expit(log_odds)
        value, slope = interpolated(costs, probability)
        return value, slope * probability * (1 - probability)

    def objective(weights: Numbers, loss: Loss) -> tuple[float, Numbers]:
        values, slopes = loss(features @ weights)
        gradient = features.T @ slopes / len(features) + 2 * WEIGHT_DECAY * weights
        return float(values.mean() + WEIGHT_DECAY * weights @ weights), gradient

    # The cost is not convex, so the search starts from the minimum of the log loss, which is.
    weights = np.zeros(len(scales))
    for loss in (log_loss, cost):
        weights = minimize(objective, weights, args=(loss,), jac=True, method="BFGS").x
    return np.asarray(weights / scales)


def report(examples: Examples, weights: Numbers) -> str:
    probability = expit(examples.features @ weights)
    cost, errors = (interpolated(table, probability)[0] for table in (costs_of(examples), examples.errors))
    has_music = examples.has_music > 0
    return (
        f"cost {cost.mean():.2f}, gain under music {-errors[has_music].mean():.1f} dB, "
        f"cut in rests {-errors[~has_music].mean():.1f} dB, {np.mean(errors > HARMED_DB):.2%} of frames harmed"
    )
