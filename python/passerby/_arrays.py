"""Checking the numbers that users pass in."""

import math
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Error

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]


def numbers(value: ArrayLike, name: str) -> Floats:
    """`value` as an array, if it holds nothing but finite real numbers."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise Error(f"{name} must be an array with rows of one length") from None
    if array.dtype.kind not in "fiu":
        raise Error(f"{name} must be an array of numbers, not {_shown(value)}")
    if np.ma.is_masked(value):
        raise Error(f"{name} must have no masked values")
    if not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0].tolist()
        raise Error(f"{name} must be finite, and has {array[tuple(where)]} at {where}")
    return np.asarray(array, dtype=np.float64, order="C")


def shaped(value: ArrayLike, name: str, *shapes: tuple[int, ...]) -> Floats:
    """As `numbers`, if it has one of the `shapes`."""
    array = numbers(value, name)
    if array.shape not in shapes:
        raise Error(f"{name} must have the shape {' or '.join(map(str, shapes))}, not {array.shape}")
    return array


def id_list(value: ArrayLike) -> list[int]:
    """One id or several, none of them twice."""
    array = np.asarray(value)
    if array.ndim > 1 or (array.size and array.dtype.kind not in "iu"):
        raise Error(f"ids must be a whole number or a list of them, not {_shown(value)}")
    ids: list[int] = array.astype(np.int64).ravel().tolist()
    if len(set(ids)) < len(ids):
        raise Error("ids must not name an agent twice")
    return ids


def one_id(value: int) -> int:
    """An id."""
    return whole(value, "an id", 0, 2**32)


def whole(value: int, name: str, least: int, most: int) -> int:
    """A whole number in a range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= value <= most:
        raise Error(f"{name} must be a whole number from {least} to {most}, not {_shown(value)}")
    return int(value)


def real(value: float, name: str, least: float, most: float = math.inf) -> float:
    """A number in a range."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= value <= most:
        raise Error(f"{name} must be a number from {least:g} to {most:g}, not {_shown(value)}")
    return float(value)


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
