"""Which numbered items come next."""

from collections import defaultdict, deque
from itertools import chain, islice

from controller.model.subsets import EMPTY, Subset


class Numbers:
    """The first pass goes by rows. A later one takes one item from each of several piles of the pass before."""

    def __init__(self, count: int) -> None:
        self._groups = deque([Subset.span(1, count)])
        self._kept: defaultdict[str, list[Subset]] = defaultdict(list)
        """The piles in each place that is tallied."""
        self._by_rows = True
        self._pile_of: dict[int, int] = {}
        """For each item, the first item of the pile in which it was last cleared."""

    def next(self, count: int) -> Subset:
        """At most `count`. They stay until they are taken."""
        if not self._by_rows:
            return Subset.of(group.ranges[0][0] for group in islice(self._groups, count))
        coins = EMPTY
        for group in islice(self._groups, count):
            coins |= group.split(count - coins.size)[0]
        return coins

    def take(self, coins: Subset) -> None:
        rest = []
        while coins and self._groups:
            group = self._groups.popleft()
            rest.append(group - coins)
            coins -= group
        self._groups.extendleft(filter(None, reversed(rest)))

    def put_back(self, coins: Subset) -> None:
        if coins:
            self._groups.appendleft(coins)

    def note_cleared(self, coins: Subset) -> None:
        self._pile_of.update(dict.fromkeys(coins, coins.ranges[0][0]))

    def keep(self, place: str, coins: Subset) -> None:
        self._kept[place].append(coins)

    def remove(self, place: str, coins: Subset) -> None:
        self._kept[place] = [pile - coins for pile in self._kept[place]]

    def move(self, source: str, target: str) -> None:
        self._kept[target] += self._kept.pop(source, [])

    def forget(self, place: str) -> None:
        self._kept.pop(place, None)

    def in_place(self, place: str) -> Subset:
        return Subset.of(chain.from_iterable(self._kept[place]))

    def begin_next_pass(self, place: str) -> None:
        piles = defaultdict(list)
        for coin in chain.from_iterable(self._kept.pop(place, [])):
            piles[self._pile_of.get(coin, coin)].append(coin)
        # The largest go first, so that the pass does not end on the remains of a few.
        self._groups = deque(map(Subset.of, sorted(piles.values(), key=len, reverse=True)))
        self._by_rows = False
