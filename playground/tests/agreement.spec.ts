/** The views do not contradict each other. */

import { expect } from "@playwright/test";
import { projectFile, test } from "./visit";

test("the last step is the verdict", async ({ visit }) => {
  const cocol = (body: string): string => `COMPILER G PRODUCTIONS G = ${body}. END G.`;
  for (const [grammar, inputs] of [
    ["S -> E $\nE -> id + E | x", ["id + x", "id + x $", "id + $"]],
    [cocol('"<" { ANY } ">" "b"'), ["< b ? > b", "< b"]],
    [cocol('{ [ "a" ] } "b"'), ["a a b", "b", "a"]],
  ] as const) {
    for (const [index, input] of inputs.entries()) {
      const isGood = index < inputs.length - 1;
      await visit.open({ grammar, input, view: "try", result: "steps" });
      await visit.press("End");
      await expect(visit.view.locator(".badge"), input).toHaveText(isGood ? "accepted" : /^rejected/);
      await expect(visit.view.locator(".step dd").nth(2), input).toHaveText(isGood ? "accept" : /^error/);
    }
  }
});

test("a text that Compare accepts is accepted under Try", async ({ visit }) => {
  await visit.open({
    grammar: "S -> number | number !",
    other: "COMPILER S CHARACTERS d = '7'. TOKENS number = d { d }. PRODUCTIONS S = number. END S.",
    view: "compare",
  });
  await expect(visit.view.locator(".difference")).toContainText("Grammar.atg accepts");
  await visit.press("Try this text on the first grammar");
  await expect(visit.view.locator(".badge")).toHaveText("accepted");
});

test("a grammar with a chosen goal is the same as its copy", async ({ visit }) => {
  await visit.open({ grammar: "S -> E ;\nE -> x E | y", goal: "E", view: "compare" });
  await visit.press("Copy the first");
  await expect(visit.view.locator(".badge")).toHaveText("no difference was found");
  await visit.type("Second grammar", "T -> y | x T");
  await expect(visit.view.locator(".badge")).toHaveText("no difference was found");
});

test("the header is green only if all is well", async ({ visit, page }) => {
  const choice = (other: string): string => `COMPILER G PRODUCTIONS G = LOOKAHEAD "a" "b" | "a" "${other}". END G.`;
  await visit.open({ grammar: choice("c"), view: "try" });
  await expect(visit.verdict).toHaveClass(/good/);
  await visit.type("Grammar", choice("b"));
  await expect(visit.verdict).toHaveClass(/doubtful/);
  await expect(page.locator("#verdict button")).toContainText("no lookahead can decide");

  await visit.press("Examples", "The dangling else");
  await visit.append("Grammar", "\nS -> a S | b");
  await page.locator("#verdict").getByText("text after the end of the grammar is ignored").click();
  expect(await page.evaluate(() => getSelection()?.toString())).toBe("S -> a S | b");
});

test("no message names a flag that the page lacks", async ({ visit, page }) => {
  const views: Record<string, string>[] = [
    { grammar: projectFile("playground/examples/Calculator.y") },
    { grammar: "E -> T\nS -> S a | E\nT -> b | ~" },
    { grammar: 'COMPILER G PRODUCTIONS G = "a" (. int x = y z; .). END G.', view: "generate" },
    { grammar: "S -> a", other: "S -> b", pairs: "a=c", view: "compare" },
  ];
  for (const fields of views) {
    await visit.open(fields);
    await expect(visit.view).toContainText(/Fix|Generate gives|no such token/);
    expect(await page.locator("body").innerText()).not.toMatch(/cocor (fix|check)|\W--[a-z]/);
  }
});
