def main() -> object:
    r = 0
    for k in range(1, 10000):
        n = k
        while n != 1:
            if n % 2 == 0:
                n = n // 2
            else:
                n = 3 * n + 1
            r = r + 1
    return r
