from pathlib import Path

from h2map.profiles.series import Origin
from h2map.profiles.store import write_profiles
from h2map.profiles.user_files import folder_sites
from h2map.tables.stored import read_parquet
from h2map.workflow.job import job

with job(snakemake) as config:
    regions, _ = read_parquet(snakemake.input.regions, ["region", "name", "country", "area_km2"])
    sites, warnings = folder_sites(regions, config.profiles)
    label = f"hourly profiles from the folder {Path(config.profiles.folder).resolve().name}"
    write_profiles(sites, Origin(label, warnings=tuple(warnings)), snakemake.output[0])
