"""Where bias correction and the choice of turbines join the workflow.

Rasters are opened only inside functions, since the Snakefile imports this module.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from h2map.config.schema import Config
from h2map.errors import InputError
from h2map.files import safe_name
from h2map.workflow import stages
from h2map.workflow.weather import count_parts

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

    from h2map.profiles.adjustment import Adjustment
    from h2map.profiles.means import Means
    from h2map.weather.source import WeatherGrid
    from h2map.workflow.study import Study, Wildcards


def is_used(config: Config) -> bool:
    """Whether the conversion needs each cell's means first."""
    return not config.profiles and (config.bias.is_active or config.wind.is_by_class)


def check(config: Config) -> None:
    """Refuse a correction of profiles, and rasters whose headers show that they cannot be used."""
    if config.profiles and config.bias.is_active:
        raise InputError(
            "`bias` corrects the weather of each cell, and a folder of profiles is used as it is. "
            "Remove `bias` or `profiles`."
        )
    if config.bias.files:
        from h2map.profiles.atlas import ATLASES, Raster

        for technology, atlas in ATLASES.items():
            for path in config.bias.files_of(technology):
                if not path.exists():
                    raise InputError(f"{path}: no such file. Check `bias.{technology}`.")
                Raster(path, atlas)


def tables(study: "Study") -> list[str]:
    """`bias.csv` of each scenario that corrects the weather or chooses turbines."""
    used = [name for name, config in study.scenarios.items() if is_used(config)]
    return [f"{study.results}/{scenario}/bias.csv" for scenario in used]


def downloads(study: "Study") -> list[str]:
    """The receipts of the wind atlas, for all scenarios."""
    return [path for name in study.scenarios for path in receipt(study, {"scenario": name})]


def receipt(study: "Study", wildcards: "Wildcards") -> list[str]:
    """The receipt of the wind atlas, if that is downloaded."""
    path = study.shared("cells", stages.CELLS, wildcards, "atlas-downloaded")
    return [path] if study.config(wildcards).bias.is_download else []


def means(study: "Study", wildcards: "Wildcards") -> list[str]:
    """The cells' means before any correction, in parts by time."""
    count = count_parts(study.config(wildcards))
    names = (f"part-{part}-of-{count}.parquet" for part in range(1, count + 1))
    return [study.shared("means", stages.MEANS, wildcards, name) for name in names]


def adjustment(study: "Study", wildcards: "Wildcards") -> list[str]:
    """The factors and turbines of the cells, if the conversion needs them."""
    path = study.shared("cells", stages.CELLS, wildcards, "adjustment.parquet")
    return [path] if is_used(study.config(wildcards)) else []


def download_wind_atlas(config: Config, countries: Iterable[str]) -> None:
    """Bring each country's mean wind speed at 100 m into the cache."""
    from h2map.download.http import fetch
    from h2map.profiles.atlas import ATLASES, Raster

    for country, path in cached_atlases(config, countries).items():
        url = f"{config.bias.wind_atlas_url.rstrip('/')}/{country}/wind-speed/100"
        fetch(url, path, config.downloads, lambda file: Raster(file, ATLASES["wind"]))


def adjust_cells(
    config: Config, regions: "GeoDataFrame", grid: "WeatherGrid", measured: "Means"
) -> "Adjustment":
    """Compare the cells' means with the atlases that `config` names, and choose the turbines."""
    from h2map.profiles import bias
    from h2map.profiles.atlas import ATLASES, Raster
    from h2map.profiles.atlas_means import atlas_means

    if config.bias.is_active:
        bias.require_year(measured)
    files = {technology: config.bias.files_of(technology) for technology in ATLASES}
    if config.bias.is_download:
        files["wind"] = list(cached_atlases(config, regions["country"]).values())
    shapes = regions.geometry.to_numpy()
    atlases = {
        name: atlas_means([Raster(p, ATLASES[name]) for p in paths], shapes, grid, measured.cells)
        for name, paths in files.items()
        if paths
    }
    return bias.adjust(measured, grid, atlases, config.bias, config.wind)


def cached_atlases(config: Config, countries: Iterable[str]) -> dict[str, Path]:
    folder = config.downloads.cache / "global-wind-atlas"
    codes = sorted(set(map(safe_name, countries)))
    return {code: folder / f"{code}_wind-speed_100m.tif" for code in codes}
