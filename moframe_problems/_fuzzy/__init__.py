"""Fuzzy if-then rules: generating them from patterns, selecting them, classifying with them."""
