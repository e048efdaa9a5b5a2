"""The geometry of pitched roofs and tilted planes. Angles are in radians."""

import sympy as sp
from sympy import Expr


def mean_height(wall_height: Expr, span: Expr, slope: Expr) -> Expr:
    """Volume per ground area under a ridge roof, whose slope is its rise over its run."""
    return wall_height + span / 4 * slope


def incidence_cosine(up: Expr, ahead: Expr, tilt: Expr) -> Expr:
    """For a unit vector to the sun with these parts: upwards, and the way that the plane faces."""
    return up * sp.cos(tilt) + ahead * sp.sin(tilt)
