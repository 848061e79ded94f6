"""Array types for annotations."""

from typing import Any

from numpy.typing import NDArray

# Aliases for the reader: numpy's stubs do not carry element types through arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
