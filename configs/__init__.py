"""Hydra configs: the only place that lists studies, distributions, measures and engines."""
