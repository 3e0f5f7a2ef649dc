"""Generalised data envelopment analysis: how far each point lies behind the others' frontier."""

from moframe.dea._gdea import GDEAResult, gdea

__all__ = ["GDEAResult", "gdea"]
