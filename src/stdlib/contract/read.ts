/** Reads an OpenAPI document into a Contract, and reports what is wrong with it. */
import { nearest, type Project } from "../../vm/index.ts";
import { Documents, type Entry } from "./document.ts";
import {
  type Content,
  type Contract,
  type ContractOperation,
  type ContractResponse,
  isUpgrade,
  type Location,
  type Parameter,
} from "./model.ts";
import { SchemaTable } from "./schema-table.ts";
import { readSecurity } from "./security.ts";

const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"];
const LOCATIONS: readonly Location[] = ["path", "query", "header", "cookie"];

export function readContract(project: Project, file: string): Contract | undefined {
  const root = new Documents(project).root(file);
  if (!root) return undefined;
  const version = root.get("swagger").exists ? root.get("swagger") : root.get("openapi");
  if (!root.isMap) root.error("this is not an OpenAPI document", 'it should start with "openapi: 3.1.0"');
  else if (version.exists && !/^3(?:\.[01](?:\.|$)|$)/.test(version.text()))
    version.error(`OpenAPI ${version.text()} is not supported`, "the versions are 3.0 and 3.1");
  else return new Reader(project, root).contract();
  return undefined;
}

const isExtension = ({ key }: Entry): boolean => key.startsWith("x-");

class Reader {
  readonly #root: Entry;
  readonly #featureSets: readonly string[];
  readonly #table = new SchemaTable();
  readonly #operations: ContractOperation[] = [];

  constructor(project: Project, root: Entry) {
    this.#root = root;
    this.#featureSets = project.headers
      .filter(({ activity }) => !/^Action(?: takes)?$/.test(activity))
      .map(({ name }) => name);
  }

  contract(): Contract {
    const root = this.#root;
    const named = root
      .get("components")
      .get("schemas")
      .fields()
      .flatMap((entry) => {
        const schema = this.#table.add(entry);
        return schema === null ? [] : [{ name: entry.key, schema }];
      });
    for (const item of root.get("paths").fields()) {
      if (item.key.startsWith("/")) this.#pathItem(item.resolved(), item.key, "");
      else if (!isExtension(item)) item.error("a path must start with /");
    }
    for (const item of root.get("webhooks").fields())
      this.#pathItem(item.resolved(), `/${item.key.replace(/^\//, "")}`, item.key);
    return {
      ...addressOf(root.get("servers").items()[0]),
      operations: this.#operations,
      security: readSecurity(root.get("security"), root),
      named,
      schemas: JSON.stringify(this.#table.schemas),
    };
  }

  #pathItem(item: Entry, path: string, defaultId: string): void {
    for (const entry of item.fields().filter(({ key }) => METHODS.includes(key))) {
      const body = entry.get("requestBody").resolved();
      const security = entry.get("security");
      const operation: ContractOperation = {
        id: entry.get("operationId").text() || defaultId,
        method: entry.key.toUpperCase(),
        path,
        parameters: this.#parameters(path, [item, entry]),
        body: body.exists
          ? { required: body.get("required").value === true, content: this.#content(body) }
          : null,
        responses: entry
          .get("responses")
          .fields()
          .filter((response) => !isExtension(response))
          .map((response) => this.#response(response)),
        security: readSecurity(security.exists ? security : this.#root.get("security"), this.#root),
      };
      this.#check(operation, entry);
      this.#operations.push(operation);
    }
  }

  #check(operation: ContractOperation, entry: Entry): void {
    const { id, method, path } = operation;
    const outline = (template: string): string =>
      template.replace(/\{[^}]*\}/g, "{}").replace(/(.)\/$/, "$1");
    const twin = this.#operations.find(
      (other) => other.method === method && outline(other.path) === outline(path),
    );
    if (twin) entry.error(`${method} ${path} matches the same requests as ${twin.path}`);
    if (isUpgrade(operation) || this.#featureSets.includes(id)) return;
    if (id === "") return entry.warn(`${method} ${path} has no operationId, so it is answered 501`);
    const near = nearest(id, this.#featureSets);
    entry
      .get("operationId")
      .error(
        `Missing ARO feature set handlers: ${method} ${path} needs a feature set named ${id}`,
        near ? `did you mean "${near}"?` : `add one: (${id}: API) { … }`,
      );
  }

  /** An operation's own parameter replaces its path's of the same name. */
  #parameters(path: string, owners: readonly Entry[]): Parameter[] {
    const parameters = new Map<string, Parameter>();
    for (const listed of owners.flatMap((owner) => owner.get("parameters").items())) {
      const entry = listed.resolved();
      if (!entry.exists) continue;
      const name = entry.get("name").text();
      const location = LOCATIONS.find((known) => known === entry.get("in").value);
      if (!name || !location)
        entry.error(`a parameter needs a "name", and an "in" of ${LOCATIONS.join(", ")}`);
      else if (location === "path" && !path.includes(`{${name}}`))
        entry.warn(`the path ${path} has no {${name}}, so this parameter is ignored`);
      else {
        const key = `${location} ${location === "header" ? name.toLowerCase() : name}`;
        parameters.set(key, this.#parameter(entry, name, location));
      }
    }
    return [...parameters.values()];
  }

  #parameter(entry: Entry, name: string, location: Location): Parameter {
    const [content] = this.#content(entry);
    const usual = location === "query" || location === "cookie" ? "form" : "simple";
    const style = content?.type.endsWith("json") ? "json" : entry.get("style").text() || usual;
    const explode = entry.get("explode");
    return {
      name,
      in: location,
      required: entry.get("required").value === true,
      style,
      explode: explode.exists ? explode.value === true : style === "form",
      schema: content ? content.schema : this.#table.add(entry.get("schema")),
    };
  }

  #response(listed: Entry): ContractResponse {
    const entry = listed.resolved();
    const headers = entry
      .get("headers")
      .fields()
      .map((header) => ({
        name: header.key,
        required: header.resolved().get("required").value === true,
        schema: this.#table.add(header.resolved().get("schema")),
      }));
    return { status: listed.key.toUpperCase(), content: this.#content(entry), headers };
  }

  #content(owner: Entry): Content[] {
    return owner
      .get("content")
      .fields()
      .map((entry) => {
        const type = entry.key.split(";")[0].trim().toLowerCase();
        if (!/^[\w*.+-]+\/[\w*.+-]+$/.test(type))
          entry.error(`"${entry.key}" is not a media type`, "as in application/json");
        return { type, schema: this.#table.add(entry.get("schema")) };
      });
  }
}

function addressOf(server: Entry | undefined): Pick<Contract, "port" | "basePath"> {
  const url = (server?.get("url").text() ?? "").replace(/\{([^}]*)\}/g, (_whole, name: string) =>
    server!.get("variables").get(name).get("default").text(),
  );
  const [, port, path = ""] = /^(?:(?:\w+:)?\/\/[^/]*?(?::(\d+))?)?(\/[^?#]*)?$/.exec(url) ?? [];
  if (Number(port) > 65_535) server!.get("url").error(`${port} is not a port`);
  return { port: port === undefined ? null : Number(port), basePath: path.replace(/\/+$/, "") };
}
