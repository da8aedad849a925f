"""`regions.gpkg`: a scenario's results on the regions' full shapes."""

import logging
from io import BytesIO
from pathlib import Path

import geopandas as gpd
import pyogrio

from h2map.files import FORMAT_VERSION, atomic
from h2map.regions.store import Boundaries
from h2map.report.provenance import gadm_warning, results_tags
from h2map.results.land import with_flag_typed
from h2map.results.store import Results

logger = logging.getLogger(__name__)

RESTRICTED = gadm_warning("This file")


def write_geopackage(
    results: Results, regions: gpd.GeoDataFrame, boundaries: Boundaries, path: str | Path
) -> None:
    """Write the layer `regions`, with the columns of `regions.csv` and the sources as metadata."""
    table = results.table.assign(weather=results.weather, format_version=FORMAT_VERSION)
    shapes = regions.set_index("region").geometry.loc[table["region"]]
    about = f"Cost of green {results.made.words}. "
    about += f"Weather: {results.weather}. Boundaries: {boundaries.label}."
    metadata = results_tags(results) | {"DESCRIPTION": about}
    if boundaries.restricted:
        logger.warning("Warning: %s: %s", path, RESTRICTED)
        metadata |= {"licence": RESTRICTED, "DESCRIPTION": f"{about} {RESTRICTED}"}
    content = BytesIO()
    pyogrio.write_dataframe(
        gpd.GeoDataFrame(with_flag_typed(table), geometry=shapes.array),
        content,
        layer="regions",
        driver="GPKG",
        geometry_type="MultiPolygon",
        promote_to_multi=True,
        layer_metadata=metadata,
        dataset_options={"VERSION": "1.2"},  # older QGIS warns of later versions
    )
    with atomic(path) as draft:
        draft.write_bytes(content.getvalue())
