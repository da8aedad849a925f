"""YAML that refuses what plain YAML would misread without a word.

A name stays as it is written, where plain YAML would turn 2030_01 into 203001 and 1.10 into 1.1.
"""

import re
from itertools import pairwise
from typing import Any

import yaml

from h2map.config.spelling import QUOTES

#: A hundred for each scenario. Parsing this many takes a second or two.
MAX_CONFIG_VALUES = 20_000

#: The keys that take only text, at any depth.
TEXT_KEYS = frozenset(
    {"name", "sheet", "layer", "column", "columns", "id_column", "name_column", "country_column"}
    | {"profiles", "folder", "file", "cover", "elevation", "title"}
)
#: The keys of these are names.
_NAMED_BY_KEY = ("scenarios", "layers", "where", "columns")
#: Underscores that do not group thousands.
_NO_NUMBER = re.compile(r"(?![-+]?\d{1,3}(_\d{3})+(\.\d*)?\Z).*_.*")
_TEXT = "tag:yaml.org,2002:str"
_NUMBERS = ("tag:yaml.org,2002:int", "tag:yaml.org,2002:float")
_OTHER_BASE = re.compile(r"[-+]?0[\dxb_][^.]*|.*:.*")
#: What `\t`, `\a` or `\n` in a Windows path turn into between double quotes.
_ESCAPED = re.compile(r"[\0-\t\v-\x1f\x85\u2028\u2029]|\n.*\.[A-Za-z]\w{1,6}\Z|\A\w:\n")


class MisreadError(yaml.MarkedYAMLError):
    """A fault whose `problem` also says what to do."""


def parse_yaml(text: str) -> Any:
    """The content of a YAML text."""
    return yaml.load(text, _Loader)


class _Loader(yaml.SafeLoader):
    """Checks each node as it is parsed, so that an oversized file is not read to its end."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._count = 0
        self._keys: list[str | None] = []
        self._sizes: dict[yaml.Node, int] = {}

    def compose_node(self, parent: yaml.Node | None, index: Any) -> Any:
        before, is_alias = self._count, self.check_event(yaml.AliasEvent)
        self._keys.append(index.value if isinstance(index, yaml.ScalarNode) else None)
        node: Any = super().compose_node(parent, index)
        if not is_alias and node.tag in _NUMBERS and self._is_text(node.value, parent, index):
            node.tag = _TEXT
        self._keys.pop()
        if is_alias:  # one within its own anchor has no size yet, and no end
            self._count += self._sizes.get(node, MAX_CONFIG_VALUES + 1)
        else:
            self._count += 1
            self._sizes[node] = self._count - before
            _check(node)
        if self._count > MAX_CONFIG_VALUES:
            raise MisreadError(
                problem=f"the file has more than the limit of {MAX_CONFIG_VALUES:,} keys and "
                "values. Remove some"
            )
        return node

    def _is_text(self, written: str, parent: yaml.Node | None, index: Any) -> bool:
        """Whether what YAML takes for a number, and would write otherwise, is a name."""
        if _NO_NUMBER.fullmatch(written):
            return True
        if re.fullmatch(r"0|[1-9]\d*", written):
            return False
        if parent is None:  # a lone value, whose key makes a number of it if it takes one
            return bool(re.fullmatch(r"\d+\.\d+0", written))
        keys = [key for key in self._keys if key is not None]
        if isinstance(parent, yaml.MappingNode) and index is None:
            return bool(keys) and keys[-1] in _NAMED_BY_KEY
        return bool(keys) and keys[-1] in TEXT_KEYS


def _check(node: yaml.Node) -> None:
    if isinstance(node, yaml.ScalarNode):
        _check_scalar(node)
    elif isinstance(node, yaml.MappingNode):
        _check_keys(node)
    else:
        # [2018,2019] is a list, but [0,8, 1,25] has commas of two kinds.
        pairs = list(pairwise(node.value))
        if any(after.start_mark.index - before.end_mark.index > 1 for before, after in pairs):
            for before, after in pairs:
                _check_comma(before, after)


def _check_scalar(node: yaml.ScalarNode) -> None:
    text = node.value
    if node.tag in _NUMBERS and _OTHER_BASE.fullmatch(text):
        raise _fault(
            node,
            f"YAML reads {text} as a different number. Write a plain number, or put text in quotes",
        )
    if node.style == '"' and _ESCAPED.search(text):
        raise _fault(node, "a backslash in double quotes is lost. Write paths with forward slashes")
    if not node.style and text[:1] in QUOTES and not set(text[1:]) & set(QUOTES[text[0]]):
        raise _fault(node, f"the quote in {text:.40} is not closed. Use straight quotes")


def _check_keys(node: yaml.MappingNode) -> None:
    for (_, before), (key, value) in pairwise(node.value):
        if value.value == "":
            _check_comma(before, key)
    seen = set()
    for key, _ in node.value:
        if isinstance(key, yaml.ScalarNode):
            if key.value in seen:
                raise _fault(key, f"the key `{key.value}` is given twice. Keep one")
            seen.add(key.value)


def _check_comma(before: yaml.Node, after: yaml.Node) -> None:
    """Refuse a number that a comma within brackets has cut in two."""
    if after.start_mark.index - before.end_mark.index == 1:
        scalars = isinstance(before, yaml.ScalarNode) and isinstance(after, yaml.ScalarNode)
        if scalars and re.fullmatch(r"-?\d{1,3},\d[\d.]* ?%?", f"{before.value},{after.value}"):
            raise _fault(
                before,
                f"the comma cuts {before.value},{after.value} in two. Write one number as 1395 "
                "or 7.5, and two with a space after the comma",
            )


def _fault(node: yaml.Node, problem: str) -> MisreadError:
    return MisreadError(problem=problem, problem_mark=node.start_mark)
