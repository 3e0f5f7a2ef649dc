"""The experiments of the MOGA, cellular MOGA and GDEA papers, at the papers' own settings.

Run them with ``python -m moframe_problems.papers``.
"""

__all__: list[str] = []
