/** The application that the debugger's tests step through. They name its lines by number. */
export const SHOP = {
  "main.aro": `(Application-Start: Shop) {
    Create the <orders> with [{ id: 1, total: 40 }, { id: 2, total: 150 }].
    for each <order> in <orders> {
        Application.Tax the <tax> from <order: total>.
        Emit a <Priced: event> with { id: <order: id>, tax: <tax: value> }.
    }
    Log "done" to the <console>.
    Return an <OK: status> for the <startup>.
}
`,
  "parts/tax.aro": `(Tax: Action takes <amount>) {
    Compute the <due> from <input: amount> / 10.

    Return an <OK: status> with { value: <due> }.
}

(Print: Priced Handler) {
    Log "order \${<event: id>} pays \${<event: tax>}" to the <console>.
}
`,
};

export const SERVICE = {
  "main.aro": `(Application-Start: Service) {
    Keepalive the <application> for the <events>.
}
(greet: API) {
    Extract the <name> from the <pathParameters: name>.
    Return an <OK: status> with { greeting: "Hello \${name}" }.
}
(Application-End: Success) {
    Log "closed" to the <console>.
}
`,
  "openapi.yaml": `openapi: 3.0.3
info: { title: Service, version: "1" }
paths:
  /greet/{name}:
    get:
      operationId: greet
      parameters: [{ name: name, in: path, required: true, schema: { type: string } }]
      responses: { "200": { description: A greeting } }
`,
};
