"""Regional profiles from h2map against those of plain atlite, on the study's whole grid.

    python benchmarks/conversion.py [--hours 744]

Both start from the same prepared cutout of synthetic weather, on one thread.
"""

import argparse
import tempfile
import time
from pathlib import Path

import atlite
import numpy as np
from measure import machine
from support import era5

from h2map.config.regions import STUDY_COUNTRIES, RegionSettings
from h2map.config.weather import PvSettings, WindSettings
from h2map.profiles.aggregate import regional_sites
from h2map.profiles.cells import CellStore
from h2map.profiles.convert import convert_cells
from h2map.profiles.overlap import overlaps
from h2map.regions.build import build_regions
from h2map.weather.files import open_files
from h2map.weather.source import WeatherGrid

STUDY_BOX = (92.1, -11.1, 141.3, 28.8)
PV, WIND = PvSettings(), WindSettings()


def with_atlite(path, regions):
    cutout = atlite.Cutout(path)
    cell_areas = cutout.area(crs=6933).stack(spatial=("y", "x")).to_numpy()
    matrix = cutout.indicatormatrix(regions.geometry).multiply(cell_areas).tocsr()
    options = {
        "matrix": matrix,
        "per_unit": True,
        "aggregate_time": None,
        "dask_kwargs": {"scheduler": "synchronous"},
    }
    pv = cutout.pv(PV.panel, PV.orientation, **options) * PV.correction_factor
    wind = cutout.wind(WIND.turbine, **options) * WIND.correction_factor
    return np.array([output.transpose(..., "time") for output in (pv, wind)])


def with_h2map(path, regions):
    weather, part = open_files([path]), path.with_name("part.nc")
    overlap = overlaps(regions, weather.grid)
    convert_cells(weather, overlap["cell"], slice(None), PV, WIND, 0.2, part)
    sites = regional_sites(regions, overlap, CellStore([part]), PV, WIND, 0.99)
    return np.array([(site.profile.pv, site.profile.wind) for site in sites]).swapaxes(0, 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=744)
    hours = parser.parse_args().hours
    regions, _ = build_regions(RegionSettings(source="natural-earth"), STUDY_COUNTRIES)
    grid = WeatherGrid.covering(STUDY_BOX, 0.3)
    print(f"{machine()}\n{grid}, {hours} hours, {len(regions)} regions")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cutout.nc"
        era5.cutout_data(era5.dataset(grid, hours=hours)).to_netcdf(path)
        profiles, seconds = [], []
        for method in (with_atlite, with_h2map):
            start = time.process_time()
            profiles.append(method(path, regions))
            seconds.append(time.process_time() - start)
    print(f"atlite {seconds[0]:.1f} s, h2map {seconds[1]:.1f} s: {seconds[0] / seconds[1]:.1f}×")
    pv, wind = np.abs(profiles[0] - profiles[1]).max(axis=(1, 2))
    print(f"Largest difference in any region and hour: PV {pv:.1e}, wind {wind:.1e}")


if __name__ == "__main__":
    main()
