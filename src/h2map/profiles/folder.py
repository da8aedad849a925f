"""A user's folder or table of profiles, stored like those that come from the weather."""

from dataclasses import replace
from pathlib import Path

from h2map.config.economics import ProfileSettings
from h2map.files import locate
from h2map.profiles.series import Origin
from h2map.profiles.store import write_profiles
from h2map.profiles.user_files import folder_sites
from h2map.profiles.yields import profile_warnings
from h2map.tables.stored import read_parquet


def store_folder(
    settings: ProfileSettings, regions: str | Path, land: str | Path | None, path: str | Path
) -> None:
    """Store each region's profile. Excluded land cannot weight it, but does cap the plant."""
    table, _ = read_parquet(regions, ["region", "name", "country", "area_km2"])
    sites, warnings = folder_sites(table, settings)
    source = Path(settings.folder or "").resolve()
    name = f"the {'table' if locate(settings.folder or '').is_file() else 'folder'} {source.name}"
    origin = Origin(f"hourly profiles from {name}", warnings=tuple(warnings))
    if land:
        pieces, notes = read_parquet(land)
        areas = pieces.groupby("region")[["pv_area_km2", "wind_area_km2"]].sum()
        sites = (
            replace(site, **areas.loc[site.region]) if site.region in areas.index else site
            for site in sites
        )
        origin = origin.with_land(notes)
    write_profiles(sites, origin, path, settings.columns, review=profile_warnings)
