def main() -> object:
    n = 8
    at = [0, 0, 0, 0, 0, 0, 0, 0]
    def safe(row: int, c: int) -> bool:
        for k in range(0, row):
            if at[k] == c or at[k] + k == c + row or at[k] + row == c + k:
                return False
        return True
    def place(row: int) -> int:
        if row == n:
            return 1
        count = 0
        for c in range(0, n):
            if safe(row, c):
                at[row] = c
                count = count + place(row + 1)
        return count
    r = place(0)
    return r
