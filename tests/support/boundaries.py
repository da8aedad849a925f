"""Stand-ins for the files of GADM and geoBoundaries, made from the shipped provinces.

Serve the folder with `FileServer`, and take the settings from `addresses(server)`.
"""

import json

import geopandas as gpd
import numpy as np
import shapely

from h2map.config.regions import STUDY_COUNTRIES
from h2map.regions.build import NATURAL_EARTH
from h2map.regions.shapes import polygons
from h2map.tables.countries import country_name

#: As in GADM, these have no level 2.
SHALLOW = ("SGP",)


def addresses(server):
    """The keys of `downloads` that point to a server of the stand-ins."""
    return {"gadm_url": f"{server.url}/gadm", "geoboundaries_url": f"{server.url}/geoboundaries"}


def write_gadm(folder, countries=STUDY_COUNTRIES, vertices=None, districts=0, east_deg=0):
    """Write a GeoPackage for each country.

    `vertices` is about the total of all provinces. `districts` is about the number of level-2
    regions in each province; with 0 there is no level 2. `east_deg` moves all shapes east.
    """
    for country, levels in _levels(countries, vertices, districts):
        layers = {}
        for level, features in levels.items():
            columns = {"GID_0": country, "COUNTRY": country_name(country)}
            if level:
                columns |= {f"GID_{level}": features["id"], f"NAME_{level}": features["name"]}
                columns |= {f"VARNAME_{level}": "NA"}
            if level == 2:
                columns |= {"GID_1": features["parent"], "NAME_1": features["parent_name"]}
            layers[level] = features.translate(east_deg).to_frame("geometry").assign(**columns)
        write_gadm_layers(folder, country, layers)


def write_gadm_layers(folder, country, layers):
    """Write `{level: features}` as a country's GeoPackage, and return its path."""
    path = folder / "gadm" / "gpkg" / f"gadm41_{country}.gpkg"
    path.parent.mkdir(parents=True, exist_ok=True)
    for level, features in layers.items():
        features.to_file(path, layer=f"ADM_ADM_{level}", promote_to_multi=True)
    return path


def write_geoboundaries(
    folder, countries=STUDY_COUNTRIES, vertices=None, districts=0, licence="Public Domain"
):
    """Write the API's index and the GeoJSON files, with the options of `write_gadm`."""
    for country, levels in _levels(countries, vertices, districts):
        home, index = folder / "geoboundaries" / country, []
        (home / "ALL").mkdir(parents=True)
        for level, features in levels.items():
            name = f"geoBoundaries-{country}-ADM{level}.geojson"
            features[["geometry"]].assign(
                shapeName=features["name"],
                shapeISO="",
                shapeID=[
                    f"{int.from_bytes(country.encode())}B{level}{n:013}" for n in features.index
                ],
                shapeGroup=country,
                shapeType=f"ADM{level}",
            ).to_file(home / name)
            index.append(
                {
                    "boundaryISO": country,
                    "boundaryType": f"ADM{level}",
                    "boundaryLicense": licence,
                    "gjDownloadURL": f"{{server}}/geoboundaries/{country}/{name}",
                }
            )
        (home / "ALL" / "index.json").write_text(json.dumps(index))


def _levels(countries, vertices, districts):
    """Each country, and `{level: features}`. Level 0 keeps the plain outline."""
    shipped = gpd.read_file(NATURAL_EARTH)
    shipped = shipped[shipped["country"].isin(countries)]
    step = vertices and shapely.length(shipped.geometry.to_numpy()).sum() / vertices
    for country, provinces in shipped.groupby("country"):
        provinces = provinces.reset_index(drop=True)
        provinces["id"] = [f"{country}.{n + 1}_1" for n in provinces.index]
        whole = {"name": [country_name(country)], "geometry": [provinces.union_all()]}
        levels = {0: gpd.GeoDataFrame(whole, crs=4326), 1: provinces}
        if districts and country not in SHALLOW:
            levels[2] = _split(provinces, districts)
        for level in levels.keys() - {0} if step else ():
            levels[level].geometry = [_roughen(shape, step) for shape in levels[level].geometry]
        yield country, levels


def _split(provinces, count):
    """Cut each province around points that lie in it."""
    rows = []
    seeds = provinces.sample_points(count, rng=0)
    for province, points in zip(provinces.itertuples(), seeds, strict=True):
        cells = shapely.get_parts(shapely.voronoi_polygons(points, extend_to=province.geometry))
        for n, shape in enumerate(shapely.intersection(cells, province.geometry), 1):
            region = f"{province.id.removesuffix('_1')}.{n}_1"
            rows.append(
                (region, f"{province.name} {n}", province.id, province.name, polygons(shape))
            )
    columns = ["id", "name", "parent", "parent_name", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, crs=4326)


def _roughen(shape, step):
    """Add a vertex every `step` degrees, and shear the plane twice, which keeps areas."""

    def shear(points):
        x = points[:, 0] + 0.4 * step * np.sin(points[:, 1] * 1.1 / step)
        return np.column_stack([x, points[:, 1] + 0.4 * step * np.sin(x * 0.9 / step)])

    parts = []
    for part in shapely.get_parts(shape):
        shell, *holes = shapely.transform(shapely.segmentize(shapely.get_rings(part), step), shear)
        parts.append(shapely.Polygon(shell, holes))
    return polygons(shapely.MultiPolygon(parts))
