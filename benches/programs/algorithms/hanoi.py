def main() -> object:
    r = 0
    def move(n: int, source: int, target: int, spare: int) -> None:
        nonlocal r
        if n > 0:
            move(n - 1, source, spare, target)
            r = r + target
            move(n - 1, spare, target, source)
    move(16, 1, 3, 2)
    return r
