"""Distributions of pairs. ``configs/distribution`` names them and gives their parameters."""

from distributions.base import Distribution

__all__ = ["Distribution"]
