"""Bubble sort of a linked list of 1,000 numbers. Each pass builds a new list."""

import sys
from typing import Optional

Link = tuple[int, Optional["Link"]]


def descending(n: int) -> Optional[Link]:
    return None if n == 0 else (n, descending(n - 1))


def carry(x: int, links: Optional[Link]) -> tuple[int, Link]:
    """Carries x through the list. Gives the number of swaps, and the new list."""
    if links is None:
        return (0, (x, None))
    y, rest = links
    if x > y:
        swaps, tail = carry(x, rest)
        return (swaps + 1, (y, tail))
    swaps, tail = carry(y, rest)
    return (swaps, (x, tail))


def main() -> None:
    sys.setrecursionlimit(10_000)
    links: Link = (1000, descending(999))
    swaps: int = 1
    total: int = 0
    while swaps > 0:
        swaps, links = carry(links[0], links[1])
        total += swaps
    print(total)
    print(links[0])


main()
