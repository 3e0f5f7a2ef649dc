"""Three engineering designs with constraints."""

import numpy as np

import moframe as mf
from moframe_problems._fronts import Floats, cube_points


class WeldedBeam(mf.Problem):
    """Minimise the cost and the end deflection of a welded cantilever.

    The variables are the weld's thickness and length and the beam's height and width, in inches.
    The constraints limit the shear stress, the bending stress, the weld's thickness and buckling,
    under a load of 6,000 lb at 14 in.

    References
    ----------
    Deb and Sundar, "Reference point based multi-objective optimization using evolutionary
    algorithms", GECCO 2006.
    """

    def __init__(self) -> None:
        super().__init__(
            space=mf.RealSpace([0.125, 0.1, 0.1, 0.125], [5, 10, 10, 5]),
            directions=("min", "min"),
            objective_names=("cost", "deflection"),
        )

    def evaluate(self, X: Floats) -> mf.Evaluation:
        weld, length, height, width = X.T
        load, overhang = 6000, 14
        cost = 1.10471 * weld**2 * length + 0.04811 * height * width * (overhang + length)
        deflection = 2.1952 / (width * height**3)

        throat_area = np.sqrt(2) * weld * length
        radius = np.hypot(length, weld + height) / 2
        polar_moment = throat_area * (length**2 / 12 + (weld + height) ** 2 / 4)
        direct = load / throat_area
        torsion = load * (overhang + length / 2) * radius / polar_moment
        shear = np.sqrt(direct**2 + torsion**2 + direct * torsion * length / radius)
        bending = 6 * load * overhang / (width * height**2)
        buckling_load = 64746.022 * (1 - 0.0282346 * height) * height * width**3
        limits = [
            shear / 13_600 - 1,
            bending / 30_000 - 1,
            (weld - width) / 4.875,
            1 - buckling_load / load,
        ]
        return mf.Evaluation(
            np.column_stack([cost, deflection]), inequalities=np.column_stack(limits)
        )


class TwoBarTruss(mf.Problem):
    """Minimise the volume and the largest stress of two bars that carry 100 kN.

    The variables are the two cross-sections, in square metres, and the truss's depth, in metres.
    The stress may not exceed 100,000 kPa. Cross-sections start at 1e-5, not at the usual 0, where
    the stress is infinite; no feasible design is lost.

    References
    ----------
    Deb and Srinivasan, "Innovization: innovating design principles through optimization",
    GECCO 2006.
    """

    _LARGEST_AREA = 0.01
    _LARGEST_STRESS = 1e5

    def __init__(self) -> None:
        super().__init__(
            space=mf.RealSpace([1e-5, 1e-5, 1], [self._LARGEST_AREA, self._LARGEST_AREA, 3]),
            directions=("min", "min"),
            objective_names=("volume", "stress"),
        )

    def evaluate(self, X: Floats) -> mf.Evaluation:
        F = self._objectives(*X.T)
        return mf.Evaluation(F, inequalities=F[:, 1:] - self._LARGEST_STRESS)

    def true_front(self, n: int = 1000) -> Floats:
        """Return `n` points of the Pareto front."""
        # Both bars are equally stressed. They thicken at a depth of 2, then the truss deepens.
        share = cube_points(n)[:, 0]
        thinnest = 40 * np.sqrt(5) / self._LARGEST_STRESS
        short = np.interp(share, [0, 0.9], [thinnest, self._LARGEST_AREA])
        depth = np.interp(share, [0.9, 1], [2, 3])
        return self._objectives(short * np.hypot(4, depth) / np.hypot(1, depth) / 4, short, depth)

    def _objectives(self, long_area: Floats, short_area: Floats, depth: Floats) -> Floats:
        long, short = np.hypot(4, depth), np.hypot(1, depth)
        stress = np.maximum(20 * long / long_area, 80 * short / short_area) / depth
        return np.column_stack([long_area * long + short_area * short, stress])


class CarSideImpact(mf.Problem):
    """Minimise a car's weight, the force on a passenger's pelvis and the B-pillar's velocity.

    The variables are the thicknesses of seven members. Ten constraints limit the loads on the
    passenger and the velocities of the pillar and the door in a side impact.

    References
    ----------
    Jain and Deb, "An evolutionary many-objective optimization algorithm using reference-point
    based nondominated sorting approach, part II", IEEE TEVC 18(4), 2014.
    """

    def __init__(self) -> None:
        super().__init__(
            space=mf.RealSpace(
                [0.5, 0.45, 0.5, 0.5, 0.875, 0.4, 0.4], [1.5, 1.35, 1.5, 1.5, 2.625, 1.2, 1.2]
            ),
            directions=("min", "min", "min"),
            objective_names=("weight", "pubic force", "velocity"),
        )

    def evaluate(self, X: Floats) -> mf.Evaluation:
        x1, x2, x3, x4, x5, x6, x7 = X.T
        weight = 1.98 + (X * [4.9, 6.67, 6.98, 4.01, 1.78, 0.00001, 2.73]).sum(axis=1)
        abdomen_load = 1.16 - 0.3717 * x2 * x4 - 0.0092928 * x3
        chest_injuries = [
            0.261 - x1 * (0.0159 * x2 + 0.06486) - 0.019 * x2 * x7 + 0.0144 * x3 * x5
            + 0.0154464 * x6,
            0.214 - 0.0587118 * x1 + x2 * (0.03099 * x6 - 0.018 * (x2 + x7)) + 0.030408 * x3
            + x5 * (0.00817 - 0.00364 * x6),
            0.74 + x2 * (0.227 * x2 - 0.61) - 0.031296 * x3 - 0.031872 * x7,
        ]  # fmt: skip
        rib_deflections = [
            28.98 + 3.818 * x3 - 4.2 * x1 * x2 + 1.27296 * x6 - 2.68065 * x7,
            35.31728 + 2.95 * x3 - x2 * (5.057 * x1 + 3.795) - 3.4431 * x7,
            46.36 - 9.9 * x2 - 4.4505 * x1,
        ]
        force = 4.72 - 0.5 * x4 - 0.19 * x2 * x3
        pillar = 10.58 - x2 * (0.674 * x1 + 0.67275)
        door = 16.45 - 0.489 * x3 * x7 - 0.843 * x5 * x6
        loads = [abdomen_load, *chest_injuries, *rib_deflections, force, pillar, door]
        allowed = [1, 0.32, 0.32, 0.32, 32, 32, 32, 4, 9.9, 15.7]
        return mf.Evaluation(
            np.column_stack([weight, force, (pillar + door) / 2]),
            inequalities=np.column_stack(loads) / allowed - 1,
        )
