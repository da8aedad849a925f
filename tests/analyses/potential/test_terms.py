import pytest

from h2map.analyses.potential.financing import capital_costs
from h2map.analyses.potential.lcoe import nrel_charge_rate
from h2map.analyses.potential.terms import Terms, read_terms
from h2map.analyses.registry import load_config
from h2map.errors import InputError

HEADER = "country,inflation,interest,debt_fraction,return_on_equity,tax\n"
THAI = Terms(0.008, 0.02, 0.7, 0.086, 0.2)


def settings(**keys):
    return load_config({"potential": {"lcoe": keys}}).potential.lcoe


def terms(folder, text, countries=("THA",), **keys):
    (folder / "terms.csv").write_text(text)
    return read_terms(settings(table=str(folder / "terms.csv"), **keys), countries)


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "THA,0.008,0.02,0.7,0.086,0.2",
        HEADER + "all,0.8%,2%,70%,8.6%,10%\nThailand,,,,,20%\nSource: a report",
        "Terms\nISO3;i;IR (%);DF (%);RROE (%);Tax rate (%)\nth;0,8 %;2;70;8,6;20",
    ],
)
def test_spellings_give_the_same_terms(tmp_path, text):
    assert terms(tmp_path, text) == {"THA": THAI}


def test_the_config_overrides_the_table_and_fills_it(tmp_path):
    text = "country,inflation,interest,tax\nTHA,0.008,0.3,0.5\nVNM,0.1,0.1,0.1"
    keys = {"interest": 0.02, "debt_fraction": 0.7, "return_on_equity": 0.086}
    found = terms(tmp_path, text, ["THA", "VNM"], tax={"Thailand": 0.2}, **keys)
    assert found == {"THA": THAI, "VNM": Terms(0.1, 0.02, 0.7, 0.086, 0.1)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "THA,0.8,2,70,8.6,20", "row 2, column .inflation.*Mark percentages"),
        (HEADER + "VNM,0,0,0,0,0", "no inflation for THA"),
        (HEADER + "THA,0,0,0,0,", "no tax for THA"),
        (HEADER + "Atlantis,0,0,0,0,0", "not a country"),
        (HEADER + "THA,0,0,0,0,0\nTHA,0,0,0,0,0.1", "row 3.*a different value"),
        ("country,tax (%)\nTHA,0.2", "may be fractions"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        terms(tmp_path, text)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"lcoe": {"method": "fixed-charge"}}, "set `fixed_charge_rate`"),
        ({"lcoe": {"table": "a.csv", "fixed_charge_rate": 0.1}}, "Set `method`"),
        ({"lcoe": {"table": "a.csv", "tax": 20}}, "a fraction from 0 to 0.9"),
        ({"connection": {"max_grid_km": 20}}, "needs a file under `distances.grid`"),
        ({"bands_usd_per_mwh": [50, 40]}, "rising"),
    ],
)
def test_settings_that_do_not_fit_together_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        load_config({"potential": keys})


def test_with_no_tax_or_inflation_the_charge_is_the_annuity():
    rate = nrel_charge_rate(Terms(0, 0.04, 0.5, 0.1, 0), 25, settings())
    assert rate == pytest.approx(0.07 / (1 - 1.07**-25))


def test_debt_and_equity_lie_around_the_nominal_wacc():
    costs = capital_costs(0.08, {"inflation": 0.025, "equity_spread": 0.05})
    assert tuple(costs) == pytest.approx((0.107 - 0.05, 0.05, 0.107, 0.05))
    assert capital_costs(0.01, {"inflation": 0, "equity_spread": 0.05}).debt_rate == pytest.approx(
        0
    )
