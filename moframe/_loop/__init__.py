"""The one loop, and what surrounds it: evaluating, stopping, storing and reporting."""
