"""The indoor air: its heat, water vapour and CO2."""

from dataclasses import dataclass

from sympy import Expr

from vg_sym.components.boundaries import FOG
from vg_sym.components.outdoors import Outdoors
from vg_sym.physics import psychrometrics
from vg_sym.physics.constants import HOLST, KILOGRAMS_PER_GRAM, LATENT_HEAT, PERCENT
from vg_sym.physics.smooth import positive_part
from vg_sym.symbolic import (
    CO2,
    ENERGY,
    WATER,
    Boundary,
    Component,
    Constant,
    Model,
    Settings,
    Store,
    number,
)

CO2_DENSITY = Constant(1.829e-6, "kg/m³/ppm", "rho_CO2")  # at 20 °C; Holst (2023), "CO2 budget"
_FOG_ONSET = 0.99
_FOG_TIME = Constant(5, "s")


class AirSettings(Settings):
    density: float = number(1.19, "kg/m³", "Density of air", (0.5, 1.6), HOLST.eq(11))
    specific_heat: float = number(1020, "J/kg/K", "Specific heat", (900, 1200), HOLST.eq(11))
    initial_temperature: float = number(
        20, "°C", "Temperature of all parts when the run-in starts", (-40, 60)
    )
    initial_relative_humidity: float = number(70, "%", "Humidity at that time", (1, 100))


@dataclass(frozen=True)
class Air:
    temperature: Expr
    humidity: Expr
    relative_humidity: Expr
    deficit: Expr
    co2: Expr
    heat_per_volume: Expr
    heat: Store
    latent_heat: Store
    vapour: Store
    carbon: Store

    def add_vapour(
        self,
        part: Component,
        name: str,
        rate: Expr,
        water: Boundary,
        heat: Store | Boundary,
        source: str = "",
    ) -> Expr:
        """Vapour in kg/m²/s enters from `water`, and takes its latent heat from `heat`."""
        part.flow(f"{name}_heat", heat, self.latent_heat, LATENT_HEAT * rate, source)
        return part.flow(name, water, self.vapour, rate, source)

    def remove_vapour(
        self,
        part: Component,
        name: str,
        rate: Expr,
        water: Boundary,
        heat: Store | Boundary,
        source: str = "",
    ) -> Expr:
        """Vapour in kg/m²/s leaves to `water`, and gives its latent heat to `heat`."""
        part.flow(f"{name}_heat", self.latent_heat, heat, LATENT_HEAT * rate, source)
        return part.flow(name, self.vapour, water, rate, source)


def add_air(model: Model, settings: AirSettings, height: Expr, outdoors: Outdoors) -> Air:
    part = model.component("air", settings)
    heat_per_volume = part.density * part.specific_heat
    capacity = part.define(
        "heat_capacity", heat_per_volume * height, "J/K/m²", "Heat capacity", HOLST.eq(11)
    )
    heat = part.heat_store(capacity, part.initial_temperature)
    temperature = heat.level

    initial_share = part.initial_relative_humidity / PERCENT
    initial_humidity = initial_share * psychrometrics.saturation_humidity(temperature)
    humidity = part.state("humidity", "g/m³", "Absolute humidity", initial_humidity)
    vapour = part.store(WATER, humidity, KILOGRAMS_PER_GRAM * height)
    latent_heat = part.ledger("latent_heat", ENERGY, humidity, LATENT_HEAT * vapour.capacity)
    co2 = part.state("co2", "ppm", "CO2 concentration", outdoors.co2)
    carbon = part.store(CO2, co2, CO2_DENSITY * height)

    pressure = psychrometrics.vapour_pressure(humidity, temperature)
    pressure = part.define("vapour_pressure", pressure, "Pa", "Vapour pressure", HOLST.eq(43))
    saturated = psychrometrics.saturation_pressure(temperature)
    saturated = part.define("saturation_pressure", saturated, "Pa", "At saturation", HOLST.eq(28))
    deficit = part.define("vapour_deficit", saturated - pressure, "Pa", "Vapour pressure deficit")
    relative = part.define("relative_humidity", PERCENT * pressure / saturated, "%", "Humidity")
    model.record(temperature, relative, co2)
    air = Air(
        temperature,
        humidity,
        relative,
        deficit,
        co2,
        heat_per_volume,
        heat,
        latent_heat,
        vapour,
        carbon,
    )

    # Without fog, warm leaves drive cold air past saturation.
    surplus = positive_part(relative / PERCENT - _FOG_ONSET, 0.005)
    air.remove_vapour(part, "fog", vapour.content * surplus / _FOG_TIME, FOG, heat)
    return air
