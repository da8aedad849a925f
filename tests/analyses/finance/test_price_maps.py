import pytest
from support.bankable_price import sized

from h2map.analyses.finance import price_maps
from h2map.analyses.finance.bankable_price import bankable_price_table
from h2map.analyses.finance.price_settings import BankablePriceSettings
from h2map.analyses.potential.financing import Financing
from h2map.config.maps import MapSettings

TERMS = BankablePriceSettings(draws=20, target_price=4)


def test_the_maps_follow_the_currency_and_only_prices_take_the_limits(monkeypatch):
    monkeypatch.setattr(price_maps, "map_page", lambda *parts: parts)
    results, costs = sized(["a", "blank"])
    table = bankable_price_table(results.table, costs, TERMS)
    price = table.loc[0, "bankable_price_usd_per_kg"]
    settings = MapSettings(currency="EUR", exchange_rate=0.5, limits=[0, 90, 100])

    panels, key, caption, _ = price_maps.price_map(results, table, None, TERMS, settings)
    assert [2 * panel.values["a"] for panel in panels] == [table.loc[0, "lcoh_usd_per_kg"], price]
    assert (key.scale.breaks, key.label, caption.synthetic) == ((0, 90, 100), "EUR/kg", True)

    (panel,), key, caption, _ = price_maps.support_map(results, table, None, TERMS, settings)
    assert panel.values["a"] == pytest.approx((price - 4) / 2)
    assert panel.values.isna()["blank"]
    assert key.scale.breaks[-1] < 90
    assert caption.title.endswith("2.00 EUR/kg")


def test_the_terms_name_what_the_user_changed():
    text = price_maps.describe_terms(
        BankablePriceSettings(debt_rate=[5, 7], risk_premium=3, indexation=0), Financing(), ["THA"]
    )
    for words in ("interest 5–7%", "risk premium 3%", "follows 0% of inflation", "60–80% debt"):
        assert words in text
