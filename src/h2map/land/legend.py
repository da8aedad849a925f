"""Whether the user's land cover, given with no legend, is that of Copernicus.

Other products use the same codes for other classes: 50 is a town in Copernicus, and rainforest
in ESA CCI. So codes that merely fit the legend prove nothing.
"""

import itertools
import math
from pathlib import Path

import numpy as np

from h2map.config.land import LandSettings
from h2map.config.land_presets import LEGENDS, UNCLASSIFIED
from h2map.errors import InputError
from h2map.land.scenes import Scene
from h2map.tables.text import listing

#: Of up to `_FILES` files, up to `_SQUARES` by `_SQUARES` squares of `_SIDE` pixels are read.
_FILES, _SQUARES, _SIDE = 16, 6, 512
#: What the names of Copernicus's own files contain.
_PUBLISHED_NAME = "lc100_global"
_NO_CLASS = {UNCLASSIFIED, 255}


def check_legend(settings: LandSettings) -> None:
    """Refuse land cover whose classes are named in layers, but whose legend is not known."""
    if settings.legend or settings.known_codes is None:
        return
    paths = [path for path in settings.rasters("cover") if _PUBLISHED_NAME not in path.name.lower()]
    if not paths:
        return
    seen = {code for path in paths[:: math.ceil(len(paths) / _FILES)] for code in _codes(path)}
    seen -= _NO_CLASS
    codes = {name: set(itertools.chain(*legend.values())) for name, legend in LEGENDS.items()}
    fitting = [name for name, known in codes.items() if seen <= known]
    if fitting == ["copernicus"]:
        return
    text = f"The land cover ({', '.join(settings.cover)}) has "
    text += f"the codes {_listed(seen)}" if seen else "no data in the parts that were read"
    if foreign := seen - codes["copernicus"]:
        text += f". Unknown to the legend of Copernicus: {_listed(foreign)}"
    else:
        text += ", and other products use the codes of Copernicus for other classes"
    raise InputError(
        f"{text}. Set `land.legend` to the product's name ({', '.join(LEGENDS)}), or to all its "
        f"codes by class, as in `{{forest: [1, 2], urban: [7]}}`. The codes fit "
        f"{' and '.join(fitting) or 'none of these products'}."
    )


def _listed(codes: set[float]) -> str:
    return listing((f"{code:g}" for code in sorted(codes)), 40)


def _codes(path: Path) -> set[float]:
    """The codes in squares that are spread over a file, and cover a small one."""
    scene, spans = Scene.open(path), []
    for size in scene.shape:
        starts = np.linspace(0, max(size - _SIDE, 0), min(math.ceil(size / _SIDE), _SQUARES))
        spans.append([slice(int(start), min(int(start) + _SIDE, size)) for start in starts])
    squares = (scene.unpack((rows, columns)) for rows, columns in itertools.product(*spans))
    found = np.concatenate([np.unique(square) for square in squares])
    return set(found[~np.isnan(found)].tolist())
