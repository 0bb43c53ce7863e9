import numpy as np


def statistic(x, y):
    """Large when points far from the median in x are also far from it in y."""
    a, b = np.abs(x - np.median(x)), np.abs(y - np.median(y))
    a, b = a - a.mean(), b - b.mean()
    return abs(a @ b) / np.sqrt((a @ a) * (b @ b))


def sampler(n, rng, slope=0.5):
    """The spread of y grows with x."""
    x = rng.normal(size=n)
    return x, np.exp(slope * x) * rng.normal(size=n)
