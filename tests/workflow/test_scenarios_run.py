"""Scenarios, sensitivity and uncertainty in one run."""

import pandas as pd
import pytest
import yaml
from PIL import Image
from support.studies import ROOT, read_regions_csv, small_study, snakemake

from h2map.analyses.registry import load_scenarios


def test_the_shipped_scenarios_are_valid():
    scenarios = load_scenarios(yaml.safe_load((ROOT / "config/scenarios.yaml").read_text()))
    assert len(scenarios) == 5 and scenarios["flat-demand"].demand.off_days == 0


def test_scenarios_share_profiles_and_are_compared(tmp_path):
    results = small_study(
        tmp_path, scenarios={"one wacc": {"wacc": 0.08}}, uncertainty={"draws": 9}
    )
    wanted = ["comparison.csv", "base/charts/sensitivity.png", "base/maps/uncertainty.png"]
    wanted.append("base/finance/hydrogen_support.png")
    snakemake(tmp_path, *(f"results/test/{name}" for name in wanted))
    assert len(list((tmp_path / "resources/profiles").iterdir())) == 1

    comparison = pd.read_csv(results / "comparison.csv").set_index(["scenario", "region"])
    change = comparison.loc["one wacc", "lcoh_change_usd_per_kg"]
    lcoh = [read_regions_csv(results, name)["lcoh_usd_per_kg"] for name in ("one wacc", "base")]
    assert list(change) == pytest.approx(list(lcoh[0] - lcoh[1]), abs=1e-7, nan_ok=True)
    assert change["north"] < 0 < change["west"]
    for name in [*wanted[1:], "comparison.png", "one wacc/maps/lcoh_change.png"]:
        assert Image.open(results / name).width > 1000
    assert pd.read_csv(results / "base/uncertainty.csv")["lcoh_p50"].notna().sum() == 3
    assert len(pd.read_csv(results / "base/uncertainty_draws.csv")) == 9
