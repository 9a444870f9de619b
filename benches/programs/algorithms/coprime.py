def main() -> object:
    def gcd(a: int, b: int) -> int:
        while b != 0:
            t = a % b
            a = b
            b = t
        return a
    r = 0
    for i in range(1, 200):
        for j in range(1, 200):
            if gcd(i, j) == 1:
                r = r + 1
    return r
