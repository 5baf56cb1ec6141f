import Ajv from "ajv";
import addFormats from "ajv-formats";
import { H3, HTTPError, serve } from "h3";
import { idSchema, recruitSchema, sailors } from "./crew.mjs";

const isId = new Ajv({ coerceTypes: true }).compile(idSchema);
const isRecruit = addFormats(new Ajv()).compile(recruitSchema);

const app = new H3()
  .get("/hello", () => ({ message: "Hello World" }))
  .get("/sailors/:id", ({ context: { params } }) => {
    if (!isId(params)) throw new HTTPError({ status: 400, data: isId.errors });
    const sailor = sailors.get(params.id);
    if (!sailor) throw new HTTPError({ status: 404 });
    return sailor;
  })
  .post("/sailors", async (event) => {
    const recruit = await event.req.json();
    if (!isRecruit(recruit)) throw new HTTPError({ status: 400, data: isRecruit.errors });
    event.res.status = 201;
    return { ...recruit, id: 1000 };
  });

const server = await serve(app, {
  port: 0,
  hostname: "127.0.0.1",
  silent: true,
  gracefulShutdown: false,
}).ready();
console.log(`Listening on ${server.url}`);
