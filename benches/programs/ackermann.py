"""Ackermann's function, up to ack(3, 8)."""

import sys


def ack(m: int, n: int) -> int:
    if m == 0:
        return n + 1
    if n == 0:
        return ack(m - 1, 1)
    return ack(m - 1, ack(m, n - 1))


def main() -> None:
    sys.setrecursionlimit(10_000)
    for m in range(4):
        for n in range(9):
            print(ack(m, n))


main()
