import numpy as np
import pytest

from h2map.config.downloads import DownloadSettings
from h2map.weather.cds.cache import open_cached
from h2map.weather.cds.fetch import download_months
from h2map.weather.source import WeatherGrid


@pytest.mark.live
def test_the_real_service_delivers_a_month_of_brunei(tmp_path):
    """Needs a key, and as long as the queue takes."""
    downloads = DownloadSettings(folder=str(tmp_path))
    grid = WeatherGrid.covering((114.0, 4.0, 115.4, 5.1), 0.3)
    download_months(downloads, grid, [(2019, 2)])
    weather = open_cached(downloads, grid, [(2019, 2)])
    fields = weather.read(slice(None), np.arange(grid.size))
    assert not weather.synthetic
    assert 290 < fields["t2m"].mean() < 305
    assert 100 < fields["ssrd"].mean() / 3600 < 300
    # The sun is highest at about 04:35 UTC, within the hour that ends at 05:00.
    assert fields["tisr"].reshape(28, 24, -1).mean(axis=(0, 2)).argmax() == 5
