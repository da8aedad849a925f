"""The heading and the number format of each column in the workbook."""

from h2map.figures.words import PART_LABELS

_WHOLE, _ONE, _TWO = "#,##0", "#,##0.0", "#,##0.00"

_COLUMNS = {
    "region": ("Region id", "General"),
    "lcoh_usd_per_kg": ("LCOH (USD/kg)", _TWO),
    "lcoh_usd_per_mwh": ("LCOH (USD/MWh)", _ONE),
    "lcoe_usd_per_mwh": ("LCOE (USD/MWh)", _ONE),
    "electricity_cost_usd_per_mwh": ("Cost of electricity used (USD/MWh)", _ONE),
    "pv_mw": ("PV (MW)", _ONE),
    "wind_mw": ("Wind (MW)", _ONE),
    "battery_mwh": ("Battery (MWh)", _ONE),
    "electrolyser_mw": ("Electrolyser (MW)", _ONE),
    "compressor_mw": ("Compressor (MW)", _ONE),
    "storage_mwh": ("Hydrogen store (MWh)", _ONE),
    "pv_flh": ("PV full-load hours (h/year)", _WHOLE),
    "wind_flh": ("Wind full-load hours (h/year)", _WHOLE),
    "electrolyser_flh": ("Electrolyser full-load hours (h/year)", _WHOLE),
    "curtailment_share": ("Curtailed (%)", "0.0%"),
    **{f"{part}_usd_per_kg": (f"{label} (USD/kg)", _TWO) for part, label in PART_LABELS.items()},
    "hydrogen_t_per_year": ("Hydrogen (t/year)", _ONE),
    "annual_cost_usd": ("Cost (USD/year)", _WHOLE),
    **{f"wacc_{part}": (f"{label} WACC (%)", "0.00%") for part, label in PART_LABELS.items()},
    "area_km2": ("Area (km²)", _ONE),
    "pv_area_km2": ("Land for PV (km²)", _ONE),
    "wind_area_km2": ("Land for wind (km²)", _ONE),
    "hours": ("Length of series (h)", _WHOLE),
    "cheapest_region": ("Cheapest region id", "General"),
    "lcoh_min_usd_per_kg": ("Least LCOH (USD/kg)", _TWO),
    "lcoh_median_usd_per_kg": ("Median LCOH (USD/kg)", _TWO),
    "lcoh_max_usd_per_kg": ("Greatest LCOH (USD/kg)", _TWO),
}


def describe_column(name: str) -> tuple[str, str]:
    """A column's heading, with its unit, and Excel's format for its numbers."""
    return _COLUMNS.get(name, (name.replace("_", " ").capitalize(), "General"))
