def escape(text):
    return (
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;").replace("'", "&#39;")
    )


def render(order, customer, lines):
    parts = [f"<h1>Order {order} for {escape(customer['name'])}</h1>\n<table>\n"]
    for line in lines:
        name, quantity = escape(line["name"]), line["quantity"]
        if quantity > 0:
            parts.append(f"  <tr><td>{name}</td><td>{quantity}</td><td>{quantity * line['price']}</td></tr>\n")
        else:
            parts.append(f'  <tr class="sold-out"><td>{name}</td></tr>\n')
    parts.append("</table>\n")
    return "".join(parts)


def main():
    names = ["Rope, 20 m", "Block & tackle", "Lamp <brass>", "Canvas", "Tar"]
    lines = [{"name": names[n % 5], "quantity": n % 4, "price": 100 + n * 7} for n in range(20)]
    total = 0
    for order in range(25_000):
        total += len(render(order, {"name": f"O'Neill & Sons {order % 100}"}, lines))
    print(total)


main()
