def main():
    inside = 0
    for point in range(360_000):
        re, im = point % 600 / 200 - 2, point // 600 / 200 - 1.5
        x = y = 0.0
        rounds = 0
        while rounds < 400 and x * x + y * y <= 4.0:
            x, y = x * x - y * y + re, 2.0 * x * y + im
            rounds += 1
        if rounds == 400:
            inside += 1
    print(inside)


main()
