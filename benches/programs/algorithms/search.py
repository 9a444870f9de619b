def main() -> object:
    def find(a: list[int], wanted: int) -> int:
        low = 0
        high = len(a) - 1
        while low <= high:
            middle = (low + high) // 2
            if a[middle] == wanted:
                return middle
            if a[middle] < wanted:
                low = middle + 1
            else:
                high = middle - 1
        return 0
    a = [0] * 1000
    for i in range(0, 1000):
        a[i] = 7 * i
    r = 0
    for k in range(0, 10000):
        r = r + find(a, k)
    return r
