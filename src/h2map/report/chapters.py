"""What an optional target adds to the report and the workbook, and the files that it makes."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Chapter:
    """Paths are within a scenario's results, or within the study's if the chapter is `overall`.

    The report shows `figures` and `tables`, which map paths to titles. `sheets` maps the paths of
    tables to the name and the title of a sheet in the workbook.
    """

    title: str
    text: str
    figures: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)
    other_files: tuple[str, ...] = ()
    sheets: dict[str, tuple[str, str]] = field(default_factory=dict)
    overall: bool = False
    #: A file of stored plants. It gives the page its fields and sliders, in place of a chapter.
    plants: str = ""

    @property
    def files(self) -> tuple[str, ...]:
        """All that must be made for the chapter."""
        files = [*self.figures, *self.tables, *self.sheets, *self.other_files, self.plants]
        return tuple(dict.fromkeys(filter(None, files)))
