"""Array types for annotations."""

from typing import Any

from numpy.typing import NDArray

# Aliases for the reader: numpy's stubs do not carry element types through arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
# Points and vectors of the floor as complex numbers, x + iy: see vectors.py.
Vectors = NDArray[Any]
# An array with named fields, and one element of it.
Structs = NDArray[Any]
Struct = Any
