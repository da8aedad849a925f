"""The ready sets of land exclusions, and the land-cover classes that they name."""

import math
from typing import Any

#: The code of Copernicus for a pixel with too few satellite images to tell its class.
UNCLASSIFIED = 0
#: The classes of Copernicus Global Land Cover, collection 3.
COPERNICUS_LEGEND = {
    "shrub": (20,),
    "grass": (30,),
    "farmland": (40,),
    "urban": (50,),
    "bare": (60,),
    "snow": (70,),
    "water": (80,),
    "wetland": (90,),
    "moss": (100,),
    "forest": (*range(111, 117), *range(121, 127)),
    "sea": (200,),
}
#: The legends that `land.legend` can name. Those of ESA count the sea as water.
LEGENDS: dict[str, dict[str, tuple[int, ...]]] = {
    "copernicus": COPERNICUS_LEGEND,
    # Also that of its successor from C3S. Mosaics with crops are farmland; flooded trees, forest.
    "esa-cci": {
        "shrub": (120, 121, 122),
        "grass": (110, 130),
        "farmland": (10, 11, 12, 20, 30, 40),
        "urban": (190,),
        "bare": (150, 151, 152, 153, 200, 201, 202),
        "snow": (220,),
        "water": (210,),
        "wetland": (180,),
        "moss": (140,),
        "forest": (50, 60, 61, 62, 70, 71, 72, 80, 81, 82, 90, 100, 160, 170),
        "sea": (),
    },
    # Mangroves, 95, are forest.
    "worldcover": {**COPERNICUS_LEGEND, "forest": (10, 95), "sea": ()},
}


def _classes(*names: str, **keys: Any) -> dict[str, Any]:
    return {"classes": names, **keys}


_RELAXED = {"protected": {}, "water": _classes("water", "sea"), "urban": _classes("urban")}
_SLOPE = {"slope": {"max_slope_percent": {"pv": 5, "wind": 20}}}
_MODERATE = {**_RELAXED, "forest": _classes("forest"), **_SLOPE}

#: The layers of each preset. One with neither classes nor a slope needs the user's file.
#: Sources: NREL's studies of Southeast Asia (the first four) and South Asia; Langer et al. 2023.
PRESETS: dict[str, dict[str, dict[str, Any]]] = {
    "none": {},
    "relaxed": _RELAXED,
    "moderate": _MODERATE,
    "restricted": {**_MODERATE, "farmland": _classes("farmland")},
    "urban": {
        "not_urban": _classes("urban", keep=True, technologies=["pv"]),
        "pv_only": _classes(keep=True, technologies=["wind"]),
        "slope": {"max_slope_percent": {"pv": 3}},
    },
    "south-asia": {**_RELAXED, "wetland": _classes("wetland"), **_SLOPE},
    "indonesia": {
        "protected": {"buffer_m": 1000},
        "volcanoes": {"buffer_m": 2000},
        "peat": {"buffer_m": 300},
        "airports": {"buffer_m": 3000},
        "harbours": {"buffer_m": 3000},
        "water": _classes("water", buffer_m=300),
        "wetland": _classes("wetland", buffer_m=300),
        "coast": _classes("sea", buffer_m=300),
        "urban": _classes("urban", buffer_m=200),
        "farmland": _classes("farmland"),
        "forest": _classes("forest"),
        "slope": {"max_slope_percent": 100 * math.tan(math.radians(15))},
    },
}
#: The least patch of open land that counts, for the presets that have one.
MIN_PATCH_HA = {"indonesia": 2.5}
