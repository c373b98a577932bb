"""A study with other values for some of its keys."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import yaml

from shellcap.errors import InputError
from shellcap.study.spelling import read_study_document
from shellcap.study.study import Study, load_study

Place = tuple[str, ...]


def with_values(study: Study, values: Mapping[Place, float], comment: str = "") -> Study:
    """The study that its author would get by typing some numbers over the old ones, and a last `comment`.

    Its text keeps its comments and lines, unless a value is not there to type over, or has an alias.
    """
    document, data = study.document, deepcopy(study.document.data)
    for (*sections, name), value in values.items():
        mapping = data
        for section in sections:
            mapping = mapping.setdefault(section, {})
        mapping[name] = int(value) if value.is_integer() else value
    try:
        text = _typed_over(document.text, values)
        as_meant = read_study_document(document.path, text).data == data
    except (LookupError, InputError):
        as_meant = False
    if not as_meant:
        text = yaml.safe_dump(data, sort_keys=False, allow_unicode=True, default_flow_style=None)
    text = f"{text.rstrip()}\n" + f"# {comment}\n" * bool(comment)
    settings = study.settings
    return load_study(document.path, solver=settings.solver, text=text, files=study.files, name=settings.name)


def _typed_over(text: str, values: Mapping[Place, float]) -> str:
    root, spans = yaml.compose(text, yaml.BaseLoader), []
    for place, value in values.items():
        node: Any = root
        for name in place:
            node = {key.value: item for key, item in node.value}[name]
        spans.append((node.start_mark.index, node.end_mark.index, f"{value:.12g}"))
    for start, end, number in sorted(spans, reverse=True):
        text = text[:start] + number + text[end:]
    return text
