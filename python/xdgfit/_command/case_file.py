"""Reads a case file: a body, a stream that may have lists of values, and how well to solve it."""
import codecs
import dataclasses
import hashlib
import inspect
import itertools
import re
import tomllib
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from .. import bodies
from ..checks import number, one_of
from ..gases import Gas
from ..problems import Problem, body_in_stream

SHAPES: dict[str, Callable[..., bodies.Body]] = {
    "sphere": bodies.sphere, "cylinder": bodies.cylinder, "ellipse": bodies.ellipse,
    "wedge": bodies.wedge, "cone": bodies.cone, "sphere-cone": bodies.sphere_cone,
    "capsule": bodies.capsule, "ogive": bodies.ogive, "power-law": bodies.power_law,
    "ellipsoid": bodies.ellipsoid}
SETTINGS = ("accuracy", "degree", "max_seconds", "memory_limit", "threads")
LISTED = ("mach", "speed", "pressure", "temperature", "reynolds", "sideslip", "incidence")
# For each table but the body's, its keys and their keywords.
TABLES = {
    "stream": {key: key for key in (*LISTED, "viscous", "paired")},
    "gas": {key: key for key in ("model", "mixture", "gamma", "gas_constant")},
    "wall": {"temperature": "wall_temperature", "emissivity": "emissivity",
             "catalytic": "catalytic"},
    "reference": {"area": "reference_area", "length": "reference_length",
                  "centre": "moment_centre"}}
SWITCHES = ("viscous", "catalytic", "axisymmetric", "paired")
# Where a key, or its Python keyword, belongs.
HOMES = {word: f"give it as {key} under [{table}]" for table, keys in reversed(TABLES.items())
         for key, keyword in keys.items() for word in (key, keyword)
         } | dict.fromkeys(SETTINGS, "give it above the first table")


@dataclasses.dataclass(frozen=True)
class Case:
    """What a case file asks for."""

    settings: dict[str, Any]
    rows: list[tuple[dict[str, float], Problem]]
    """Each problem, with its values from the lists. Without lists there is one."""
    mark: str
    """It changes with all that changes a row's numbers, but for the lists."""


def _text_of(path: Path) -> str:
    most_bytes = 1 << 20
    try:
        with open(path, "rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise ValueError(f"{path} has over {most_bytes} bytes; give a case file")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"{path}, line {line}: that is no UTF-8; save the file so") from None
    return re.sub(r"\r\n?", "\n", text)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = _text_of(path)
        try:
            self.all = tomllib.loads(self.text)
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise ValueError(f"{path}: {error}") from None

    def error(self, table: str, key: str, message: object) -> ValueError:
        """It names the line of the key, or else that of its table."""
        found, current = 1, ""
        for line, words in enumerate(self.text.split("\n"), 1):
            if header := re.match(r"\s*\[+\s*([\w-]+)", words):
                current = header[1]
                found = line if current == (table or key) else found
            elif current == table and re.match(rf"""\s*["']?{re.escape(key)}["']?\s*[=.]""", words):
                found = line
                break
        return ValueError(f"{self.path}, line {found}: {message}")

    def table(self, name: str) -> dict[str, Any]:
        own = self.all.get(name, {})
        if not isinstance(own, dict):
            raise self.error("", name, f"{name} is {own!r}; give a table, [{name}]")
        return dict(own)

    def check(self, table: str, own: dict[str, Any], known: Collection[str]) -> None:
        for key, value in own.items():
            try:
                if key not in known and key in HOMES:
                    raise ValueError(f"the key {key!r} does not belong here; {HOMES[key]}")
                one_of("the key", key, known)
                if key in SWITCHES and not isinstance(value, bool):
                    raise ValueError(f"{key} is {value!r}; give true or false")
                if key in SETTINGS or (table == "stream" and key in LISTED):
                    listed = key in LISTED and isinstance(value, list) and value
                    for each in value if listed else [value]:
                        number(key, each)
            except ValueError as error:
                raise self.error(table, key, error) from None

    def keywords(self, name: str) -> dict[str, Any]:
        own = self.table(name)
        self.check(name, own, TABLES[name])
        return {TABLES[name][key]: value for key, value in own.items()}

    def body(self) -> bodies.Body:
        own = self.table("body")
        if ("shape" in own) == ("file" in own):
            self.check("body", own, ["shape", "file", *(
                key for make in SHAPES.values() for key in inspect.signature(make).parameters)])
            raise self.error("body", "file", "give the [body] either a shape or a file")
        key = "shape" if "shape" in own else "file"
        value = own.pop(key)
        make: Callable[..., bodies.Body] = bodies.read_body
        try:
            if key == "shape":
                make = SHAPES[one_of("the shape", str(value).replace("_", "-"), SHAPES)]
        except ValueError as error:
            raise self.error("body", key, error) from None
        parameters = inspect.signature(make).parameters
        self.check("body", own, [name for name in parameters if name != "path"])
        own |= {"path": self.path.parent / str(value)} if key == "file" else {}
        try:
            for name, parameter in parameters.items():
                if parameter.default is parameter.empty and name not in own:
                    raise ValueError(f"the {value} has no {name}; give it")
            return make(**own)
        except ValueError as error:
            raise self.error("body", key, error) from None


def _as_floats(value: Any) -> Any:
    """So that 300 and 300.0 make the same case."""
    if isinstance(value, list):
        return [_as_floats(part) for part in value]
    return float(value) if type(value) is int else value


def read_case(path: Path) -> Case:
    """Raises ValueError, with the line, for anything that is unknown or wrong."""
    reader = _Reader(path)
    reader.check("", reader.all, [*SETTINGS, "body", *TABLES])
    body = reader.body()
    keywords = reader.keywords("stream") | reader.keywords("wall") | reader.keywords("reference")
    gas = reader.keywords("gas")
    try:
        keywords["gas"] = Gas(**gas)
    except ValueError as error:
        raise reader.error("gas", "model", error) from None
    lists = {key: keywords.pop(key) for key in LISTED if isinstance(keywords.get(key), list)}
    paired = keywords.pop("paired", False) and len(lists) > 1
    if paired and len(set(map(len, lists.values()))) > 1:
        lengths = ", ".join(f"{key} has {len(values)}" for key, values in lists.items())
        raise reader.error("stream", "paired", f"{lengths} values; give paired lists one length")
    rows = []
    for values in zip(*lists.values()) if paired else itertools.product(*lists.values()):
        own: dict[str, Any] = dict(zip(lists, map(float, values)))
        try:
            rows.append((own, body_in_stream(body, **(keywords | own))))
        except ValueError as error:
            raise reader.error("stream", "", error) from None
    settings = {key: reader.all[key] for key in SETTINGS if key in reader.all}
    shape = [part.read_bytes() if isinstance(part, Path) else part for part in body.arguments]
    decisive = (body, shape, [(key, _as_floats(keywords[key])) for key in sorted(keywords)],
                settings.get("accuracy"), settings.get("degree"))
    return Case(settings, rows, hashlib.sha256(repr(decisive).encode()).hexdigest()[:8])
