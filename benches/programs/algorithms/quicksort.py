def main() -> object:
    n = 5000
    a = [0] * n
    x = 1
    for i in range(0, n):
        x = (x * 75 + 74) % 65537
        a[i] = x
    def sort(low: int, high: int) -> None:
        if low < high:
            edge = low
            for j in range(low, high + 1):
                if a[j] <= a[high]:
                    t = a[j]
                    a[j] = a[edge]
                    a[edge] = t
                    edge = edge + 1
            sort(low, edge - 2)
            sort(edge, high)
    sort(0, n - 1)
    return a
