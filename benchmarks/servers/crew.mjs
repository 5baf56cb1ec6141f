// The data and the schemas of the hand-written servers.
export const sailors = new Map();
for (let id = 0; id < 1000; id++) {
  sailors.set(id, {
    id,
    name: `Sailor ${id}`,
    email: `sailor${id}@example.com`,
    age: 20 + (id % 40),
    skills: ["knots", "charts"],
  });
}

export const idSchema = {
  type: "object",
  required: ["id"],
  properties: { id: { type: "integer", minimum: 0 } },
};

export const recruitSchema = {
  type: "object",
  required: ["name", "email", "age"],
  additionalProperties: false,
  properties: {
    name: { type: "string", minLength: 1, maxLength: 100 },
    email: { type: "string", format: "email" },
    age: { type: "integer", minimum: 16, maximum: 120 },
    skills: { type: "array", maxItems: 20, items: { type: "string" } },
  },
};

export const sailorSchema = {
  type: "object",
  properties: {
    id: { type: "integer" },
    name: { type: "string" },
    email: { type: "string" },
    age: { type: "integer" },
    skills: { type: "array", items: { type: "string" } },
  },
};
