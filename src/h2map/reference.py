"""The reference of all config keys, made from the schema.

`python -m h2map.reference docs/configuration.md` renews it in that page.
"""

import json
import sys
import typing
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from h2map.analyses.registry import FullConfig
from h2map.config.messages import range_of, section_of, walk

MARKER = "<!-- All below is made by: python -m h2map.reference docs/configuration.md -->"
_HEAD = ["| Key | Default | Meaning |", "|---|---|---|"]


def render() -> str:
    """A Markdown table for the top level, and one for each section."""
    plain, sections = [], []
    for name, field in FullConfig.model_fields.items():
        if section := section_of(field.annotation):
            rows = [_row(key, inner) for key, inner in walk(section, f"{name}.")]
            summary = (section.__doc__ or "").strip().splitlines()[0]
            sections += ["", f"## `{name}`", "", summary, "", *_HEAD, *filter(None, rows)]
        else:
            plain.append(_row(name, field))
    return "\n".join(["## Top level", "", *_HEAD, *plain, *sections, ""])


def renewed(page: str) -> str:
    """`page` with all below its marker made again."""
    return f"{page.partition(MARKER)[0]}{MARKER}\n\n{render()}"


def _row(key: str, field: FieldInfo) -> str:
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    if isinstance(default, BaseModel):
        return ""
    shown = json.dumps(to_jsonable_python(default), ensure_ascii=False).replace('"', "")
    meaning = (field.description or "").replace("|", r"\|")
    if typing.get_origin(field.annotation) is typing.Literal:
        choices = typing.get_args(field.annotation)
        if len(choices) > 1:
            meaning += f" One of {', '.join(f'`{c}`' for c in choices)}."
    if bounds := range_of(field):
        meaning += f" {bounds.capitalize()}."
    return f"| `{key}` | {'' if default in (None, {}, ()) else f'`{shown}`'} | {meaning} |"


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(renewed(path.read_text(encoding="utf-8")), encoding="utf-8")
