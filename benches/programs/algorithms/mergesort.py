def main() -> object:
    n = 3000
    a = [0] * n
    x = 1
    for i in range(0, n):
        x = (x * 75 + 74) % 65537
        a[i] = x
    def merge(p: list[int], q: list[int]) -> list[int]:
        both = [0] * (len(p) + len(q))
        i = 0
        j = 0
        while i + j < len(both):
            if j == len(q) or (i < len(p) and p[i] <= q[j]):
                both[i + j] = p[i]
                i = i + 1
            else:
                both[i + j] = q[j]
                j = j + 1
        return both
    def sort(low: int, high: int) -> list[int]:
        if low == high:
            return [a[low]]
        middle = (low + high) // 2
        return merge(sort(low, middle), sort(middle + 1, high))
    return sort(0, n - 1)
