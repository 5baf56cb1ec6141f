/** The statements that open and close TCP endpoints. */
import {
  type Action,
  expectText,
  Fault,
  fieldOf,
  isRecord,
  magnitude,
  mismatch,
  type Operand,
  parseNumber,
  type Phrase,
  recordOf,
  type Runtime,
  type Sentence,
  type Value,
} from "../../vm/index.ts";
import { socketHandler } from "./handlers.ts";
import type { Tcp } from "./tcp.ts";

const SERVER = /^socket-?server$/i;
const DEFAULT_SERVER_PORT = 9000;
const DEFAULT_CLIENT_PORT = 8080;

async function tcpOf(runtime: Runtime): Promise<Tcp> {
  return runtime.service((await import("./tcp.ts")).Tcp);
}

function portClause({ clauses }: Sentence): Phrase | undefined {
  return clauses.find(({ label }) => label?.toLowerCase() === "port");
}

/** A port or a record of settings: `on port 9000`, `with 9000`, `with the <port: 9000>` or `with { port: 9000 }`. */
function settingsOf(sentence: Sentence): Operand {
  const given = portClause(sentence) ?? sentence.clause("with", "on");
  if (given?.name === undefined || given.isVariable) return given?.value() ?? sentence.constant(undefined);
  if (given.name === "port") return given.argument();
  return given.qualifier === undefined ? sentence.constant(undefined) : given.value();
}

function setting(settings: Value | undefined, key: string): Value | undefined {
  return isRecord(settings) ? fieldOf(settings, key) : key === "port" ? settings : undefined;
}

function expectPort(value: Value, role = "the port"): number {
  const port = Number(magnitude(value));
  if (Number.isInteger(port) && port >= 0 && port <= 65_535) return port;
  throw mismatch(role, "a whole number from 0 to 65535", value);
}

/** The name after `as`, or else the result's. */
function nameOf(sentence: Sentence): string | undefined {
  return sentence.clause("as")?.name ?? sentence.type ?? sentence.result.name;
}

function warnOfIdleHandlers(sentence: Sentence): void {
  const { project } = sentence;
  for (const header of project.headers.filter((each) => socketHandler.match(each, project) === null))
    sentence.warn(
      `"${header.name}" will never run`,
      undefined,
      "put connect, data or disconnect in its name",
    );
}

export const startServer: Action = {
  name: "sockets.serve",
  verbs: ["Start", "Listen"],
  role: "own",
  prepositions: ["with", "on", "as"],
  summary: "Starts a TCP server, whose clients the Socket Event Handlers serve.",
  example: "Start the <socket-server> with { port: 7400 }.",
  capabilities: ["listen"],
  claims: (sentence) =>
    SERVER.test(nameOf(sentence) ?? "") ||
    (sentence.verb.toLowerCase() === "listen" && portClause(sentence) !== undefined),
  compile(sentence) {
    warnOfIdleHandlers(sentence);
    sentence.rebind(sentence.call([settingsOf(sentence)]), nameOf(sentence) ?? "socket-server");
  },
  async link(runtime) {
    const tcp = await tcpOf(runtime);
    const { env, flags, sourceDirectory } = runtime;
    return async (_task, settings: Value | undefined) => {
      const wanted = env.ARO_SOCKET_PORT
        ? expectPort(env.ARO_SOCKET_PORT, "ARO_SOCKET_PORT")
        : expectPort(setting(settings, "port") ?? DEFAULT_SERVER_PORT);
      const host = (flags.host as string | undefined) || env.ARO_HOST || setting(settings, "host");
      const usual = sourceDirectory === undefined ? undefined : "127.0.0.1";
      const port = await tcp.serve(wanted, host ? expectText(host, "the host") : usual);
      return recordOf({ serverType: "socket-server", success: true, port });
    };
  },
};

export const stopServer: Action = {
  name: "sockets.unserve",
  verbs: ["Stop", "Close"],
  role: "own",
  prepositions: ["with", "for"],
  summary: "Stops the TCP server and disconnects its clients.",
  example: "Stop the <socket-server> with <application>.",
  claims: ({ result, verb }) =>
    SERVER.test(result.name ?? "") ||
    (verb.toLowerCase() === "close" && result.name === "server" && !result.isVariable),
  compile: (sentence) => sentence.run(sentence.call([])),
  async link(runtime) {
    const tcp = await tcpOf(runtime);
    return () => tcp.stopServing();
  },
};

export const connect: Action = {
  name: "sockets.connect",
  verbs: ["Connect"],
  role: "own",
  prepositions: ["to", "with", "on", "as"],
  summary: "Opens a TCP connection and binds its id; what arrives goes to the Socket Event Handlers.",
  example: 'Connect the <line> to "localhost" with { port: 7400 }.',
  capabilities: ["connect"],
  compile(sentence) {
    warnOfIdleHandlers(sentence);
    sentence.bind(sentence.call([hostOf(sentence), settingsOf(sentence)]), nameOf(sentence));
  },
  async link(runtime) {
    const tcp = await tcpOf(runtime);
    return (task, address: Value | undefined, settings: Value | undefined) => {
      const written = expectText(setting(settings, "host") ?? address ?? "localhost", "the host");
      const [, host = written, port] = /^\[?((?<=\[).*(?=\])|[^:]*)\]?(?::(\d+))?$/.exec(written) ?? [];
      if (host === "") throw new Fault("the host is empty");
      if (host.includes("/"))
        throw new Fault(`${JSON.stringify(written)} is not a host; write it as "name" or "name:port"`);
      const number = setting(settings, "port") ?? parseNumber(port ?? "") ?? DEFAULT_CLIENT_PORT;
      return tcp.connect(task, host, expectPort(number));
    };
  },
};

function hostOf(sentence: Sentence): Operand {
  const target = sentence.clause("to");
  if (target?.name !== "host") return target?.valueOrName() ?? sentence.constant(undefined);
  if (target.isVariable && !target.parts) return target.value();
  return target.qualifier === undefined ? sentence.constant(undefined) : target.argument();
}
