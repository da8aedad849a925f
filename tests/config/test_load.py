import pytest

from h2map.analyses.registry import FullConfig, load_config, load_scenarios
from h2map.config.load import parse_setting, read_yaml
from h2map.config.merging import merge_layers
from h2map.economics.cost_table import read_costs
from h2map.errors import InputError
from h2map.files import WORKFLOW


def refusal(*layers):
    with pytest.raises(InputError) as caught:
        load_scenarios(*layers)
    return str(caught.value)


def test_the_shipped_config_states_the_defaults():
    shipped = load_config(read_yaml(WORKFLOW / "config/config.yaml"))
    assert shipped.model_dump() == FullConfig().model_dump()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"contries": ["THA"]}, "contries: no such key. Did you mean `countries`?"),
        ({"costs": {"batery": {"capex": 1}}}, "costs.batery: no such key. Did you mean `battery`"),
        ({"costs": {"pv": {"CAPEX": 1}}}, "Did you mean `capex`?"),
        ({"years": [2019]}, "Did you mean `weather.years`?"),
        ({"pv": {"density": 2}}, "Did you mean `density_mw_per_km2`?"),
        ({"pv": {"correction_factor": 85}}, "85 is out of range. It must be above 0 and at most 2"),
        ({"costs": {"battery": {"capex": -1}}}, "from 0 to 10000"),
        ({"solver": {"method": "simplex"}}, "'auto', 'cuts', 'banded' or 'lp'"),
        ({"countries": ["Atlantis"]}, "Atlantis: no such country"),
        ({"name": "../up"}, "cannot name a folder"),
        ({"scenarios": {"a/b": {}}}, "cannot name a folder"),
        ({"scenarios": {"a": {"wac": 0.07}}}, "the scenario `a`"),
        ({"scenarios": {"a": {}, "A": {}}}, "letter case"),
        ({"scenarios": {"base": {"wacc": 0.07}}}, "top level"),
        ({"format_version": 2}, "format_version"),
    ],
)
def test_a_mistake_is_named_with_its_correction(keys, expected):
    assert expected in refusal(keys)


def test_all_mistakes_are_reported_at_once():
    message = refusal({"nmae": "x", "demand": {"mw": -5}})
    assert "`name`" in message and "demand.mw" in message


def test_a_scenario_changes_only_what_it_names():
    scenarios = load_scenarios(
        {
            "demand": {"mw": 10},
            "costs": {"pv": {"capex": 400}},
            "scenarios": {2030: {"demand": "flat", "costs": {"battery": {"capex": 100}}}},
        }
    )
    changed = scenarios["2030"]
    assert list(scenarios) == ["base", "2030"]
    assert (changed.demand.mw, changed.demand.off_days) == (10, 0)
    assert (changed.costs.pv.capex, changed.costs.battery.capex) == (400, 100)
    assert scenarios["base"].costs.battery.capex is None


def test_a_new_table_drops_the_old_table_s_options():
    old = {"wacc": {"source": "a.xlsx", "sheet": "Rates", "fallback": 0.1}}
    assert load_config(old, {"wacc": {"year": 2030}}).wacc.sheet == "Rates"
    new = load_config(old, {"wacc": "b.csv"}).wacc
    assert (new.source, new.sheet, new.fallback) == ("b.csv", None, 0.1)
    assert load_config({"demand": "load.csv"}, {"demand": "flat"}).demand.file is None


def test_countries_may_be_names_or_codes():
    assert load_config({"countries": ["Viet Nam", "th", False]}).countries == ("NOR", "THA", "VNM")
    assert load_config({"countries": "IDN,MYS"}).countries == ("IDN", "MYS")
    assert len(FullConfig().chosen_countries) == 10
    assert load_config({"regions": "mine.gpkg"}).chosen_countries is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_config_file_reads_in_any_unicode_encoding(tmp_path, encoding):
    (tmp_path / "my.yaml").write_text("name: Việt\r\nwacc: 7%\r\n", encoding=encoding)
    config = load_config(read_yaml(tmp_path / "my.yaml"))
    assert (config.name, config.wacc.source) == ("Việt", 0.07)


