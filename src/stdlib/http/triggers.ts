import type { Project, Trigger } from "../../vm/index.ts";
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

const WEBSOCKET_ACTIVITY = /^websocket event handler$/i;

export const websocketTrigger: Trigger<WebSocketEvent> = {
  name: "http.websocket",
  summary: "Runs for a WebSocket client; its name says when, by the word message, disconnect or connect.",
  example: "(Handle Message: WebSocket Event Handler)",
  inputs: ["event", "connection", "websocket-connection", "websocket-message"],
  guardInput: "event",
  match: ({ name, activity }) =>
    WEBSOCKET_ACTIVITY.test(activity)
      ? (["message", "disconnect", "connect"] as const).find((word) => name.toLowerCase().includes(word))
      : undefined,
};

export function warnOfIdleHandlers(project: Project): void {
  for (const header of project.headers.filter(({ activity }) => WEBSOCKET_ACTIVITY.test(activity)))
    if (websocketTrigger.match(header, project) === undefined)
      project.warn(
        `"${header.name}" will never run`,
        project.placeOf(header),
        "put connect, message or disconnect in its name",
      );
}
