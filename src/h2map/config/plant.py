"""Settings for what a plant may hold beside PV, wind, a battery, an electrolyser and a store."""

from h2map.config.base import Section


class GeneratorSettings(Section):
    """Generators beside PV and wind, each under a name of your choice."""


class GridSettings(Section):
    """A link to the power grid, from which the plant buys electricity."""
