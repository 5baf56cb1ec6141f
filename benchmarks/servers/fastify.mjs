import Fastify from "fastify";
import { idSchema, recruitSchema, sailors, sailorSchema } from "./crew.mjs";

const app = Fastify();
const greeting = { type: "object", properties: { message: { type: "string" } } };

app.get("/hello", { schema: { response: { 200: greeting } } }, (_request, reply) => {
  reply.send({ message: "Hello World" });
});

app.get(
  "/sailors/:id",
  { schema: { params: idSchema, response: { 200: sailorSchema } } },
  (request, reply) => {
    const sailor = sailors.get(request.params.id);
    if (sailor) reply.send(sailor);
    else reply.code(404).send({ error: "Not Found" });
  },
);

app.post(
  "/sailors",
  { schema: { body: recruitSchema, response: { 201: sailorSchema } } },
  (request, reply) => {
    reply.code(201).send({ ...request.body, id: 1000 });
  },
);

console.log(`Listening on ${await app.listen({ port: 0, host: "127.0.0.1" })}`);
