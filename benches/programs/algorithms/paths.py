def main() -> object:
    n = 50
    d = [[0] * n for _ in range(n)]
    for i in range(0, n):
        for j in range(0, n):
            d[i][j] = (i * 37 + j * j * 11) % 101 + 1
    for k in range(0, n):
        for i in range(0, n):
            for j in range(0, n):
                if d[i][k] + d[k][j] < d[i][j]:
                    d[i][j] = d[i][k] + d[k][j]
    return d
