"""A chapter's figures and tables, made small and tidy enough for the page."""

import base64
import io
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from h2map.figures.words import number_format
from h2map.report.chapters import Chapter
from h2map.tables.stored import original_text

PICTURE_WIDTH_PX = 1300
MAX_TABLE_ROWS = 200
_UNITS = {
    "usd_per_kg": "USD/kg",
    "usd_per_t": "USD/t",
    "usd_per_mwh": "USD/MWh",
    "usd_per_year": "USD/year",
    "t_per_year": "t/year",
    "mt_per_year": "Mt/year",
    "usd": "USD",
    "mw": "MW",
    "gw": "GW",
    "mwh": "MWh",
    "twh": "TWh",
    "km2": "km²",
    "km": "km",
    "percent": "%",
}
_ACRONYMS = ("LCOH", "LCOE", "PV", "WACC", "CAPEX", "OPEX", "GW", "NPV", "IRR", "DSCR")
_WORDS = {word.lower(): word for word in _ACRONYMS} | {"flh": "full-load hours"}


def attach(chapter: Chapter, folder: Path) -> dict[str, Any]:
    """A chapter with the content of its files."""
    return {
        "title": chapter.title,
        "text": chapter.text,
        "figures": [{"title": t, **picture(folder / f)} for f, t in chapter.figures.items()],
        "tables": [{"title": t, **table(folder / f)} for f, t in chapter.tables.items()],
    }


def picture(path: Path) -> dict[str, Any]:
    """A figure as a WebP data address, with its size."""
    with Image.open(path) as original:
        # Shrinking by a whole factor is nine times quicker than by any other.
        image = original.convert("RGB").reduce(max(round(original.width / PICTURE_WIDTH_PX), 1))
    image.thumbnail((PICTURE_WIDTH_PX, 3 * PICTURE_WIDTH_PX), Image.Resampling.HAMMING)
    content = io.BytesIO()
    image.save(content, "WEBP", quality=75, method=0)
    address = "data:image/webp;base64," + base64.b64encode(content.getvalue()).decode()
    return {"address": address, "width": image.width, "height": image.height}


def table(path: Path) -> dict[str, Any]:
    """The first rows of a CSV file of ours, with headings in words and figures rounded."""
    texts = dict.fromkeys(("region", "name", "country", "year"), str)
    rows = pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=[""])
    rows = rows.drop(columns=["weather", "format_version"], errors="ignore")
    shown = rows.head(MAX_TABLE_ROWS)
    return {
        "file": path.name,
        "headings": list(map(heading, rows)),
        "numeric": [rows[name].dtype.kind in "if" for name in rows],
        "rows": list(zip(*(_cells(shown[name]) for name in shown), strict=True)),
        "left_out": len(rows) - len(shown),
    }


def heading(column: str) -> str:
    """`lcoh_usd_per_kg` as "LCOH (USD/kg)"."""
    suffix = next((unit for unit in _UNITS if column.endswith(f"_{unit}")), "")
    words = " ".join(_WORDS.get(word, word) for word in column.removesuffix(suffix).split("_"))
    words = words[:1].upper() + words[1:].rstrip()
    return f"{words} ({_UNITS[suffix]})" if suffix else words


def _cells(column: pd.Series) -> list[str]:
    if column.dtype.kind not in "if":
        return ["–" if pd.isna(value) else original_text(str(value)) for value in column]
    whole = (column.dropna() % 1 == 0).all()
    style = ",.0f" if whole else number_format(column.abs().median())
    return ["–" if pd.isna(value) else f"{value:z{style}}".replace("-", "−") for value in column]
