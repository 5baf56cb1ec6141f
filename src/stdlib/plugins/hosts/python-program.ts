/**
 * The program that a Python plugin runs under, given the path of the plugin's module. Each line of its input is a
 * request, `[entry, name, JSON text]`, and each line of its output the reply: `[JSON text or null]`, or
 * `[null, reason]` for an exception. What the plugin prints goes to standard error.
 */
export const PYTHON_PROGRAM = String.raw`
import importlib.util, json, os, queue, re, signal, sys, threading, time, traceback

requests = os.fdopen(os.dup(0), "rb")
replies = os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)

# A signal to the whole process group must leave the plugin there for Application-End.
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda *_: None)

path = sys.argv[1]
folder = os.path.dirname(path)
sys.path[0] = folder
plugin = None


def load():
    # Under its own name, a plugin called json.py would hide the standard module.
    name = os.path.basename(path)[:-3]
    spec = importlib.util.spec_from_file_location("aro_" + name if name in sys.modules else name, path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def plain(name):
    return re.sub("[-_]", "", name.lower())


def actions():
    return [name[len("aro_action_"):] for name in vars(plugin) if name.startswith("aro_action_")]


def answer(entry, name, text):
    global plugin
    plugin = plugin or load()
    if entry == "execute":
        for action in actions():
            if plain(action) == plain(name):
                return getattr(plugin, "aro_action_" + action)(text)
    function = getattr(plugin, "aro_plugin_" + entry, None)
    if function:
        return function() if name is None else function(name, text)
    if entry == "info":
        return {"actions": actions()}
    if entry == "execute":
        return {"error": "Unknown action: " + name}
    if entry == "qualifier":
        return {"error": "its module has no aro_plugin_qualifier(name, input)"}


def reason(error):
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.startswith(folder)]
    place = " (%s:%d)" % (os.path.basename(frames[-1].filename), frames[-1].lineno) if frames else ""
    return "%s: %s%s" % (type(error).__name__, error, place)


def listen(lines):
    for line in requests:
        lines.put(line)
    # The application has gone. A plugin that is stuck must not outlive it.
    lines.put(None)
    time.sleep(2)
    os._exit(1)


lines = queue.SimpleQueue()
threading.Thread(target=listen, args=(lines,), daemon=True).start()
for line in iter(lines.get, None):
    try:
        entry, name, text = json.loads(line)
        result = answer(entry, name, text)
        if entry not in ("info", "execute", "qualifier"):
            result = None
        reply = [result if isinstance(result, str) else json.dumps(result)]
    except Exception as error:
        reply = [None, reason(error)]
    replies.write(json.dumps(reply).encode() + b"\n")
    replies.flush()
`;
