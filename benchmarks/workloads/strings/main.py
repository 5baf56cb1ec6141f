def main():
    total = 0
    for invoice in range(60_000):
        page = "".join([f"item {line} costs {invoice % 997 + line};" for line in range(50)])
        if "7;item 3 " in page:
            total += len(page)
    print(total)


main()
