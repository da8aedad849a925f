import pytest

from h2map.errors import InputError
from h2map.weather import paths
from h2map.weather.paths import find_files


@pytest.fixture
def folder(tmp_path):
    for name in ["b.GRIB", "a.nc", "._a.nc", "b.GRIB.idx", "notes.txt", "[c].data"]:
        (tmp_path / name).touch()
    return tmp_path


def test_a_folder_a_glob_and_a_file(folder):
    assert find_files(folder) == find_files(folder / "*") == [folder / "a.nc", folder / "b.GRIB"]
    assert find_files(folder / "**" / "*.nc") == [folder / "a.nc"]
    assert find_files(folder / "[c].data") == [folder / "[c].data"]


def test_nothing_found_is_explained(folder):
    with pytest.raises(InputError, match="no NetCDF, GRIB or zip file"):
        find_files(folder / "*.zip")
    with pytest.raises(InputError, match="Did you mean synthetic"):
        find_files("synthetc")


def test_too_many_files_are_refused(folder, monkeypatch):
    monkeypatch.setattr(paths, "MAX_FILES", 1)
    with pytest.raises(InputError, match="limit of 1 files"):
        find_files(folder)
