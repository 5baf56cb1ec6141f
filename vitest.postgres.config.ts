import { defineConfig } from "vitest/config";

/** The tests that start a PostgreSQL server of their own: `npm run test:postgres`. */
export default defineConfig({
  test: { include: ["tests/**/*.postgres.ts"], testTimeout: 120_000, hookTimeout: 120_000, isolate: false },
});
