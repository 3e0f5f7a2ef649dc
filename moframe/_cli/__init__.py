"""The ``moframe`` command."""

from moframe._cli.commands import main

__all__ = ["main"]