ALIASES = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("wacc: 0.07\nname: a\nwacc: 0.08\n", "line 3: the key `wacc` is given twice"),
        ("costs:\n\tpv: 1\n", "line 2"),
        ("- just\n- a list\n", "no `key: value` lines"),
        ("#" * 1_000_001, "the limit"),
        (ALIASES, "the limit"),
    ],
    ids=["repeat", "tab", "list", "size", "aliases"],
)
def test_a_bad_config_file_is_refused(tmp_path, text, expected):
    (tmp_path / "my.yaml").write_text(text)
    with pytest.raises(InputError, match=expected):
        read_yaml(tmp_path / "my.yaml")


def test_a_setting_is_a_dotted_key_and_a_value():
    assert parse_setting("costs.battery.capex=100") == {"costs": {"battery": {"capex": 100}}}
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_setting("capex")


def load_text(folder, text, encoding="utf-8"):
    (folder / "my.yaml").write_text(text, encoding=encoding)
    return load_scenarios(read_yaml(folder / "my.yaml"))


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("wacc: 7,5%", "wacc: 0.075"),
        ("wacc: “my rates.csv”", "wacc: my rates.csv"),
        ("demand:\n  mw: 2,5", "demand: {mw: 2.5}"),
        ("demand: {unit: mw, mw: „5“}", "demand: {unit: MW, mw: 5}"),
        ("uncertainty: {draws: 1e3}", "uncertainty: {draws: 1000}"),
        ("weather: {source: CDS, years: [2018,2019]}", "weather: {years: [2018, 2019]}"),
        ("solver: LP", "solver: {method: lp}"),
        ("wind: {turbine: By class}", "wind: {turbine: by-class}"),
        ("pv: {orientation: Latitude}", "pv: {orientation: latitude}"),
        ("scenarios: {a: {maps: {formats: [SVG]}}}", "scenarios: {a: {maps: {formats: [svg]}}}"),
        ("name: 2030-01-31", "name: '2030-01-31'"),
        ("name: Co\u0302te", "name: Côte"),
        ("wacc: C:\\new\\table.csv", 'wacc: "C:\\\\new\\\\table.csv"'),
        ("countries: [NO]", "countries: [NOR]"),
    ],
)
def test_values_as_people_type_them(tmp_path, typed, clean):
    got, expected = (load_text(tmp_path, text) for text in (typed, clean))
    assert [c.model_dump() for c in got.values()] == [c.model_dump() for c in expected.values()]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("costs:\n  pv:\n    capex: 1,395", "costs.pv.capex: '1,395' is unclear"),
        ("costs: {pv: {capex: 1,395}}", "line 1: the comma cuts 1,395 in two"),
        ("maps: {limits: [4,5, 8,9]}", "the comma cuts 4,5 in two"),
        ("demand: {mw: yes}", "demand.mw: yes, no"),
        ("pv: {correction_factor: on}", "pv.correction_factor: yes, no"),
        ("scenarios: {a: {wind: {density_mw_per_km2: no}}}", "density_mw_per_km2: yes, no"),
        ("scenarios: {off: {wacc: 7%}}", "in quotes"),
        ("demand: {mw: 012}", "reads 012 as a different number"),
        ("demand: {utc_offset: 5:30}", "reads 5:30 as a different number"),
        ('wacc: "data\\new.csv"', "forward slashes"),
        ('wacc: "C:\\Users\\a.csv"', "forward slashes"),
        ("wacc: “rates #2.csv”", "straight quotes"),
        ("countries: &a [*a]", "the limit"),
        ("bias: {pv: [" + "a, " * 301 + "]}", "the limit is 300"),
    ],
    ids=lambda text: text[:30],
)
def test_what_yaml_would_misread_is_refused(tmp_path, text, expected):
    with pytest.raises(InputError, match=expected):
        load_text(tmp_path, text)


