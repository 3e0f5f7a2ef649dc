"""The permutation flowshop: the problem, its schedules, generators and file layouts."""

from moframe_problems._flowshop.problem import Flowshop
from moframe_problems._flowshop.schedule import Schedule

__all__ = ["Flowshop", "Schedule"]
