/** What matters is in sight, and stays there. */

import { expect } from "@playwright/test";
import { projectFile, test } from "./visit";

test("completion knows each notation's names", async ({ visit, page }) => {
  for (const [grammar, typed, labels] of [
    ["E -> T E'x\nE'x -> ε\nT -> a", " E'", ["E'x"]],
    ["<s> ::= <stmt-list>\n<stmt-list> ::= a\n<stop> ::= b", " <stmt-", ["<stmt-list>"]],
    ["S -> Größe\nGröße -> a", " Grö", ["Größe"]],
    ["S -> Any\nAny -> a", " ", ["Any", "S"]],
  ] as const) {
    await visit.open({ grammar });
    await visit.append("Grammar", typed);
    await page.keyboard.press("Control+Space");
    await expect(page.locator(".cm-completionLabel")).toHaveText([...labels]);
    await page.locator(".cm-completionLabel").first().click();
    await visit.expectText("Grammar", `${grammar} ${labels[0]}`);
  }
});

test("a problem's tooltip leaves the tools free", async ({ visit, page }) => {
  await visit.open({ grammar: "S -> a b | a c" });
  const tools = await page.locator("#grammar-pane > .row").boundingBox();
  for (const target of [".cm-lintRange", ".cm-lint-marker"]) {
    await page.locator(target).first().hover();
    const tooltip = await page.locator(".cm-tooltip-lint").boundingBox();
    expect(tooltip?.y).toBeGreaterThanOrEqual((tools?.y ?? 0) + (tools?.height ?? 0));
    await page.getByText("Fix", { exact: true }).first().hover();
    await expect(page.locator(".cm-tooltip-lint")).toHaveCount(0);
  }
});

test("the marked cell is in sight at each step", async ({ visit, page }) => {
  const rules = [...Array(14).keys()].map((index) => `N${index} -> t${index} N${index + 1}`);
  const input = rules.map((_, index) => `t${index}`).join(" ");
  for (const viewport of [
    { width: 1366, height: 640 },
    { width: 360, height: 640 },
  ]) {
    await page.setViewportSize(viewport);
    await visit.open({ grammar: `${rules.join("\n")}\nN14 -> ε`, input, view: "try", result: "steps" });
    for (let step = 0; step < 14; step++) {
      await expect(visit.view.locator("td.current")).toBeInViewport({ ratio: 0.9 });
      await expect(visit.view.getByText("Forward")).toBeInViewport();
      await visit.press("Forward", "Forward");
    }
  }
});

test("the overview stays where it is through edits, and the sets fold their helpers", async ({ visit, page }) => {
  await visit.open({ grammar: projectFile("grammars/languages/Lua.atg") });
  const entry = visit.view.locator(".card.entry[id]").nth(15);
  const id = await entry.getAttribute("id");
  await entry.evaluate((own) => own.scrollIntoView());
  await expect(entry).toBeInViewport();
  const top = (): Promise<number> =>
    visit.view.locator(`[id="${id}"]`).evaluate(async (own) => {
      await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
      return own.getBoundingClientRect().top;
    });
  const before = await top();
  await visit.editor("Grammar").press("Control+Home");
  for (const keys of [["Enter"], ["(", "Backspace"]]) {
    for (const key of keys) await page.keyboard.press(key).then(() => visit.settle());
    expect(Math.abs((await top()) - before)).toBeLessThan(3);
  }

  await visit.tab("Sets");
  const names = async (): Promise<string[]> => (await visit.cells("Sets")).map(([name]) => name);
  const own = await names();
  await visit.view.getByLabel(/Show the \d+ rows/).check();
  expect((await names()).filter((name) => !own.includes(name)).length).toBeGreaterThan(5);
});

test("the stack names its calls and variables, and keeps its place", async ({ visit }) => {
  const program =
    "int total;\nint down(int a, int b, int c);\nvoid idle() { }\nint down(int n, int b, int c) {\n  int half = n / 2;\n  return down(n + 2, b, c / (20 - n));\n}\nvoid main() { total = 7; total = down(2, 0, 0); }";
  await visit.open({ program });
  await visit.press("Run");
  await expect(visit.view.locator(".problem")).toContainText("Division by zero");
  const rows = (await visit.cells("Stack")).map((row) => (row.length > 1 ? `${row[2]}=${row[1]}` : row[0])).join(" ");
  expect(rows).toMatch(/^name=word down, called in line 6 .* half=10 c=0 b=0 n=20 saved mark=\d+ return address=/);
  expect(rows).toMatch(/down, called in line 8 .* n=2 .* main .* outside any call total=7$/);
  const scroller = visit.view.locator(".memory .scroller");
  await scroller.evaluate((own) => (own.scrollTop = 300));
  await visit.press("Back");
  await expect(visit.view.getByRole("status")).toContainText("paused");
  expect(await scroller.evaluate((own) => own.scrollTop)).toBe(300);
});
