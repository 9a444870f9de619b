def main() -> object:
    n = 700
    a = [0] * n
    x = 1
    for i in range(0, n):
        x = (x * 75 + 74) % 65537
        a[i] = x
    for i in range(1, n):
        t = a[i]
        j = i
        while j > 0 and a[j - 1] > t:
            a[j] = a[j - 1]
            j = j - 1
        a[j] = t
    return a
