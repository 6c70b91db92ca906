/** What holds for the page as a whole. */

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { EXPRESSIONS, PAGE, ROOT, test } from "./visit";

test("it is at most 2 MB gzipped, and names no folder of its builder's", () => {
  const page = readFileSync(PAGE);
  expect(gzipSync(page).length).toBeLessThanOrEqual(2_000_000);
  expect(page.includes(ROOT)).toBe(false);
});

test("from a static host, it makes one request", async ({ visit, page }) => {
  const asked: unknown[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("content-type", "text/html").end(readFileSync(PAGE));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  try {
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/course/#grammar=S%20-%3E%20a`);
    await expect(visit.verdict).toHaveText("S is LL(1)");
    expect(asked).toEqual(["/course/"]);
  } finally {
    server.close();
  }
});

test("typing goes on during a long run, which can be stopped", async ({ visit, page }) => {
  await visit.open({ grammar: "S -> S S S | S S | a", engine: "general", view: "try" });
  await visit.editor("Input").focus();
  await page.keyboard.insertText("a ".repeat(3000));
  await expect(page.locator("#busy")).toBeVisible();
  await visit.editor("Grammar").press("Control+End");
  await page.keyboard.type("\nT -> b");
  await expect(visit.editor("Grammar").locator(".is-definition")).toHaveText(["S", "T"]);
  await expect(visit.view).toHaveAttribute("aria-busy", "true");
  await visit.press("Stop");
  await expect(visit.view.locator(".refusal")).toContainText("It was stopped");
  await visit.type("Input", "a");
  await expect(visit.view.locator(".badge")).toHaveText("accepted");
});

test("what is nested too deeply gets a message, and the page goes on", async ({ visit }) => {
  await visit.open({ program: `void main() { write(${"(".repeat(30_000)}1${")".repeat(30_000)}); }` });
  await expect(visit.view.locator(".card").first()).toContainText(/nested too deeply/);
  await visit.type("Program", "void main() { write(1); }");
  await visit.press("Run");
  await expect(visit.view.locator(".output")).toHaveText("1");
});

test("it works by keyboard alone", async ({ visit, page }) => {
  const keys = async (...all: string[]): Promise<void> => {
    for (const key of all) await page.keyboard.press(key);
    await visit.settle();
  };
  const tabTo = async (text: string, key = "Tab"): Promise<void> => {
    const isThere = (text: string): boolean =>
      [document.activeElement?.textContent, document.activeElement?.ariaLabel].includes(text);
    for (let stops = 0; stops < 40 && !(await page.evaluate(isThere, text)); stops++) await page.keyboard.press(key);
    expect(await page.evaluate(isThere, text), text).toBe(true);
  };
  await visit.open();
  await tabTo("Examples");
  await keys("Enter");
  await tabTo("Left recursion, with arrows");
  await keys("Enter");
  await tabTo("Fix");
  await keys("Enter");
  await expect(visit.verdict).toHaveText("E is LL(1)");
  await tabTo("Grammar");
  await keys("Control+Home", "ArrowDown", "ArrowDown", "Control+End", "ArrowUp", "Control+i");
  await expect(page.locator(".hover")).toContainText("FOLLOW");
  await tabTo("Overview");
  await keys("ArrowRight", "Enter");
  await tabTo("(");
  await keys("ArrowRight", "Enter");
  await expect(visit.view.locator(".reason b")).toContainText("id is in FIRST(E)");
  await tabTo("Understand", "Shift+Tab");
  await keys("ArrowRight", "Enter");
  await tabTo("Tree");
  await keys("End", "Enter");
  await tabTo("Forward");
  await keys("Space", "Space");
  await expect(visit.view.locator("output")).toContainText("step 3 of");
});

test("it is light or dark as the system is, or as chosen", async ({ visit, page }) => {
  const [body, light, dark] = [page.locator("body"), "rgb(247, 247, 245)", "rgb(22, 24, 29)"];
  await visit.open();
  await expect(body).toHaveCSS("background-color", light);
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(body).toHaveCSS("background-color", dark);
  await visit.press("Theme");
  await page.reload();
  await expect(body).toHaveCSS("background-color", light);
});

test("every view fits a phone", async ({ visit, page }) => {
  await page.setViewportSize({ width: 360, height: 640 });
  await visit.open({ grammar: EXPRESSIONS, input: "id + id", other: "E -> id" });
  const tabs = [
    "Write",
    "Understand",
    "Sets",
    "LL(1) table",
    "LR tables",
    "Try",
    "Steps",
    "Practise",
    "Compare",
    "Generate",
    "Parva",
  ];
  for (const tab of tabs) {
    await visit.tab(tab);
    await expect(visit.editor("Grammar")).toBeVisible({ visible: tab === "Write" });
    const boxes = page.locator(":is(body, header, .scrolling, .row, .tabs):visible");
    const spilling = await boxes.evaluateAll((all) =>
      all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.outerHTML.slice(0, 80)),
    );
    expect(spilling, tab).toEqual([]);
  }
});
