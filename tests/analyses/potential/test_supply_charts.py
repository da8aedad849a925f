import numpy as np
import pandas as pd
import pytest

from h2map.analyses.potential.captions import CaptionPhrases
from h2map.analyses.potential.supply_charts import hydrogen_curves, power_curves
from h2map.config.maps import MapSettings
from h2map.results.store import Results

RESULTS = Results(pd.DataFrame(), "synthetic", True, "", "WACC 7%", "ours", "5 MW", 33.33, [], [])
PHRASES = CaptionPhrases("", "Fixed charge rate 5%", {"wind": "Sites"}, {"pv": 2, "wind": 4}, [])
SITES = pd.DataFrame(
    {
        "country": ["THA", "THA", "THA", "VNM", "SGP", "LAO"],
        "technology": "wind",
        "status": ["ok", "ok", "ok", "ok", "no_land", "no_data"],
        "lcoe_usd_per_mwh": [9000, 50, 70, 60, np.nan, np.nan],
        "capacity_mw": [1000, 2000, 1000, 500, 0, np.nan],
        "generation_mwh": [1, 600, 200, 100, 0, np.nan],
    }
)


def test_curves_end_at_the_sum_of_the_plots_and_a_dear_tail_is_cut_and_named():
    page = power_curves(RESULTS, SITES, "wind", PHRASES, MapSettings(currency="X", exchange_rate=2))
    charts = {axes.get_title("left"): axes for axes in page.figure.axes}
    assert charts["All 4 countries"].lines[0].get_xdata()[-1] == 4.5
    thai = charts["Thailand"]
    assert thai.lines[0].get_xydata()[:2].tolist() == [[0, 100], [2, 140]]
    assert thai.get_ylim() == (0, 200)
    assert [text.get_text() for text in thai.texts] == ["4.00 GW", "25% above 200"]
    assert [charts[name].texts[0].get_text() for name in ("Singapore", "Laos")] == [
        "No site",
        "No data",
    ]
    assert page.caption.synthetic
    assert "Fixed charge rate" in page.caption.sources
    assert not any(word in page.caption.sources for word in ("WACC", "Demand"))


def test_hydrogen_by_energy_changes_both_axes():
    supply = pd.DataFrame({"country": ["THA"], "lcoh_usd_per_kg": 5.0, "hydrogen_mt_per_year": 2.0})
    (axes,) = hydrogen_curves(RESULTS, supply, PHRASES, MapSettings(unit="MWh")).figure.axes
    assert axes.lines[0].get_xydata()[-1] == pytest.approx([66.66, 5000 / 33.33])


def test_costly_second_steps_do_not_set_the_scale_and_a_piece_counts_as_one_site():
    amounts = {"lcoh_usd_per_kg": [5, 40, np.nan], "hydrogen_mt_per_year": [1, 3, np.nan]}
    supply = pd.DataFrame({"country": "THA", "region": "a", "cell": [0, 0, 1]} | amounts)
    page = hydrogen_curves(RESULTS, supply, PHRASES, MapSettings())
    assert page.figure.axes[0].get_ylim()[1] < 15
    assert "1 of 2 sites" in page.caption.sources
