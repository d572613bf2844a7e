import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/browsers.js";

// The limits are generous, since the tests wait for states and never measure speed.
export default defineConfig({
  testDir: "tests/browser",
  timeout: 180_000,
  expect: { timeout: 45_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  use: {
    launchOptions: chromiumOptions(),
    viewport: { width: 1360, height: 860 },
    actionTimeout: 45_000,
    permissions: ["clipboard-read", "clipboard-write"],
    screenshot: "only-on-failure",
  },
});
