"""Plots of results, with the objectives' names and the user's signs. Needs the ``plot`` extra.

Each function draws on the matplotlib axes ``ax``, or in a new figure, and returns the axes.
"""

from moframe.plots._algorithms import cells, gdea_frontiers
from moframe.plots._fronts import front, parallel_coordinates
from moframe.plots._runs import attainment, convergence

__all__ = ["attainment", "cells", "convergence", "front", "gdea_frontiers", "parallel_coordinates"]
