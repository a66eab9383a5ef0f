import { defineConfig } from "@playwright/test";
import { chromiumOptions } from "./scripts/site.js";

export default defineConfig({
  testDir: "tests/browser",
  forbidOnly: true,
  // The page's own workers use the cores.
  workers: 1,
  reporter: "list",
  timeout: 300_000,
  expect: { timeout: 90_000 },
  use: { launchOptions: chromiumOptions, viewport: { width: 1440, height: 900 }, actionTimeout: 90_000 },
});
