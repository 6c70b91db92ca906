import { defineConfig } from "@playwright/test";
import { chromiumPath } from "./tests/chromium";

export default defineConfig({
  testDir: "tests",
  fullyParallel: true,
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 45_000 },
  reporter: "list",
  use: {
    colorScheme: "light",
    viewport: { width: 1366, height: 800 },
    launchOptions: { executablePath: chromiumPath() },
  },
});
