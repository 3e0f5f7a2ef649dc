"""Archives against brute force, whatever the order and batching."""

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import moframe as mf
from moframe import parts

SIZE, EPSILON = 4, 2.5


def individuals(F, first_id):
    ids = np.arange(first_id, first_id + len(F))
    return mf.Population(ids[:, None], F, ids=ids)


def front_of(F):
    """The rows that nothing dominates and nothing earlier equals."""
    no_worse = (F[:, None] <= F).all(axis=2)
    beaten = (no_worse & ~no_worse.T) | np.triu(no_worse, 1)
    return np.flatnonzero(~beaten.any(axis=0))


def as_set(F):
    return set(map(tuple, F.tolist()))


class Archives(RuleBasedStateMachine):
    @initialize(n_objectives=st.integers(1, 4))
    def start(self, n_objectives):
        self.offered = np.empty((0, n_objectives))
        self.archives = {
            "all": parts.UnboundedArchive(),
            "crowding": parts.CrowdingArchive(size=SIZE),
            "boxes": parts.EpsilonArchive(epsilon=EPSILON),
        }
        self.members = dict.fromkeys(self.archives, individuals(self.offered, 0))

    @rule(count=st.integers(1, 12), seed=st.integers(0, 2**16), level=st.integers(-2, 2))
    def offer_points_near_a_plane(self, count, seed, level):
        rng = np.random.default_rng(seed)
        F = rng.integers(-6, 7, (count, self.offered.shape[1]))
        F[:, -1] = level - F[:, :-1].sum(axis=1) + rng.integers(2, size=count)
        self.offer(F)

    @precondition(lambda self: len(self.offered))
    @rule(count=st.integers(1, 5))
    def offer_old_points_again(self, count):
        self.offer(self.offered[:count])

    def offer(self, F):
        newcomers = individuals(F, len(self.offered))
        self.offered = np.concatenate([self.offered, F])
        pool = np.concatenate([self.members["crowding"].F, F])
        self.crowded_front = pool[front_of(pool)]
        for name, archive in self.archives.items():
            self.members[name] = archive.update(self.members[name], newcomers, None)

    @invariant()
    def members_were_offered_and_do_not_dominate_each_other(self):
        for members in self.members.values():
            assert np.array_equal(members.F, self.offered[members.X[:, 0]])
            assert len(front_of(members.F)) == len(members)

    @invariant()
    def the_unbounded_archive_is_the_front(self):
        assert sorted(self.members["all"].ids) == front_of(self.offered).tolist()

    @precondition(lambda self: len(self.offered))
    @invariant()
    def the_crowding_archive_is_as_full_as_it_can_be_and_keeps_the_ends(self):
        F = self.members["crowding"].F
        assert as_set(F) <= as_set(self.crowded_front)
        assert len(F) == min(SIZE, len(self.crowded_front))
        if F.shape[1] <= 2:
            assert np.array_equal(F.min(axis=0), self.offered.min(axis=0))

    @invariant()
    def the_epsilon_archive_has_a_pareto_point_in_each_non_dominated_box(self):
        F, boxes = self.members["boxes"].F, self.offered // EPSILON
        assert sorted((F // EPSILON).tolist()) == sorted(boxes[front_of(boxes)].tolist())
        assert as_set(F) <= as_set(self.offered[front_of(self.offered)])
        for point in F:
            mates = self.offered[(boxes == point // EPSILON).all(axis=1)]
            assert ((point % EPSILON) ** 2).sum() == ((mates % EPSILON) ** 2).sum(axis=1).min()


TestArchives = Archives.TestCase
TestArchives.settings = settings(max_examples=25, stateful_step_count=10)


@pytest.mark.parametrize("n_objectives", [2, 3])
def test_a_very_large_archive_takes_small_batches_exactly(n_objectives):
    rng, archive = np.random.default_rng(0), parts.UnboundedArchive()
    F = rng.integers(10**6, size=(30_000, n_objectives))
    F[:, -1] = -F[:, :-1].sum(axis=1)
    members = individuals(np.unique(F, axis=0), 0)
    for step, shifts in enumerate([(0, 100), (-100, 100), (-2000, 1)], start=1):
        F = members.F[rng.integers(len(members), size=10)].repeat(3, axis=0)
        F[10:] += rng.integers(*shifts, size=(10, n_objectives)).repeat(2, axis=0)
        newcomers = individuals(F, 10**5 * step)
        enter = [row for row in front_of(F) if not (F[row] >= members.F).all(axis=1).any()]
        leave = (F[enter, None] <= members.F).all(axis=2).any(axis=0)
        expected = np.concatenate([members.ids[~leave], newcomers.ids[enter]])
        members = archive.update(members, newcomers, None)
        assert np.array_equal(np.sort(members.ids), np.sort(expected))
    assert leave.any()
    assert len(members) > 20_000


@pytest.mark.parametrize("archive", [parts.UnboundedArchive(), parts.CrowdingArchive(size=10**6)])
def test_a_result_is_the_front_of_all_that_was_evaluated(archive):
    problem = mf.Problem(space=mf.RealSpace([0] * 3, 1), directions=("min", "min", "min"))
    run, told = mf.Engine(archive=archive).start(problem, evaluations=450, seed=0), []
    while not run.done:
        X = run.ask()
        told.append(np.c_[X[:, :2], X[:, 2] - X[:, :2].sum(axis=1)].round(1))
        run.tell(told[-1])
    F = np.concatenate(told)
    assert sorted(run.result().F.tolist()) == sorted(F[front_of(F)].tolist())
