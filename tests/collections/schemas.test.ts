import { expect, test } from "vitest";
import { problemsIn, run, start } from "../support/application.ts";

const CONTRACT = `openapi: 3.0.3
info: { title: Crew, version: "1" }
paths: {}
components:
  schemas:
    Badge:
      type: object
      required: [name]
      properties:
        name: { type: string }
        notes: { type: object }
        ships: { type: array, items: { type: object, properties: { name: { type: string } } } }
`;

const application = (statements: string) => ({ "openapi.yaml": CONTRACT, "main.aro": start(statements) });

test("Map to a schema keeps only its fields, at any depth", async () => {
  const { stdout, stderr } = await run(
    application(`Create the <crew> with [{ pay: 9, name: "Ola", notes: { a: 1 }, ships: [{ name: "Skua", cost: 4 }] }, { name: "Bo" }].
      Map the <badges: List<Badge>> from the <crew>.
      Map the <badge> as Badge from <crew: last>.
      Log "\${badges} \${badge}" to the <console>.
      Map the <nameless: List<Badge>> from [{ pay: 1 }].`),
  );
  expect(stdout).toBe(
    '[["name": "Ola", "notes": ["a": 1], "ships": [["name": "Skua"]]], ["name": "Bo"]] ["name": "Bo"]\n',
  );
  expect(stderr).toContain('an element has no "name", which Badge requires');
});

test("a mistyped schema is an error, since ignoring it would let every field through", async () => {
  expect(await problemsIn(application("Map the <badges: List<Badg>> from []."))).toContain(
    'no schema "Badg"',
  );
});
