import pytest

from h2map.config.land import LandSettings
from h2map.config.land_presets import PRESETS
from h2map.config.load import load_config, load_scenarios
from h2map.errors import InputError


def land(value):
    return load_config({"land": value}).land


def test_nothing_is_excluded_by_default():
    assert not load_config({}).land.is_active
    assert land("none").files == []


@pytest.mark.parametrize("preset", PRESETS)
def test_settings_reach_a_job_unchanged(preset):
    settings = land({"preset": preset.upper(), "source": "synthetic"})
    again = LandSettings(**settings.model_dump(mode="json"))
    assert again.rules("wind") == settings.rules("wind")
    assert again.is_active == (preset != "none")
    assert not again.downloads("cover") and not again.downloads("slope")


def test_the_indonesian_set():
    settings = land({"preset": "indonesia", "source": "synthetic"})
    rules = {rule.layer: rule for rule in settings.rules("pv")}
    assert {name: rule.buffer_m for name, rule in rules.items()} == {
        **dict.fromkeys(["water", "wetland", "peat", "coast"], 300),
        **dict.fromkeys(["farmland", "forest", "slope"], 0),
        **{"airports": 3000, "harbours": 3000, "volcanoes": 2000, "protected": 1000, "urban": 200},
    }
    assert rules["slope"].max_slope_percent == pytest.approx(26.79, abs=0.01)
    assert settings.patch_ha == 2.5


def test_a_change_to_a_preset_keeps_the_rest():
    layers = {"protected": "a.gpkg", "slope": {"max_slope_percent": {"pv": 8}}, "water": "b.gpkg"}
    settings = land({"preset": "moderate", "layers": layers})
    assert [settings.rules(each)[-1].max_slope_percent for each in ("pv", "wind")] == [8, 20]
    assert [path.name for path in settings.files] == ["a.gpkg", "b.gpkg"]


def test_scenarios_share_files_and_none_drops_them():
    base = {"preset": "relaxed", "layers": {"protected": "a.gpkg"}}
    scenarios = {"more": {"land": "restricted"}, "all": {"land": "none"}}
    configs = load_scenarios({"land": base, "scenarios": scenarios})
    assert configs["more"].land.files == configs["base"].land.files != []
    assert not configs["all"].land.is_active


def test_files_of_folders_globs_and_shapefiles(tmp_path):
    for name in ("a.shp", "a.prj", "h1.tif", "h2.TIF", "notes.txt"):
        (tmp_path / name).touch()
    layers = {"protected": str(tmp_path / "*.shp")}
    settings = land({"preset": "moderate", "layers": layers, "elevation": str(tmp_path)})
    assert [path.name for path in settings.files] == ["a.shp", "a.prj", "h1.tif", "h2.TIF"]
    assert settings.downloads("cover") and not settings.downloads("slope")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("moderate", r"needs your shapes for protected.*without: \[protected\]"),
        ("modrate", "'moderate'"),
        ({"preset": "moderate", "without": "parks"}, "names parks"),
        ({"layers": {"x": {"classes": "wood"}}}, "no class wood, only .*forest"),
        ({"layers": {"x": {"classes": 10}}}, "no class 10"),
        ({"layers": {"x": {"buffer_m": 10}}}, "exactly one of"),
        ({"layers": {"x": {"file": "a.shp", "classes": 40}}}, "exactly one of"),
        ({"layers": {"x": {"file": "a.shp", "buffer_m": -1}}}, "out of range"),
        ({"layers": {"x": {"file": "a.shp", "extent": [5, 0, 1, 1]}}}, "west, south"),
        ({"cover": "c.tif"}, "no layer"),
    ],
)
def test_mistakes_are_named(value, message):
    with pytest.raises(InputError, match=message):
        land(value)