def test_a_folder_named_like_a_source_stays_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "CDS").mkdir()
    assert load_config({"weather": {"source": "CDS"}}).weather.source == "CDS"


def test_a_guessed_code_page_may_only_touch_comments(tmp_path):
    assert load_text(tmp_path, "name: a # Моя работа", "cp1251")["base"].name == "a"
    assert load_text(tmp_path, "name: Côte", "cp1252")["base"].name == "Côte"
    with pytest.raises(InputError, match="UTF-8"):
        load_text(tmp_path, "name: Моя работа", "cp1251")


def test_a_short_form_keeps_earlier_keys_and_later_keys_do_not_hide_it():
    merged = merge_layers({"wacc": {"fallback": 0.1}}, {"wacc": "150%"}, {"wacc": {"year": 2030}})
    assert merged == {"wacc": {"fallback": 0.1, "source": "150%", "year": 2030}}
    assert "150%" in refusal(merged)
    assert "not a set of keys" in refusal({"weather": "open"}, {"weather": {"years": 2019}})


def test_a_setting_is_not_read_as_octal():
    assert load_config(parse_setting("demand.mw=012")).demand.mw == 12


@pytest.mark.parametrize(
    ("key", "earlier", "later", "both"),
    [
        ("potential.lcoe.tax", "0.2", "{THA: 0.1}", "{all: 0.2, THA: 0.1}"),
        ("land.layers.urban.buffer_m", "500", "{pv: 100}", "{pv: 100, wind: 500}"),
        ("land.layers.parks", "a.gpkg", "{keep: true}", "{file: a.gpkg, keep: true}"),
        ("finance.tariffs", "t.csv", "{premium_years: 5}", "{table: t.csv, premium_years: 5}"),
        ("maps.title", "Gas", "{lcoe: Power}", "{lcoh: Gas, lcoe: Power}"),
        ("scenarios.a.demand", "flat", "{mw: 9}", "{off_days: 0, mw: 9}"),
        ("pv.orientation", "latitude", "{slope: 5, azimuth: 0}", "{slope: 5, azimuth: 0}"),
    ],
)
def test_keys_over_a_nested_short_form_keep_the_rest(key, earlier, later, both):
    first, second, whole = (parse_setting(f"{key}={text}") for text in (earlier, later, both))
    assert merge_layers(first, second, schema=FullConfig) == merge_layers(whole, schema=FullConfig)


def test_a_country_s_cost_leaves_an_earlier_cost_for_all_others():
    config = load_config(*map(parse_setting, ["costs.wind.capex=999", "costs.wind.capex.THA=600"]))
    table = read_costs(config.costs)
    found = [table.for_country(code)["wind", "capex"] for code in ("THA", "LAO", "VNM")]
    assert found == [600, 999, 999]  # the table has a row of its own for Vietnam


@pytest.mark.parametrize("name", ["เบอร์ลิน 2017", "ភ្នំពេញ", "ရန်ကုန်"])
def test_a_study_and_a_scenario_can_be_named_in_any_script(name):
    scenarios = load_scenarios({"name": name, "scenarios": {name: {"wacc": 0.05}}})
    assert list(scenarios) == ["base", name] and scenarios[name].name == name


@pytest.mark.parametrize(
    ("setting", "place"),
    [
        ("land.layers.parks={file: a.gpkg, buffer_m: -1}", "land.layers.parks.buffer_m"),
        ("land.layers.file={file: a.gpkg, bufer_m: 1}", "land.layers.file.bufer_m: no such key"),
        ("finance.policies.mine.capex_factor=-1", "finance.policies.mine.capex_factor: -1"),
    ],
)
def test_a_mistake_under_a_name_of_the_user_s_is_placed_by_that_name(setting, place):
    with pytest.raises(InputError, match=place):
        load_config(parse_setting(setting))
