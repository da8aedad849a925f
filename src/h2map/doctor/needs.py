"""What a study still has to download, and so which libraries and services it needs."""

from datetime import date
from functools import partial
from pathlib import Path

import geopandas as gpd

from h2map.config.schema import Config
from h2map.doctor import machine, services
from h2map.doctor.checks import FAILED, Check
from h2map.errors import H2mapError
from h2map.figures import world
from h2map.land import copernicus
from h2map.regions import gadm
from h2map.regions.build import build_regions
from h2map.regions.sources import SOURCES
from h2map.regions.store import read_regions
from h2map.weather.cds import cache as cds_cache
from h2map.weather.cds import fetch as cds
from h2map.weather.cds.extracts import Extract, months_of
from h2map.weather.open_store.fetch import due_bytes
from h2map.weather.open_store.libraries import NEEDED, require_libraries
from h2map.workflow import bias
from h2map.workflow.stages import weather_files
from h2map.workflow.weather import weather_grid

#: The size of the file of Copernicus land cover, rounded.
LAND_COVER_BYTES = 1_700_000_000


class Needs:
    """The checks for all scenarios that are added. What they share is checked once."""

    def __init__(self, timeout_s: float) -> None:
        self._timeout_s = timeout_s
        self._local: dict[str, Check] = {}
        self._remote: dict[object, Check] = {}
        #: For each cache, the bytes of each download, and the downloads of unknown size.
        self._bytes: dict[Path, dict[object, int]] = {}
        self._uncounted: dict[Path, set[str]] = {}

    @property
    def local(self) -> list[Check]:
        """The checks that need no network."""
        checks = list(self._local.values())
        for cache, sizes in self._bytes.items():
            uncounted = ", ".join(sorted(self._uncounted[cache]))
            checks.append(
                Check("Disk", partial(machine.disk, cache, sum(sizes.values()), uncounted))
            )
        return checks

    @property
    def remote(self) -> list[Check]:
        """The checks of services."""
        return list(self._remote.values())

    def add(self, config: Config, stored_regions: Path) -> None:
        """Take in a scenario, whose regions an earlier run may have stored."""
        self._bytes.setdefault(config.downloads.cache, {})
        self._uncounted.setdefault(config.downloads.cache, set())
        regions = self._regions(config, stored_regions)
        self._land(config, regions)
        if config.bias.is_download:
            self._wind_atlas(config, regions)
        if config.profiles:
            return
        if config.weather.source == "cds":
            self._cds(config, regions)
        elif config.weather.source == "open":
            self._open_store(config, regions)
        elif any(path.suffix.lower().startswith(".gr") for path in weather_files(config)):
            self._need_eccodes()

    def _regions(self, config: Config, stored: Path) -> gpd.GeoDataFrame:
        """The regions, or the outlines of their countries until they are downloaded."""
        settings, downloads, countries = config.regions, config.downloads, config.chosen_countries
        if not settings.is_download:
            return build_regions(settings, countries, downloads)[0]
        if stored.is_file():
            return read_regions(stored)[0]
        locate = partial(SOURCES[settings.source].locate, level=settings.level, downloads=downloads)
        missing = [country for country in countries or () if not locate(country)[0].exists()]
        if not missing:
            return build_regions(settings, countries, downloads)[0]
        if settings.source == "gadm":
            self._file(config, "GADM", gadm.address(missing[0], downloads), gadm.OTHER_SOURCES)
        else:
            url = f"{downloads.geoboundaries_url.rstrip('/')}/{missing[0]}/ALL/"
            self._file(config, "geoBoundaries", url, "Try later, or change `regions.source`.")
        chosen = countries or ()
        known = {code: shape for code, shape in world.countries().items() if code in chosen}
        outlines = gpd.GeoDataFrame(
            {"country": list(known)}, geometry=list(known.values()), crs="EPSG:4326"
        )
        return outlines.clip(settings.clip) if settings.clip else outlines

    def _cds(self, config: Config, regions: gpd.GeoDataFrame) -> None:
        self._need_eccodes()
        years, cache = config.weather.named_years, config.downloads.cache
        for year in years:
            cds.check_year(year, date.today())
        if regions.empty:
            self._uncounted[cache].add("ERA5")
        else:
            grid = weather_grid(config, regions.total_bounds)
            root = cds_cache.root_of(config.downloads)
            extracts = [Extract.of(grid, month) for month in months_of(years)]
            missing = [extract for extract in extracts if not cds_cache.find(root, extract)]
            if not missing:
                return
            self._bytes[cache] |= {each.path(root): cds.estimate_bytes(each) for each in missing}
        self._local["CDS key"] = key = Check("CDS key", services.cds_key)
        if key.run().verdict != FAILED:
            for subject, action in [("CDS", services.cds), ("ERA5 licence", services.cds_licence)]:
                self._remote[subject] = Check(subject, partial(action, self._timeout_s))

    def _open_store(self, config: Config, regions: gpd.GeoDataFrame) -> None:
        downloads, years = config.downloads, config.weather.named_years

        def icechunk() -> str:
            require_libraries(downloads)
            return machine.loads(*NEEDED)

        self._local["icechunk"] = library = Check("icechunk", icechunk)
        size = due_bytes(downloads, regions, years)
        self._bytes[downloads.cache][downloads.open_store, years, *regions.total_bounds] = size
        if regions.empty:
            self._uncounted[downloads.cache].add("ERA5")
        if (size or regions.empty) and library.run().verdict != FAILED:
            check = Check("Open store", partial(services.open_store, downloads, years))
            self._remote[downloads.open_store, years] = check

    def _land(self, config: Config, regions: gpd.GeoDataFrame) -> None:
        downloads = config.downloads

        def is_due(kind: str) -> bool:
            if not config.land.downloads(kind):
                return False
            try:
                copernicus.cached_files(kind, config.land, regions.geometry.to_numpy(), downloads)
            except H2mapError:
                return True
            return False

        if is_due("cover"):
            advice = "Try later, or set `downloads.land_cover_url` to a mirror."
            self._file(config, "Land cover", downloads.land_cover_url, advice, LAND_COVER_BYTES)
        if is_due("slope"):
            advice = "Try later, or set `downloads.elevation_url` to a mirror."
            url = f"{downloads.elevation_url.rstrip('/')}/{copernicus.TILE_LIST}"
            self._file(config, "Elevation", url, advice)

    def _wind_atlas(self, config: Config, regions: gpd.GeoDataFrame) -> None:
        for country, path in bias.cached_atlases(config, regions["country"]).items():
            if not path.exists():
                url = f"{config.bias.wind_atlas_url.rstrip('/')}/{country}/wind-speed/100"
                self._file(config, "Wind atlas", url, "Try later, or name a file in `bias.wind`.")
                return

    def _need_eccodes(self) -> None:
        self._local["ecCodes"] = Check("ecCodes", partial(machine.loads, "eccodes"))

    def _file(
        self, config: Config, subject: str, url: str, advice: str, size_bytes: int | None = None
    ) -> None:
        self._remote[url] = Check(subject, partial(services.file, url, advice, self._timeout_s))
        if size_bytes:
            self._bytes[config.downloads.cache][url] = size_bytes
        else:
            self._uncounted[config.downloads.cache].add(subject)
