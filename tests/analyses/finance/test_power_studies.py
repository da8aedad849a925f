"""The shipped studies against the figures of Langer et al. (2023) and of the Thai thesis."""

import numpy as np
import pandas as pd
import pytest
from support.finance import power_projects, study
from support.potential import GRID, plots_of
from support.studies import ROOT

from h2map.analyses.finance.bankability import assess
from h2map.analyses.finance.cashflow import p90
from h2map.analyses.finance.plot_economics import plot_economics, plot_risks
from h2map.analyses.finance.power import PowerProjects
from h2map.analyses.finance.projects import draw, drawn_inputs, investment_usd_per_kw
from h2map.analyses.finance.settings import TariffSettings
from h2map.analyses.finance.summaries import potentials
from h2map.profiles.cells import CellStore, Part, write_part
from h2map.profiles.series import Origin
from h2map.results.assumptions import Assumptions

BAHT, KW = 31.25, 5000
THAI = pd.DataFrame({"region": list("abc"), "name": ["Yala", "Nan", "Pattani"], "country": "THA"})
THAI.loc[3] = "d", "Narathiwat", "THA"


@pytest.fixture(scope="module")
def thailand():
    return study("thailand")


def indonesian(folder, factor):
    config = study("indonesia")["base"]
    finance = config.finance.model_copy(update={"tariffs": TariffSettings()})
    config = config.model_copy(update={"finance": finance})
    return power_projects(folder, config, [factor], road_km=1.0, grid_km=5.0, country="IDN")


def test_indonesias_lcoe_is_132_28_over_the_yield(tmp_path):
    built = indonesian(tmp_path, 0.165)
    lcoe = plot_economics(built.projects, built.settings)["lcoe_usd_per_mwh"][0]
    assert lcoe * 0.165 * 8.76 == pytest.approx(132.28, abs=0.005)


def test_demand_caps_indonesias_potential():
    plots = pd.DataFrame(
        {
            "group": list("abcde"),
            "generation_mwh": 1e6 * np.array([50, 419, 1932, 767, 2823]),
            "economic": [False, True, True, True, True],
            "demand_twh": [292.3, 84.9, 27.0, 24.8, 16.0],
        }
    )
    total = potentials(plots.assign(technology="pv", status="ok", bankable=False)).iloc[-1]
    assert total["economic_capped_twh"] == pytest.approx(152.7)
    assert total["economic_share_of_demand_percent"] == pytest.approx(34.3, abs=0.05)


@pytest.mark.parametrize(
    ("name", "km2", "road_km", "grid_km", "low", "high", "factor"),
    [
        ("Papua", 0.665, 0.444, 9.75, 165.9, 183.1, 0.165),
        ("East Java", 0.826, 0.159, 5.42, 54.0, 62.5, 0.168),
    ],
)
def test_the_two_indonesian_plots_have_the_papers_verdicts_and_investments(
    tmp_path, name, km2, road_km, grid_km, low, high, factor
):
    built = indonesian(tmp_path, factor)
    own = {"road_km": road_km, "grid_km": grid_km}
    numbers = built.projects.iloc[0].to_dict() | own | {"tariff_low": low, "tariff_high": high}
    draws = draw(built.settings)
    draws["project_mw"] *= km2 / 0.75
    row = assess(numbers, draws, built.settings)
    investment = p90(
        investment_usd_per_kw(drawn_inputs(numbers, draws, built.settings)), higher_is_better=False
    )
    assert row["bankable"] == (name == "Papua")
    assert investment == pytest.approx({"Papua": 1530, "East Java": 1504}[name], rel=0.01)
    if name == "Papua":
        assert row["debt_share_p90"] == pytest.approx(0.62, abs=0.001)
    else:
        assert row["tenor_p90_years"] == 20


@pytest.mark.parametrize(
    ("scenario", "southern", "mwh_a_month", "published_baht"),
    [
        ("base", False, 527.1, 417_105_538),
        ("premium-6.5", False, 527.1, 339_386_422),
        ("no-premium", False, 527.1, 2_603_587),
        ("no-premium", True, 714.8, 101_142_361),
        ("base", True, 647.1, 669_908_261),
        ("premium-6.5", True, 647.1, 574_491_414),
    ],
)
def test_thai_npvs(tmp_path, thailand, scenario, southern, mwh_a_month, published_baht):
    factor = 12 * mwh_a_month / (KW * 8.76)
    built = power_projects(tmp_path, thailand[scenario], [factor] * 2, regions=THAI)
    npv = plot_economics(built.projects, built.settings)["npv_usd_per_kw"][0 if southern else 1]
    assert npv * KW * BAHT == pytest.approx(published_baht, abs=0.1e6)


def test_thai_risk(tmp_path, thailand):
    mwh = [770.1, 697.4, 750.0, 719.3, 641.0, 579.8, 584.3, 585.5, 592.6, 645.3, 686.2, 745.0]
    time = pd.date_range("2019", periods=8760, freq="h")
    hourly = (np.array(mwh)[time.month - 1] / (5 * 24 * time.days_in_month.to_numpy()))[None]
    part = Part(GRID, np.arange(1), time, Origin("synthetic", True), "")
    write_part(tmp_path / "year.nc", part, [(hourly, hourly)])
    store = CellStore([tmp_path / "year.nc"])
    plots = plots_of(store, {"region": ["b"], "cell": [0], "area_km2": [1.0]})
    built = PowerProjects.build(plots, THAI, store, thailand["base"])
    risk = plot_risks(built.projects, built.settings).iloc[0]
    # The monthly figures are printed to 0.1 MWh. The thesis gives thousand baht, and baht/kWh.
    assert built.projects["monthly_sd"][0] * KW == pytest.approx(67.942, abs=0.02)
    assert risk["monthly_risk_usd_per_kw"] * KW * BAHT / 1000 == pytest.approx(186.24, abs=0.05)
    assert risk["monthly_risk_usd_per_mwh"] * BAHT / 1000 == pytest.approx(0.279, abs=0.001)


@pytest.mark.parametrize(
    ("scenario", "kw", "baht"),
    [
        ("3-kw", 3, (839_253, 21_065, 8_393)),
        ("base", 5000, (228_713_304, 5_737_248, 1_919_110)),
        ("73-mw-no-premium", 73_000, (7_680_000_000, 192_768_000, 76_800_000)),
    ],
)
def test_the_thai_sizes_have_the_thesis_costs(thailand, scenario, kw, baht):
    config = thailand[scenario]
    costs = Assumptions.read(config).costs.for_country("THA")
    capex, share = costs["pv", "capex"], config.finance.pv.replacement_share
    assert kw * BAHT * np.array([capex, capex * share, costs["pv", "opex"]]) == pytest.approx(baht)
    assert (costs["pv", "lifetime"], config.finance.pv.replacement_years) == (25, 5)


@pytest.mark.parametrize("name", ["indonesia", "thailand"])
def test_a_study_names_every_file_that_the_user_must_supply(name):
    header = (ROOT / f"config/studies/{name}.yaml").read_text().partition("format_version")[0]
    for config in study(name).values():
        for path in (*config.land.files, *config.potential.files, *config.finance.files):
            assert path.exists() or path.as_posix() in header
