"""The version, apart from ``__init__`` so that a module can import it without depending on every method."""

__version__ = "0.1.0"
