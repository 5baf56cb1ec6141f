/** URL-encoded and multipart bodies, as records. */
import { reasonOf, recordFrom, recordOf, type Value } from "../../vm/index.ts";
import { fromText } from "../contract/conform.ts";
import type { Outline } from "../contract/outline.ts";
import { type Exchange, Refusal } from "./exchange.ts";
import { parseBoundedJson } from "./json-body.ts";

type Field = [name: string, content: string | Uint8Array];

const MAX_PARTS = 10_000;

/** A field is a list where the schema says so or, if it does not say, where the name is repeated. */
export function formRecord(fields: Iterable<Field>, outline: Outline | undefined, maxDepth: number): Value {
  const contents = new Map<string, Field[1][]>();
  for (const [name, content] of fields) {
    if (contents.has(name)) contents.get(name)!.push(content);
    else contents.set(name, [content]);
  }
  const typed = (name: string, content: Field[1], inner: Outline | undefined): Value => {
    if (inner?.is("object")) return parseBoundedJson(content.toString(), maxDepth, `The field ${name}`);
    if (typeof content !== "string") return content;
    // What a browser sends for a ticked box.
    return content === "on" && inner?.is("boolean") ? true : fromText(content, inner);
  };
  return recordFrom(
    Array.from(contents, ([name, all]) => {
      const inner = outline?.properties.get(name) ?? outline?.additionalProperties;
      const isList = inner ? inner.is("array") : all.length > 1;
      return [
        name,
        isList ? all.map((item) => typed(name, item, inner?.items)) : typed(name, all.at(-1)!, inner),
      ];
    }),
  );
}

/** A file's field holds its bytes, and `exchange.files` describes it. */
export async function multipartFields(exchange: Exchange, bytes: Buffer): Promise<Field[]> {
  const { default: busboy } = await import("busboy");
  const fields: Field[] = [];
  const files: Value[] = (exchange.files = []);
  try {
    await new Promise((resolve, reject) => {
      // Busboy signals on reaching its limit, not on passing it.
      const limits = { fieldSize: Infinity, parts: MAX_PARTS + 1 };
      const parser = busboy({ headers: exchange.request.headers, defParamCharset: "utf8", limits });
      parser.on("field", (name, content) => fields.push([name ?? "", content]));
      parser.on("file", (field: string | undefined, stream, { filename = "", mimeType: contentType }) => {
        const chunks: Buffer[] = [];
        stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
        stream.on("end", () => {
          const content = Buffer.concat(chunks);
          // What a browser sends for a file that was not chosen.
          if (filename === "" && content.length === 0) return;
          fields.push([field ?? "", content]);
          files.push(recordOf({ field: field ?? "", filename, contentType, size: content.length, content }));
        });
      });
      parser.on("partsLimit", () => reject(new Refusal(413, `The form has more than ${MAX_PARTS} parts.`)));
      parser.on("error", reject).on("close", resolve).end(bytes);
    });
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal(400, `The body is not a valid multipart form: ${reasonOf(error)}.`);
  }
  return fields;
}
