"""What every container should do, built on heapq with stale entries."""

import functools
import heapq
import itertools

from padovan import EmptyError

_arrivals = itertools.count()


class Reference:
    """Items must be hashable and distinct."""

    def __init__(self, reverse=False, ties="added"):
        self.reverse, self.ties = reverse, ties
        self.live, self.heap = {}, []
        sign = -1 if reverse else 1
        self.rank = functools.cmp_to_key(lambda a, b: sign * (bool(b < a) - bool(a < b)))

    def __len__(self):
        return len(self.live)

    def __contains__(self, item):
        return item in self.live

    def __getitem__(self, item):
        return self.live[item][-1]

    def get(self, item, default):
        return self[item] if item in self else default  # noqa: SIM401

    def push(self, item, priority, tie=None):
        if tie is None:
            tie = item if self.ties == "index" else next(_arrivals) * (-1 if self.ties == "newest" else 1)
        self.live[item] = entry = (self.rank(priority), tie, next(_arrivals), item, priority)
        heapq.heappush(self.heap, entry)

    def update(self, item, priority):
        self.push(item, priority, tie=None if self.ties in ("changed", "newest") else self.live[item][1])

    def forget_stale_entries(self):
        """Their priorities may have been changed in place."""
        self.heap = sorted(self.live.values())

    def relax(self, item, priority):
        if item not in self:
            self.push(item, priority)
        elif self.rank(priority) < self.live[item][0]:
            self.update(item, priority)
        else:
            return False
        return True

    def remove(self, item):
        return self.live.pop(item)[-2:]

    def discard(self, item):
        return self.live.pop(item, None) is not None

    def pushpop(self, item, priority):
        self.push(item, priority)
        return self.pop()

    def replace(self, item, priority):
        front = self.pop()
        self.push(item, priority)
        return front

    def peek(self):
        while self.heap and self.live.get(self.heap[0][-2]) is not self.heap[0]:
            heapq.heappop(self.heap)
        if not self.heap:
            raise EmptyError
        return self.heap[0][-2:]

    def pop(self):
        return self.remove(self.peek()[0])

    def pop_many(self, count):
        return [self.pop() for _ in range(min(count, len(self)))]

    def pop_until(self, bound):
        return self.pop_many(sum(not self.rank(bound) < entry[0] for entry in self.live.values()))

    def peek_back(self):
        if not self.live:
            raise EmptyError
        return max(self.live.values())[-2:]

    def pop_back(self):
        return self.remove(self.peek_back()[0])

    def peek_many(self, count):
        return [entry[-2:] for entry in heapq.nsmallest(count, self.live.values())]

    def meld(self, other):
        for _, tie, _, item, priority in other.live.values():
            self.push(item, priority, tie)
        other.clear()

    def clear(self):
        self.live.clear()

    def entries(self):
        return {item: self[item] for item in self.live}
