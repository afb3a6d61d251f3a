"""
Event simulation with cancels
=============================

A call centre whose events are rescheduled and cancelled, and which resumes from a checkpoint.

Events are objects, so the heap is a ``PadovanHeap``, and a caller holds the handle of their own hang-up.
Events at the same time keep the order in which they were added, so a run can be repeated. Handles survive a
pickle.
"""

import pickle
import random
from collections import Counter, deque
from dataclasses import dataclass

from padovan import Handle, PadovanHeap


@dataclass(eq=False)
class Caller:
    hang_up: "Handle[Event, float] | None" = None


Event = tuple[str, Caller]


class CallCentre:
    def __init__(self, agents: int, seed: int) -> None:
        self.events = PadovanHeap[Event, float]()
        self.random = random.Random(seed)
        self.free_agents = agents
        self.on_hold: deque[Caller] = deque()
        self.tally: Counter[str] = Counter()
        self.events.push(("call", Caller()), 0.0)

    def run(self, until: float) -> None:
        while self.events.peek()[1] <= until:
            (kind, caller), now = self.events.pop()
            self.tally[kind] += 1
            if kind == "call":
                self.events.push(("call", Caller()), now + self.random.expovariate(1.0))
                caller.hang_up = self.events.push(("hang up", caller), now + self.random.expovariate(1 / 4))
                self.on_hold.append(caller)
            elif kind == "hang up":
                self.on_hold.remove(caller)
            else:
                self.free_agents += 1
            if self.free_agents and self.on_hold:
                self.answer(now)

    def answer(self, now: float) -> None:
        caller = self.on_hold.popleft()
        assert caller.hang_up is not None
        self.events.remove(caller.hang_up)  # cancel
        self.free_agents -= 1
        self.events.push(("finish", caller), now + self.random.expovariate(1 / 5))
        # Whoever hears "you are next in line" holds on for a minute longer.
        if self.on_hold and (hang_up := self.on_hold[0].hang_up):
            self.events.increase_key(hang_up, hang_up.priority + 1)  # reschedule
            self.tally["reassured"] += 1


def main() -> None:
    import matplotlib.pyplot as plt

    centre = CallCentre(agents=4, seed=0)
    centre.run(until=5_000)
    checkpoint = pickle.dumps(centre)  # the heap, and the handles that the callers hold
    centre.run(until=10_000)

    resumed = pickle.loads(checkpoint)
    resumed.run(until=10_000)
    print("without a break:", dict(centre.tally))
    print("from checkpoint:", dict(resumed.tally))

    plt.bar(list(resumed.tally), list(resumed.tally.values()))
    plt.ylabel("events in 10,000 minutes")
    plt.show()


if __name__ == "__main__":
    main()
