"""The frame of every figure: title above, sources below, and room between for the drawing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, get_font_names
from matplotlib.textpath import text_to_path

from h2map.figures.png import encode_png
from h2map.files import FORMAT_VERSION, atomic
from h2map.results.store import SYNTHETIC

INK, MUTED, RULE, ALERT = "#1d2733", "#56616e", "#d5dae0", "#b3261e"
MARGIN_IN = 0.14

#: Fonts for Thai, Khmer, Burmese and Chinese letters, as Linux, Windows and macOS have them.
_OTHER_SCRIPTS = (
    "Noto Sans Thai",
    "Noto Sans Khmer",
    "Noto Sans Myanmar",
    "Noto Sans CJK JP",
    "Leelawadee UI",
    "Myanmar Text",
    "Microsoft YaHei",
    "Thonburi",
    "Khmer Sangam MN",
    "Myanmar Sangam MN",
    "Hiragino Sans GB",
)


def font_families(installed: Collection[str]) -> list[str]:
    """DejaVu Sans, which ships with matplotlib, then fonts for the letters that it lacks."""
    return ["DejaVu Sans", *(name for name in _OTHER_SCRIPTS if name in installed)]


STYLE = {
    "font.family": font_families(get_font_names()),
    "font.size": 7.5,
    "text.parse_math": False,  # users' names stay text, dollar signs and all
    "text.hinting": "no_hinting",  # so that lines are as wide at any dpi as they were measured
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "grid.linewidth": 0.5,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,
    "svg.hashsalt": "h2map",
}
mpl.rcParams.update(STYLE)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Caption:
    """The words around a figure."""

    title: str
    subtitle: str
    sources: str
    synthetic: bool


@lru_cache(maxsize=4096)
def text_width_in(text: str, size: float, weight: str = "normal") -> float:
    """The printed width of one line."""
    font = FontProperties(size=size, weight=weight)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def wrap(text: str, width_in: float, size: float, weight: str = "normal") -> list[str]:
    """`text` in lines that fit `width_in`."""
    lines: list[str] = []
    used, space = 0.0, 0.33 * size / 72
    for word in text.split():
        width = text_width_in(word, size, weight) + space
        if lines and used + width <= width_in:
            lines[-1] += f" {word}"
            used += width
        else:
            lines.append(word)
            used = width
    return lines


def shorten(text: str, width_in: float, size: float, weight: str = "normal") -> str:
    """The words of `text` that fit in one line, with an ellipsis if there are more."""
    first, *rest = wrap(text, width_in, size, weight) or [""]
    return f"{first}…" if rest else first


class Page:
    """A figure of fixed width that is as high as its caption and `body_in` need."""

    def __init__(self, caption: Caption, width_in: float, body_in: float) -> None:
        self.caption, self.width_in = caption, width_in
        self.inner_in = width_in - 2 * MARGIN_IN
        head = [
            (caption.title, 11.5, "bold", INK),
            (caption.subtitle, 8.0, "normal", MUTED),
            (SYNTHETIC if caption.synthetic else "", 7.5, "bold", ALERT),
        ]
        lines, depth = [], MARGIN_IN
        for text, size, weight, colour in [*head, (caption.sources, 5.8, "normal", MUTED)]:
            if text is caption.sources:
                self._body_top_in = depth + 0.06
                depth += body_in + 0.14
            for line in wrap(text, self.inner_in, size, weight):
                lines.append((depth + size / 72, line, size, weight, colour))
                depth += 1.45 * size / 72
        self.height_in = depth + MARGIN_IN - 0.03
        self.figure = Figure(figsize=(width_in, self.height_in))
        FigureCanvasAgg(self.figure)
        for baseline, line, size, weight, colour in lines:
            x, y = MARGIN_IN / width_in, 1 - baseline / self.height_in
            self.figure.text(x, y, line, size=size, weight=weight, color=colour)

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        """New axes, placed in inches from the top left corner of the body."""
        bottom = self.height_in - self._body_top_in - top - height
        return self.figure.add_axes(
            (
                (MARGIN_IN + left) / self.width_in,
                bottom / self.height_in,
                width / self.width_in,
                height / self.height_in,
            )
        )

    def legend(self, handles: Sequence[Artist], labels: Sequence[str]) -> None:
        """Put a legend at the top of the body, in one row or, on a narrow page, in two."""
        needed_in = sum(text_width_in(label, 7.5) + 0.36 for label in labels)
        self.figure.legend(
            handles,
            labels,
            ncols=len(labels) if needed_in < self.inner_in else (len(labels) + 1) // 2,
            loc="upper left",
            bbox_to_anchor=(MARGIN_IN / self.width_in, 1 - self._body_top_in / self.height_in),
            borderaxespad=0,
            borderpad=0,
            handlelength=1.3,
            handletextpad=0.5,
            columnspacing=1.5,
            labelspacing=0.2,
        )

    def below(self, axes: Axes) -> float:
        """Inches from the top of the body to the bottom of `axes`."""
        return (1 - axes.get_position().y0) * self.height_in - self._body_top_in

    def save(self, path: str | Path, dpi: int = 300) -> None:
        """Write the figure in the format of the path's suffix, with its caption as metadata."""
        caption, suffix = self.caption, Path(path).suffix
        about = f"{SYNTHETIC} {caption.sources}" if caption.synthetic else caption.sources
        maker = f"h2map, format version {FORMAT_VERSION}"
        metadata: dict[str, dict[str, str | None]] = {
            ".png": {"Description": about, "Software": maker},
            ".svg": {"Description": about, "Creator": maker, "Date": None},
            ".pdf": {"Subject": about, "Creator": maker, "CreationDate": None},
        }
        texts = {"Title": caption.title, **metadata[suffix]}
        with atomic(path) as draft:
            if suffix == ".png":
                draft.write_bytes(encode_png(self._pixels(dpi), dpi, texts))
            else:
                self.figure.savefig(draft, dpi=dpi, metadata=texts)

    def _pixels(self, dpi: int) -> np.ndarray:
        canvas, usual_dpi = FigureCanvasAgg(self.figure), self.figure.dpi
        self.figure.set_dpi(dpi)
        canvas.draw()
        self.figure.set_dpi(usual_dpi)
        return np.asarray(canvas.buffer_rgba())
