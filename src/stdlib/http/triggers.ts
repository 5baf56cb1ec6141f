import type { Trigger } from "../../vm/index.ts";
import { contractOf } from "../contract/actions.ts";

export const ROUTE_INPUTS = [
  "request",
  "body",
  "pathParameters",
  "queryParameters",
  "headerParameters",
  "cookieParameters",
  "headers",
] as const;

export const routeTrigger: Trigger<null> = {
  name: "http.route",
  summary: "Answers the operation of the contract whose operationId is its name.",
  example: "(listBerths: Harbour API)",
  inputs: ROUTE_INPUTS,
  replies: true,
  isolated: true,
  unique: true,
  match: ({ name }, project) =>
    contractOf(project)?.operations.some(({ id }) => id === name) ? null : undefined,
};

export type WebSocketEvent = "connect" | "message" | "disconnect";

export const websocketTrigger: Trigger<WebSocketEvent> = {
  name: "http.websocket",
  summary: "Runs for a WebSocket client; its name says when, by the word message, disconnect or connect.",
  example: "(Handle Message: WebSocket Event Handler)",
  inputs: ["event", "connection", "websocket-connection", "websocket-message"],
  guardInput: "event",
  match: ({ name, activity }) =>
    /^websocket event handler$/i.test(activity)
      ? (["message", "disconnect", "connect"] as const).find((word) => name.toLowerCase().includes(word))
      : undefined,
};
