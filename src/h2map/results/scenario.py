"""The results of one scenario, from its stored regions and profiles."""

from pathlib import Path

from h2map.profiles.store import ProfileStore
from h2map.results.assumptions import Assumptions
from h2map.results.land import land_notes, land_warnings
from h2map.results.sizing import Row, part_year_warnings, to_table
from h2map.results.store import Results
from h2map.tables.stored import read_parquet


def scenario_results(
    assumptions: Assumptions, regions: str | Path, profiles: str | Path, rows: list[Row]
) -> Results:
    """The rows of all regions, with what the inputs had to say."""
    areas, boundaries = read_parquet(regions, ["region", "area_km2"])
    store = ProfileStore(profiles)
    origin = store.origin
    table = to_table(rows).merge(areas, on="region", validate="one_to_one")
    warnings = [*boundaries["warnings"], *origin.warnings, *part_year_warnings(rows)]
    return Results(
        table=table,
        weather=origin.label,
        synthetic=origin.synthetic,
        boundaries=boundaries["label"],
        wacc=assumptions.wacc.label,
        costs=assumptions.cost_label,
        demand=assumptions.demand_label(rows[0]["country"]),
        kwh_per_kg=assumptions.costs.for_country(rows[0]["country"]).kwh_per_kg,
        notes=[*assumptions.notes(store.countries), *land_notes(table)],
        warnings=[*warnings, *land_warnings(table)],
    )
