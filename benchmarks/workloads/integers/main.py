def main():
    steps = 0
    for n in range(1, 100_000):
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            steps += 1
    total = 0
    for i in range(30_000_000):
        total = (total * 31 + i) % 1_000_003
    print(steps, total)


main()
