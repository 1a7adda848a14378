"""Turns what users give into plain numbers, or says what is wrong with it."""
import difflib
import numbers
from collections.abc import Collection
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

Array = NDArray[numpy.float64]


def number(name: str, value: Any) -> float:
    """The library checks its range."""
    if isinstance(value, numpy.ndarray) and value.ndim == 0:  # as SciPy's splines give
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{name} is {value!r}; give a number")
    return float(value)


def optional_number(name: str, value: Any) -> float | None:
    return None if value is None else number(name, value)


def whole_number(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or abs(int(value)) > 1e9:
        raise ValueError(f"{name} is {value!r}; give a whole number below a billion")
    return int(value)


def array(name: str, values: ArrayLike, *shape: int) -> Array:
    """A size of -1 is any. Without a shape, so is that."""
    try:
        result: Array = numpy.require(numpy.asarray(values, numpy.float64), requirements="A")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} is no array of numbers: {error}") from None
    if shape and (result.ndim != len(shape)
                  or any(size not in (-1, own) for size, own in zip(shape, result.shape))):
        wanted = " x ".join("n" if size < 0 else str(size) for size in shape)
        raise ValueError(f"{name} has the shape {result.shape}; give {wanted} numbers")
    return result


def one_of(name: str, value: Any, known: Collection[str]) -> str:
    """The error names the nearest known word."""
    if isinstance(value, str) and value in known:
        return value
    nearest = difflib.get_close_matches(str(value), known, 1, 0.5)
    hint = f"did you mean {nearest[0]!r}? " if nearest else ""
    raise ValueError(f"{name} {value!r} is unknown; {hint}give one of {', '.join(known)}")
