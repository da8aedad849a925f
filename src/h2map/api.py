"""The functions for notebooks and scripts. Import them from `h2map`."""

import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from h2map.analyses.registry import load_config
from h2map.errors import H2mapError, InputError
from h2map.files import digest
from h2map.report.provenance import read_record
from h2map.results.land import with_flag_typed
from h2map.results.site import SizedSite, size_files
from h2map.tables.stored import read_csv

if TYPE_CHECKING:
    import geopandas as gpd
    import pypsa


@dataclass(frozen=True, eq=False)
class SizedPlant:
    """A least-cost plant. `plant["pv_mw"]` gives one of its figures.

    Attributes
    ----------
    figures : Series
        The figures of a row of `regions.csv`. Their names give their units.
    """

    figures: pd.Series
    _sized: SizedSite = field(repr=False)

    def __getitem__(self, column: str) -> Any:
        return self.figures[column]


def size_plant(
    profile: str | Path | list[str | Path] | pd.DataFrame, country: str, **settings: Any
) -> SizedPlant:
    """Size the cheapest plant for one site, with no limit on land.

    The capacities minimise the yearly cost of meeting demand. The levelised cost of hydrogen
    (LCOH) is that cost divided by the hydrogen delivered in a year.

    Parameters
    ----------
    profile : path, list of paths, or DataFrame
        A profile file, or a table with hourly capacity factors [0 to 1] in `pv` and `wind` and
        times in its index or in `time`. It may also be a weather file, or a list of one for sun
        and one for wind.
    country : str
        An ISO3 code such as "THA". It chooses the costs and the cost of capital (WACC).
    **settings
        Keys of the config, such as `wacc=0.07` or `costs={"battery": {"capex": 100}}`. The default
        costs are for 2030 in USD of 2023, from Agora Industry and Agora Energiewende (2024). The
        default rates are Damodaran's equity risk premiums of January 2024, not a true WACC.

    Returns
    -------
    SizedPlant
        With figures such as `lcoh_usd_per_kg`, `pv_mw` and `electrolyser_mw`.

    Raises
    ------
    InputError
        If a file or a setting is wrong.
    H2mapError
        If no plant can meet the demand, or the solver fails.
    """
    config = load_config(settings, where="the settings")
    if isinstance(profile, pd.DataFrame):
        # A table passes through the reader of files, and so gets all of its checks.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "profile.csv"
            timed = isinstance(profile.index, pd.DatetimeIndex) and "time" not in profile
            profile.to_csv(path, index=timed, index_label="time")
            try:
                sized = size_files([path], country, config)
            except InputError as error:
                raise InputError(str(error).replace(str(path), "The profile")) from None
    else:
        paths = profile if isinstance(profile, list | tuple) else [profile]
        sized = size_files([Path(path) for path in paths], country, config)
    row = sized.row
    if row["status"] != "optimal":
        raise H2mapError(f"{sized.site.name} is {row['status']}: {row['reason']}")
    for warning in sized.warnings:
        warnings.warn(warning, stacklevel=2)
    return SizedPlant(pd.Series(row, name=sized.site.name), sized)


def to_network(plant: SizedPlant) -> "pypsa.Network":
    """A sized plant as a solved PyPSA network.

    Parameters
    ----------
    plant : SizedPlant
        The result of `size_plant`.

    Returns
    -------
    pypsa.Network
        With the plant's capacities [MW, MWh] and its hourly dispatch [MW].
    """
    return plant._sized.network()


def read_results(folder: str | Path) -> "gpd.GeoDataFrame":
    """Read a finished scenario's `regions.csv`, with each region's shape.

    The shapes come from the run's `resources` folder, or else from `regions.gpkg`.

    Parameters
    ----------
    folder : path
        The scenario's folder, `results/<name>/<scenario>`.

    Returns
    -------
    GeoDataFrame
        A row for each region, in longitude and latitude (EPSG:4326). Column names give the units.

    Raises
    ------
    InputError
        If the folder holds no finished scenario, or its shapes are gone.
    """
    import geopandas as gpd

    from h2map.regions.store import read_regions

    folder = Path(folder)
    if not (folder / "regions.csv").is_file() or not (folder / "run.json").is_file():
        raise InputError(
            f"{folder} lacks regions.csv or run.json. Give a finished scenario's folder, "
            "such as results/example/base."
        )
    record = read_record(folder / "run.json")
    table = read_csv(folder / "regions.csv", texts=("region", "name", "country", "reason"))
    stored = (folder / record["shapes"]["path"]).resolve()
    if stored.is_file() and digest(stored) == record["shapes"]["sha256"]:
        shapes = read_regions(stored)[0]
    elif (folder / "regions.gpkg").is_file():
        shapes = gpd.read_file(folder / "regions.gpkg", columns=["region"])
    else:
        raise InputError(
            f"The shapes of {folder} are gone or have changed. Run the workflow again, with the "
            "target `exports` to keep them beside the results."
        )
    geometry = shapes.set_index("region").geometry.reindex(table["region"]).to_numpy()
    return gpd.GeoDataFrame(with_flag_typed(table), geometry=geometry, crs=4326)
