"""The loop of sum.while, in a function. Prints the seconds that the loop alone took."""

import sys
import time


def total(n: int) -> int:
    i: int = 0
    s: int = 0
    while i < n:
        s = s + i
        i = i + 1
    return s


started: float = time.perf_counter()
total(int(sys.argv[1]))
print(time.perf_counter() - started)
