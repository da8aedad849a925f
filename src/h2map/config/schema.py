"""The core's config, which each analysis extends. Its defaults are the Southeast Asia study."""

import re
from typing import Annotated, Any, Literal
from unicodedata import category

from pydantic import BeforeValidator, Field

from h2map.config.base import Section
from h2map.config.bias import BiasSettings
from h2map.config.costs import CostSettings
from h2map.config.downloads import DownloadSettings
from h2map.config.economics import DemandSettings, ProfileSettings, WaccSettings
from h2map.config.land import LandSettings
from h2map.config.maps import MapSettings
from h2map.config.plant import MAX_GENERATORS, Generators, GridSettings, Product
from h2map.config.regions import STUDY_COUNTRIES, Countries, RegionSettings
from h2map.config.solver import SolverSettings, VerifySettings
from h2map.config.weather import PvSettings, WeatherSettings, WindSettings
from h2map.parts.part import GAS, Layout


def _folder_name(value: Any) -> str:
    # Thai, Khmer and Burmese write vowels as marks, which `\w` does not match.
    letters = "".join("a" if category(sign).startswith("M") else sign for sign in str(value)[:81])
    if not isinstance(value, str | int | float) or not re.fullmatch(
        r"\w([\w .+%-]{0,78}[\w%])?", letters
    ):
        raise ValueError(
            f"{value!r} cannot name a folder. Use up to 80 letters, digits, spaces and . _ + - %"
        )
    return str(value)


FolderName = Annotated[str, BeforeValidator(_folder_name)]


class Config(Section):
    """The settings of one scenario."""

    format_version: Literal[1] = Field(1, description="The version of this file's format.")
    name: FolderName = Field(
        "southeast-asia", description="Outputs go to `results/<name>/<scenario>/`."
    )
    countries: Countries = Field(
        None,
        description="Codes or names. By default the ten countries of Southeast Asia, or all "
        "in your own regions file.",
    )
    regions: RegionSettings = RegionSettings()
    weather: WeatherSettings = WeatherSettings()
    profiles: ProfileSettings | None = Field(
        None, description="A table, or a folder of `<region id>.csv`, in place of weather."
    )
    downloads: DownloadSettings = DownloadSettings()
    pv: PvSettings = PvSettings()
    wind: WindSettings = WindSettings()
    land: LandSettings = LandSettings()
    bias: BiasSettings = BiasSettings()
    product: Product = Field(
        GAS,
        description="`hydrogen`, `ammonia`, `methanol`, `liquid-hydrogen`, or one that you define "
        "by its cost rows.",
    )
    compression: Literal["all", "stored"] = Field(
        "all", description="Whether all hydrogen is compressed, or only what goes into the store."
    )
    generators: Generators = Field({}, max_length=MAX_GENERATORS)
    grid: GridSettings = GridSettings()
    demand: DemandSettings = DemandSettings()
    costs: CostSettings = CostSettings()
    wacc: WaccSettings = WaccSettings()
    solver: SolverSettings = SolverSettings()
    verify: VerifySettings = VerifySettings()
    maps: MapSettings = MapSettings()
    scenarios: dict[FolderName, dict[str, Any] | None] = Field(
        {}, description="Named sets of overrides of the other keys. `base` always runs."
    )

    @property
    def chosen_countries(self) -> tuple[str, ...] | None:
        """The countries to cover, or None for all that the user's regions file has."""
        return self.countries or (None if self.regions.is_file else STUDY_COUNTRIES)

    @property
    def layout(self) -> Layout:
        """The shape of the plant."""
        return Layout(
            tuple(self.generators),
            self.grid.is_linked,
            self.product,
            self.compression,
            self.demand.balance,
        )

    @property
    def profile_columns(self) -> tuple[str, ...]:
        """The columns of the user's profile files that further generators follow."""
        named = (
            name if generator.profile is None else generator.profile
            for name, generator in self.generators.items()
        )
        return tuple(dict.fromkeys(column for column in named if isinstance(column, str)))
