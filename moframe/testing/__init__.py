"""A checker for your own parts."""

from moframe.testing._check import check_component, parametrize_with_checks

__all__ = ["check_component", "parametrize_with_checks"]
