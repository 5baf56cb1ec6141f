from collections import defaultdict


def main():
    regions = ["isles", "west", "east", "south", "north"]
    states = ["open", "paid", "paid"]
    orders = [
        {"id": n, "region": regions[4 - n % 5], "state": states[2 - n % 3], "amount": n * 7919 % 1000}
        for n in range(200_000)
    ]
    for floor in range(20):
        paid = [order for order in orders if order["state"] == "paid" and order["amount"] >= floor * 10]
        groups = defaultdict(list)
        for order in paid:
            groups[order["region"]].append(order)
        for region in regions:
            print(floor, region, sum(order["amount"] for order in groups[region]))


main()
