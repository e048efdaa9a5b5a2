"""What every family provides."""

from abc import abstractmethod

from vg_sym.symbolic import Model, Settings
from vg_sym.weather import Weather
from vg_sym.weather.forcing import Forcing


class Family(Settings):
    """A family's settings, which know how to become its model."""

    @abstractmethod
    def assemble(self, model: Model) -> None:
        """Declare all parts in an empty model."""

    @abstractmethod
    def forcing(self, weather: Weather) -> Forcing:
        """The model's inputs from the weather, with the family's own estimates of sky and soil."""
