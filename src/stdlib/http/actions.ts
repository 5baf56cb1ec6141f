/** The statements that start, stop and configure the server, and the objects that describe it. */
import {
  type Action,
  entriesOf,
  expectRecord,
  Fault,
  fromPlain,
  isRecord,
  type ObjectSettings,
  peek,
  type Phrase,
  recordOf,
  type Runtime,
  type Sentence,
  type SystemObject,
  type Value,
} from "../../vm/index.ts";
import { contractOf } from "../contract/actions.ts";
import { type Contract, CONTRACT_FILES } from "../contract/model.ts";
import { warnOfUnknownSettings } from "../core/configure.ts";
import { HttpServer, NO_CONTRACT } from "./server.ts";
import { SETTING_NAMES } from "./settings.ts";

const SERVER_NOUNS = ["http-server", "httpServer"];
/** In `with <contract>` and `on <port> with 8000` these only read well. */
const LABELS = /^(?:contract|port|application|events)$/i;

/** Without a contract, a plain <server> is a service of the application's own. */
function namesServer({ result: { name = "" }, project }: Sentence): boolean {
  return /^http-?server$/i.test(name) || (name === "server" && contractOf(project) !== undefined);
}

export const startServer: Action = {
  name: "http.start",
  verbs: ["Start"],
  role: "export",
  prepositions: ["with", "on", "for", "at"],
  capabilities: ["listen"],
  summary: "Starts serving the contract now, on a port or with a record of settings.",
  example: "Start the <http-server> with { port: 8080, accessLog: true }.",
  claims: namesServer,
  compile(sentence) {
    if (!CONTRACT_FILES.some((file) => sentence.project.files.includes(file)))
      sentence.warn(NO_CONTRACT, sentence.result, "the server needs a contract beside the .aro files");
    warnOfUnknownSettings(sentence, "the server", SETTING_NAMES);
    const isLabel = ({ name, qualifier, isVariable, preposition }: Phrase): boolean =>
      name !== undefined &&
      qualifier === undefined &&
      !isVariable &&
      (preposition === "for" || LABELS.test(name));
    const given = sentence.clauses.filter((clause) => !isLabel(clause));
    sentence.run(
      sentence.call(
        given.map((clause) =>
          clause.name === "port" && clause.qualifier ? clause.argument() : clause.value(),
        ),
      ),
    );
  },
  link(runtime) {
    const server = runtime.service(HttpServer);
    return (_task, ...given: Value[]) => {
      server.configure(given.flatMap((value) => (isRecord(value) ? entriesOf(value) : [["port", value]])));
      return server.start();
    };
  },
};

export const stopServer: Action = {
  name: "http.stop",
  verbs: ["Stop"],
  role: "export",
  prepositions: ["with", "for"],
  summary: "Stops taking requests; those under way are still answered.",
  example: "Stop the <http-server> for the <application>.",
  claims: namesServer,
  compile: (sentence) => sentence.run(sentence.call([])),
  link: (runtime) => () => runtime.service(HttpServer).stop(),
};

export const configureServer: Action<string | null> = {
  name: "http.configure",
  verbs: ["Configure"],
  role: "own",
  prepositions: ["with", "to"],
  summary: "Changes the server's settings: a record of them, or the one named after the colon.",
  example: 'Configure the <http-server: cors> with ["https://harbour.example"].',
  claims: (sentence) =>
    !sentence.result.isVariable &&
    contractOf(sentence.project) !== undefined &&
    (SERVER_NOUNS.includes(sentence.result.name ?? "") ||
      (sentence.result.name === "websocket" && sentence.result.qualifier === "path")),
  compile(sentence) {
    const { result } = sentence;
    const name = result.name === "websocket" ? "websocket" : result.qualifier;
    warnOfUnknownSettings(sentence, "the server", SETTING_NAMES, name);
    sentence.run(sentence.call([sentence.value("with", "to")], name ?? null));
  },
  link: (runtime, name) => (_task, value: Value) =>
    runtime
      .service(HttpServer)
      .configure(name === null ? entriesOf(expectRecord(value, "the settings")) : [[name, value]]),
};

function describeServer(runtime: Runtime): Value {
  const { settings, port = settings.port } = runtime.service(HttpServer);
  const { operations = [] } = (runtime.image.resources.contract ?? {}) as Partial<Contract>;
  const routes = [...new Set(operations.map(({ path }) => path))];
  const host = settings.host || "0.0.0.0";
  return fromPlain({ ...settings, port, host, hostname: host, routes, routeCount: routes.length });
}

function partOf(whole: Value, { noun, qualifier, optional }: ObjectSettings): Value | undefined {
  const part = (qualifier?.split(/[\s.:]+/) ?? []).reduce<Value | undefined>(
    (value, key) => peek(value, key),
    whole,
  );
  if (part === undefined && !optional) throw new Fault(`the ${noun} has no field "${qualifier}"`);
  return part;
}

export const serverObject: SystemObject = {
  name: "http.server",
  nouns: SERVER_NOUNS,
  summary: "The server's settings and routes; once it listens, its port is the real one.",
  example: "Extract the <port> from the <http-server: port>.",
  link: (runtime, settings) => () => partOf(describeServer(runtime), settings),
};

export const contractObject: SystemObject = {
  name: "http.contract",
  nouns: ["contract", "Contract"],
  summary: "The contract, whose one field is the <http-server>.",
  example: "Extract the <routes> from the <contract: http-server.routes>.",
  link: (runtime, settings) => () => partOf(recordOf({ "http-server": describeServer(runtime) }), settings),
};
