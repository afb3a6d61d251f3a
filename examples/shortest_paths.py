"""Dijkstra's algorithm in three ways, timed side by side: `Search`, a heap with handles, and heapq.

Give it a DIMACS .gr or .gr.gz file, or no argument for a random graph. It searches from node 1.
"""

import argparse
import heapq
import math
import random
import sys
import time
from pathlib import Path

import dimacs
from dimacs import Graph
from padovan import Handle, PadovanHeap, Search


def search(graph: Graph, source: int) -> list[float]:
    distance = [math.inf] * len(graph)
    for node, cost in Search(graph, source):
        distance[node] = cost
    return distance


def dijkstra(graph: Graph, source: int) -> list[float]:
    distance = [math.inf] * len(graph)
    distance[source] = 0
    heap = PadovanHeap[int, float]()
    handles: dict[int, Handle[int, float]] = {source: heap.push(source, 0)}
    while heap:
        node, reached = heap.pop()
        del handles[node]
        for neighbour, weight in graph[node]:
            candidate = reached + weight
            if candidate < distance[neighbour]:
                distance[neighbour] = candidate
                if neighbour in handles:
                    heap.decrease_key(handles[neighbour], candidate)
                else:
                    handles[neighbour] = heap.push(neighbour, candidate)
    return distance


def dijkstra_with_heapq(graph: Graph, source: int) -> list[float]:
    distance = [math.inf] * len(graph)
    distance[source] = 0
    heap: list[tuple[float, int]] = [(0, source)]
    while heap:
        reached, node = heapq.heappop(heap)
        if reached > distance[node]:
            continue  # a stale entry
        for neighbour, weight in graph[node]:
            candidate = reached + weight
            if candidate < distance[neighbour]:
                distance[neighbour] = candidate
                heapq.heappush(heap, (candidate, neighbour))
    return distance


def random_graph(nodes: int = 100_000, degree: int = 8) -> Graph:
    draw = random.Random(0).randrange
    return [[(draw(nodes), draw(1, 10_000)) for _ in range(degree)] for _ in range(nodes)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path)
    path = parser.parse_args().file
    try:
        graph = dimacs.read(path) if path else random_graph()
    except (OSError, dimacs.MalformedError) as error:
        sys.exit(f"error: {error}")

    results, times = [], []
    for name, method in ("Search", search), ("PadovanHeap", dijkstra), ("heapq", dijkstra_with_heapq):
        start = time.perf_counter()
        results.append(method(graph, 0))
        times.append(f"{name} {time.perf_counter() - start:.3f} s")
    if not results[0] == results[1] == results[2]:
        sys.exit("error: the searches disagree")

    reached = [distance for distance in results[0] if distance < math.inf]
    print(f"nodes reached:     {len(reached):,}")
    print(f"farthest distance: {max(reached):,}")
    print(f"sum of distances:  {sum(reached):,}")
    print(", ".join(times))


if __name__ == "__main__":
    main()
