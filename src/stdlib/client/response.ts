/** A server's answer, as a program sees it. */
import { Native, peek, recordFrom, recordOf, text, type Value } from "../../vm/index.ts";

/** Found by name in any letter case, and listed as `Content-Type`, however the server spelt them. */
export class ResponseHeaders extends Native {
  readonly #headers: Readonly<Record<string, string | string[] | undefined>>;

  /** The names are in lower case. */
  constructor(headers: Readonly<Record<string, string | string[] | undefined>>) {
    super();
    this.#headers = headers;
  }

  get typeName(): string {
    return "Headers";
  }

  toData(): Value {
    const capitalised = (name: string): string =>
      name.replaceAll(/(?<=^|-)[a-z]/g, (letter) => letter.toUpperCase());
    return recordFrom(Object.entries(this.#headers).map(([name, value]) => [capitalised(name), value ?? ""]));
  }

  override field(key: string): Value | undefined {
    const name = key.toLowerCase();
    return Object.hasOwn(this.#headers, name) ? this.#headers[name] : undefined;
  }

  override contains(name: Value): boolean {
    return this.field(text(name)) !== undefined;
  }
}

/** What `Request` binds. A field that it lacks is looked for in its body. */
export class HttpResponse extends Native {
  readonly status: number;
  readonly headers: ResponseHeaders;
  readonly body: Value;

  constructor(status: number, headers: ResponseHeaders, body: Value) {
    super();
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  get typeName(): string {
    return "Response";
  }

  get isSuccess(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  toData(): Value {
    return recordOf({ status: this.status, headers: this.headers, body: this.body });
  }

  override field(key: string): Value | undefined {
    if (key === "status" || key === "headers" || key === "body") return this[key];
    const own = peek(this.body, key);
    if (own !== undefined) return own;
    return key === "statusCode" ? this.status : key === "isSuccess" ? this.isSuccess : undefined;
  }
}
