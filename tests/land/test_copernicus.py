import numpy as np
import pytest
from pytest import approx
from rasterio import Affine
from support.file_server import FileServer
from support.layers import FOREST, GRASS, Place, available, open_km2, write_raster

from h2map.config.downloads import DownloadSettings
from h2map.config.land import LandSettings
from h2map.errors import H2mapError, InputError
from h2map.land.copernicus import download_layers

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning:rasterio")

#: The region lies on two tiles of the elevation model.
PLACE = Place(107, -6.5)
REGIONS = PLACE.regions()
MODERATE = {"preset": "moderate", "without": "protected"}
NAMES = {west: f"Copernicus_DSM_COG_30_S07_00_E{west}_00_DEM" for west in (106, 107, 110)}


@pytest.fixture
def server(tmp_path):
    """Forest in the north, and in the east a slope of 10%."""
    folder = tmp_path / "served"
    PLACE.raster(folder / "cover.tif", lambda x, y: np.where(y > 0, FOREST, GRASS), dtype="uint8")
    for west, name in NAMES.items():
        heights = np.tile(np.arange(600) * (18.4 if west > 106 else 0.0), (600, 1)).clip(max=8000)
        corner = Affine(1 / 600, 0, west - 1 / 1200, 0, -1 / 600, -6 + 1 / 1200)
        write_raster(folder / name / f"{name}.tif", heights, corner, compress="deflate")
    (folder / "tileList.txt").write_bytes("\r\n".join(NAMES.values()).encode())
    with FileServer(folder) as server:
        server.downloads = DownloadSettings(
            folder=str(tmp_path / "cache"),
            land_cover_url=f"{server.url}/cover.tif",
            elevation_url=server.url,
            retry_wait_s=0,
        )
        yield server


def download(server, **settings):
    download_layers(LandSettings(**settings), REGIONS.geometry.to_numpy(), server.downloads)


def test_only_what_is_needed_is_downloaded_and_only_once(server):
    download(server, preset="relaxed", without="protected")
    assert [name for name, _ in server.requests] == ["/cover.tif"]
    server.faults = [503]
    download(server, **MODERATE)
    download(server, **MODERATE)
    assert len(server.requests) == 5
    land = available(REGIONS, server.downloads, **MODERATE)
    assert (open_km2(land), open_km2(land, "wind")) == approx((100, 200), rel=0.02)
    assert "Copernicus land cover, Copernicus elevation" in land.notes["land"]


def test_land_without_a_tile_is_not_taken_as_flat(server):
    (server.folder / "tileList.txt").write_text(NAMES[106])
    download(server, **MODERATE)
    with pytest.raises(InputError, match=r"elevation \(Copernicus\) has no data for 5\d% of a"):
        available(REGIONS, server.downloads, **MODERATE)


def test_a_file_that_is_cut_short_is_not_kept(server):
    server.faults = ["short"]
    with pytest.raises(H2mapError, match="not usable"):
        download(server, **MODERATE)
    with pytest.raises(H2mapError, match="--forcerun download_land"):
        available(REGIONS, server.downloads, **MODERATE)
