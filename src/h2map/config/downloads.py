"""Settings of downloads. None changes a result, so none makes a step run again."""

import os
from pathlib import Path

from pydantic import Field

from h2map.config.base import Section


class DownloadSettings(Section):
    """Where downloads come from and are kept, and how patient they are."""

    folder: str | None = Field(
        None,
        min_length=1,
        description="The cache, which projects can share. By default the environment variable "
        "`H2MAP_DOWNLOADS`, or else `resources/downloads`.",
    )
    retries: int = Field(
        6,
        ge=0,
        le=100,
        description="How many times a download is tried again after a temporary error.",
    )
    retry_wait_s: float = Field(
        5, ge=0, le=3600, description="The wait before the first retry. It doubles with each retry."
    )
    cds_jobs: int = Field(
        3,
        ge=1,
        le=20,
        description="The number of requests in the queue of the Climate Data Store (CDS) at one "
        "time.",
    )
    cds_poll_s: float = Field(
        30, gt=0, le=3600, description="The longest wait between two checks of the CDS queue."
    )
    gadm_url: str = Field(
        "https://geodata.ucdavis.edu/gadm/gadm4.1", description="GADM 4.1, or a mirror."
    )
    geoboundaries_url: str = Field(
        "https://www.geoboundaries.org/api/current/gbOpen",
        description="The geoBoundaries API, or a mirror.",
    )
    land_cover_url: str = Field(
        "https://zenodo.org/records/3939050/files/"
        "PROBAV_LC100_global_v3.0.1_2019-nrt_Discrete-Classification-map_EPSG-4326.tif",
        description="Copernicus land cover of 2019 at 100 m, or a mirror of the file.",
    )
    elevation_url: str = Field(
        "https://copernicus-dem-90m.s3.amazonaws.com",
        description="The tiles of the Copernicus elevation model at 90 m, or a mirror.",
    )
    open_store: str = Field(
        "s3://earthmover-icechunk-era5/icechunkV2",
        description="The open ERA5 store: a public S3 address, or the folder of a copy.",
    )

    @property
    def cache(self) -> Path:
        """The folder of finished downloads."""
        folder = self.folder or os.environ.get("H2MAP_DOWNLOADS") or "resources/downloads"
        return Path(folder).expanduser()
