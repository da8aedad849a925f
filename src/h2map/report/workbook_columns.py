"""The heading and the number format of each column in the workbook."""

from h2map.parts.catalogue import label_of

_WHOLE, _ONE, _TWO = "#,##0", "#,##0.0", "#,##0.00"

_COLUMNS = {
    "region": ("Region id", "General"),
    "lcoh_usd_per_kg": ("LCOH (USD/kg)", _TWO),
    "lcoh_usd_per_mwh": ("LCOH (USD/MWh)", _ONE),
    "lcoe_usd_per_mwh": ("LCOE (USD/MWh)", _ONE),
    "electricity_cost_usd_per_mwh": ("Cost of electricity used (USD/MWh)", _ONE),
    "curtailment_share": ("Curtailed (%)", "0.0%"),
    "hydrogen_t_per_year": ("Hydrogen (t/year)", _ONE),
    "annual_cost_usd": ("Cost (USD/year)", _WHOLE),
    "grid_share": ("From the grid (%)", "0.0%"),
    "kg_co2_per_kg": ("Grid emissions (kg CO₂/kg H₂)", _TWO),
    "product_t_per_year": ("Product (t/year)", _ONE),
    "cost_usd_per_t": ("Cost of the product (USD/t)", _ONE),
    "cost_usd_per_mwh": ("Cost of the product (USD/MWh)", _ONE),
    "cost_min_usd_per_t": ("Least cost (USD/t)", _ONE),
    "cost_median_usd_per_t": ("Median cost (USD/t)", _ONE),
    "cost_max_usd_per_t": ("Greatest cost (USD/t)", _ONE),
    "area_km2": ("Area (km²)", _ONE),
    "pv_area_km2": ("Land for PV (km²)", _ONE),
    "wind_area_km2": ("Land for wind (km²)", _ONE),
    "land_limited": ("Limited by land", "General"),
    "land_share": ("Available land taken (%)", "0.0%"),
    "available_km2": ("Available land (km²)", _ONE),
    "regions_unsolved": ("Regions not solved, and left out", _WHOLE),
    "unsolved_land_share": ("Available land left out (%)", "0.0%"),
    "regions_land_limited": ("Regions limited by land", _WHOLE),
    "limited_land_share": ("Available land in limited regions (%)", "0.0%"),
    "hours": ("Length of series (h)", _WHOLE),
    "cheapest_region": ("Cheapest region id", "General"),
    "lcoh_min_usd_per_kg": ("Least LCOH (USD/kg)", _TWO),
    "lcoh_median_usd_per_kg": ("Median LCOH (USD/kg)", _TWO),
    "lcoh_max_usd_per_kg": ("Greatest LCOH (USD/kg)", _TWO),
}
#: For all other columns, by their ending: what follows the label, and the format.
_ENDINGS = {
    "_usd_per_kg": ("(USD/kg)", _TWO),
    "_usd_per_t": ("(USD/t)", _ONE),
    "_usd_per_mwh": ("(USD/MWh)", _ONE),
    "_flh": ("full-load hours (h/year)", _WHOLE),
    "_mw": ("(MW)", _ONE),
    "_mwh": ("(MWh)", _ONE),
    "_t_per_h": ("(t/h)", _TWO),
    "_t": ("(t)", _ONE),
}


def describe_column(name: str) -> tuple[str, str]:
    """A column's heading, with its unit, and Excel's format for its numbers."""
    if name in _COLUMNS:
        return _COLUMNS[name]
    if name.startswith("wacc_"):
        return f"{label_of(name.removeprefix('wacc_'))} WACC (%)", "0.00%"
    for ending, (unit, number_format) in _ENDINGS.items():
        if name.endswith(ending):
            return f"{label_of(name.removesuffix(ending))} {unit}", number_format
    return name.replace("_", " ").capitalize(), "General"
