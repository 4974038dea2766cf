"""The error for inverting a matrix that is not square. Pickles name this module, so the class stays here."""

from ..errors import NotUnimodularError, ShapeError


class NotSquareError(ShapeError, NotUnimodularError):
    """A matrix has no inverse because of its shape."""
