def main() -> object:
    n = 100
    a = [0] * n
    x = 1
    for i in range(0, n):
        x = (x * 75 + 74) % 65537
        a[i] = x
    best = [[0] * 1001 for _ in range(n + 1)]
    for i in range(1, n + 1):
        weight = a[i - 1] % 50 + 1
        for room in range(0, 1001):
            best[i][room] = best[i - 1][room]
            if weight <= room and best[i - 1][room - weight] + a[i - 1] > best[i][room]:
                best[i][room] = best[i - 1][room - weight] + a[i - 1]
    return best[n][1000]
