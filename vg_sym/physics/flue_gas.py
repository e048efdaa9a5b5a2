"""Burning one m³ of Groningen gas, and cooling its flue gas. de Zwart (1996), section 4.4.4."""

from sympy import Expr

from vg_sym.physics.constants import LATENT_HEAT, ROOM_TEMPERATURE, STANDARD_PRESSURE
from vg_sym.physics.psychrometrics import mixing_ratio, saturation_pressure
from vg_sym.symbolic import Constant, clip, greatest, least

HEATING_VALUE = Constant(35.16e6, "J/m³", "H_gas")  # the upper one
CO2_PER_GAS = Constant(1.76, "kg/m³", "mu_CO2")
_KILOGRAMS = Constant(1, "kg/m³")
_ALL_VAPOUR = Constant(90, "°C")  # far above any dew point of flue gas, and below boiling


def recovered_heat(exhaust: Expr, air_factor: Expr, outlet: Expr) -> Expr:
    """J/m³ that a condenser gains from J/m³ of exhaust heat, cooling it to °C. Eqs. 4.9-4.19."""
    mass = (0.83 + 11 * air_factor) * _KILOGRAMS
    water = (1.35 + 0.08 * air_factor) * _KILOGRAMS
    nitrogen, oxygen = 8.2 * air_factor * _KILOGRAMS, 2.5 * (air_factor - 1) * _KILOGRAMS
    heat = 2000 * water + 1070 * nitrogen + 820 * CO2_PER_GAS + 920 * oxygen
    specific_heat = Constant(1, "J/kg/K") * heat / (water + nitrogen + CO2_PER_GAS + oxygen)

    sensible = exhaust - LATENT_HEAT * water - mass * specific_heat * (outlet - ROOM_TEMPERATURE)
    saturated = mixing_ratio(saturation_pressure(least(outlet, _ALL_VAPOUR)), STANDARD_PRESSURE)
    condensate = greatest(water - (mass - water) * saturated, 0)
    return clip(greatest(sensible, 0) + LATENT_HEAT * condensate, 0, exhaust)
