"""Bias correction and wind classes in the workflow."""

import pandas as pd
import pytest
from support.atlases import write_atlas
from support.file_server import FileServer
from support.studies import read_regions_csv, snakemake, write_config

from h2map.config.schema import Config
from h2map.errors import H2mapError, InputError
from h2map.workflow import bias
from h2map.workflow.study import Study

BRUNEI = (113, 3, 117, 6)


def test_a_corrected_study_has_the_yield_of_the_atlas_and_says_so(tmp_path):
    write_atlas(tmp_path / "PVOUT.tif", 1400, BRUNEI)
    write_atlas(tmp_path / "mirror/BRN/wind-speed/100", 12, BRUNEI)
    with FileServer(tmp_path / "mirror") as server:
        results = write_config(
            tmp_path,
            countries=["BRN"],
            regions="natural-earth",
            weather={"source": "synthetic"},
            downloads={"folder": "cache"},
            wind={"turbine": "by-class", "hub_height_m": 80},
            bias={"pv": "PVOUT.tif", "wind": "download", "wind_atlas_url": server.url},
        )
        tables = [f"results/test/base/{name}.csv" for name in ("regions", "bias")]
        assert "Warning: Scaling wind speed" in snakemake(tmp_path, *tables)
    regions, factors = read_regions_csv(results), pd.read_csv(results / "base/bias.csv")
    assert regions["pv_flh"].tolist() == pytest.approx([1400] * len(regions), rel=1e-3)
    assert set(factors["turbine"].dropna()) == {"generic 2 MW with a 77 m rotor"}
    assert set(factors["weather"]) == set(regions["weather"])
    assert "PV scaled to a synthetic atlas" in factors["weather"][0]


def test_only_scenarios_that_use_a_feature_get_its_steps():
    scenarios = {
        "classes": {"wind": {"turbine": "by-class"}},
        "gwa": {"bias": {"wind": "download"}},
    }
    study = Study({"name": "x", "scenarios": scenarios})
    assert bias.tables(study) == ["results/x/classes/bias.csv", "results/x/gwa/bias.csv"]
    assert bias.adjustment(study, {"scenario": "base"}) == []
    assert len(bias.downloads(study)) == 1
    assert bias.means(study, {"scenario": "gwa"}) == bias.means(study, {"scenario": "base"})


def test_the_check_refuses_profiles_and_files_that_are_no_rasters(tmp_path):
    with pytest.raises(InputError, match="Remove `bias` or `profiles`"):
        bias.check(Config(profiles="hourly", bias={"wind": "download"}))
    config = Config(bias={"pv": str(tmp_path / "a.tif")})
    with pytest.raises(InputError, match="no such file"):
        bias.check(config)
    (tmp_path / "a.tif").write_text("not a raster")
    with pytest.raises(InputError, match="cannot be read as a raster"):
        bias.check(config)


def test_a_download_that_is_no_raster_is_not_kept(tmp_path):
    (tmp_path / "BRN/wind-speed").mkdir(parents=True)
    (tmp_path / "BRN/wind-speed/100").write_text('{"error": "no such country"}')
    with FileServer(tmp_path) as server, pytest.raises(H2mapError, match="not usable"):
        settings = {"wind": "download", "wind_atlas_url": server.url}
        config = Config(bias=settings, downloads={"folder": str(tmp_path / "cache")})
        bias.download_wind_atlas(config, ["BRN"])
    assert not list(tmp_path.rglob("*.tif"))
