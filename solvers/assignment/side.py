"""One side of a market at work: its table, its shortlists, and the kernels that run on them."""

from functools import cached_property

from solvers.arrays import Indices
from solvers.assignment import auction, sparse
from solvers.assignment.market import Market
from solvers.assignment.shortlists import UNKNOWN, forget_floors, make_scratch, make_shortlists
from solvers.assignment.table import Table
from solvers.cores import CORES
from solvers.stopping import Stop

_ENTRIES_PER_PART = 2**18
NO_LIMIT = 2**62


class Side:
    def __init__(self, table: Table, stop: Stop) -> None:
        self.table, self.stop = table, stop
        self.lists = make_shortlists(table)
        self._scratch = make_scratch(table)

    @cached_property
    def opposite(self) -> "Side":
        return Side(self.table.flipped(self.stop), self.stop)

    @cached_property
    def _search(self) -> sparse.Search:
        return sparse.make_search(self.table)

    def forget_floors(self) -> None:
        forget_floors(self.lists)

    def release(self, market: Market, reserve: int, epsilon: int) -> None:
        table, flag = self.table, self.stop.flag
        parts = max(1, min(len(table.cost) // _ENTRIES_PER_PART, 16))

        def release_part(part: int) -> None:
            start, end = table.rows * part // parts, table.rows * (part + 1) // parts
            auction.release(table, self.lists, market, make_scratch(table), start, end, reserve, epsilon, flag)

        CORES.map(release_part, parts)
        self.stop.check()

    def bid(
        self, market: Market, waiting: Indices, reserve: int, epsilon: int, widest: int, leave: int, bids: int
    ) -> tuple[Indices, int]:
        count, bids = auction.bid(
            self.table,
            self.lists,
            market,
            self._scratch,
            waiting,
            reserve,
            epsilon,
            widest,
            leave,
            bids,
            self.stop.flag,
        )
        self.stop.check()
        return waiting[:count], bids

    def augment(self, market: Market, roots: Indices, reserve: int, effort: int = NO_LIMIT) -> tuple[int, int]:
        result = sparse.augment(
            self.table, self.lists, market, self._scratch, self._search, roots, reserve, effort, self.stop.flag
        )
        self.stop.check()
        return result
