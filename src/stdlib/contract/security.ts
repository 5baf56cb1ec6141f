/** Reads a contract's security requirements. */
import type { Entry } from "./document.ts";
import type { Security, SecurityScheme } from "./model.ts";

export function readSecurity(requirements: Entry, root: Entry): Security {
  const declared = root.get("components").get("securitySchemes");
  return requirements.items().map((alternative) =>
    alternative.fields().flatMap((use) => {
      const entry = declared.get(use.key).resolved();
      if (entry.exists) return schemeOf(use.key, entry) ?? [];
      use.error(`there is no security scheme "${use.key}"`, "declare it under components.securitySchemes");
      return [];
    }),
  );
}

function schemeOf(name: string, entry: Entry): SecurityScheme | undefined {
  switch (entry.get("type").text()) {
    case "apiKey": {
      const location = (["header", "query", "cookie"] as const).find(
        (known) => known === entry.get("in").value,
      );
      const key = entry.get("name").text();
      if (location && key)
        return { name, in: location, key: location === "header" ? key.toLowerCase() : key };
      entry.error('an apiKey scheme needs a "name", and an "in" of header, query, cookie');
      return undefined;
    }
    case "http": {
      const key = entry.get("scheme").text().toLowerCase();
      if (/^[\w-]+$/.test(key)) return { name, in: "authorization", key };
      entry.error('an http scheme needs a "scheme", such as bearer or basic');
      return undefined;
    }
    case "oauth2":
    case "openIdConnect":
      return { name, in: "authorization", key: "bearer" };
    case "mutualTLS":
      entry.warn("the server does not speak TLS, so no request satisfies this scheme");
      return { name, in: "tls", key: "" };
    default:
      entry.get("type").error("a security scheme's type is apiKey, http, oauth2, openIdConnect or mutualTLS");
      return undefined;
  }
}
