def emit(name, event):
    for listener in listeners[name]:
        listener(event)


def check_level(event):
    if event["level"] >= 900:
        emit("Alarm", {"serial": event["serial"], "excess": event["level"] - 900})


def report_progress(event):
    if event["serial"] % 500_009 == 0:
        print(f"reading {event['serial']}: {event['level']}")


def report_alarm(event):
    if event["serial"] % 50_021 == 0:
        print(f"alarm {event['serial']}: {event['excess']}")


def main():
    for n in range(6_000_000):
        emit("Reading", {"serial": n, "level": n * 7919 % 1000})


listeners = {"Reading": [check_level, report_progress], "Alarm": [report_alarm]}
main()
