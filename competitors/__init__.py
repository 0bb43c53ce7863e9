"""Dependence measures behind one interface. ``configs/measure`` names them."""

from competitors.measure import Measure

__all__ = ["Measure"]
