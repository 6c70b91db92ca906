import { expect } from "@playwright/test";
import { EXPRESSIONS, projectFile, test } from "./visit";

const HOSTILE = "</script></svg><script>alert(1)</script><img src=x onerror=alert(2)>&amp;";

test("a link holds the grammar and the input", async ({ visit, page }) => {
  const [grammar, input] = ["S -> a + S | &input= | 100% é #", "a + &input="];
  await visit.open();
  await visit.type("Grammar", grammar);
  await visit.tab("Try", "Tokens");
  await visit.type("Input", input);
  await visit.press("Share");
  const link = await page.getByLabel("Link").inputValue();
  await visit.press("Close", "Examples", "Yacc");
  await visit.tab("Generate");
  await visit.follow(new URL(link).hash);
  await visit.expectText("Grammar", grammar);
  await visit.expectText("Input", input);
  await expect(visit.view.locator(".tokens")).toBeVisible();
});

test("a link is read however it was encoded", async ({ visit }) => {
  const grammar = "S -> a + S | b & c";
  for (const encoded of [encodeURI(grammar), new URLSearchParams({ g: grammar }).toString().slice(2), grammar]) {
    await visit.follow(`#grammar=${encoded}&view=nowhere`);
    await visit.expectText("Grammar", grammar);
  }
  await visit.follow("#grammar=S%20-%3E%20a&utm_source=mail&input=a&fbclid=x-1&view=try&utm_campaign=first%20year");
  await visit.expectText("Grammar", "S -> a");
  await expect(visit.view.locator(".badge")).toHaveText("accepted");
  await visit.follow("#grammar=S%20-%3E%20a%0D%0AT%20-%3E%20%C3%2");
  await visit.expectText("Grammar", "S -> a\nT -> \ufffd%2");
});

test("text from a link stays text", async ({ visit, page }) => {
  const grammar = `COMPILER G /* ${HOSTILE} */ PRODUCTIONS G = "${HOSTILE}" G [ "<b>" G ] | "x". END G.`;
  const expectText = async (): Promise<void> => {
    await expect(visit.view).toContainText("</script></svg>");
    await expect(page.locator("img, script, [onerror]")).toHaveCount(1);
  };
  await visit.open({
    grammar,
    name: HOSTILE,
    input: `${HOSTILE} x ${HOSTILE}`,
    other: `S -> '${HOSTILE}'`,
    epsilon: HOSTILE,
  });
  const tabs = [
    "Understand",
    "Sets",
    "LL(1) table",
    "LR tables",
    "Try",
    "Tokens",
    "Steps",
    "Practise",
    "Compare",
    "Generate",
  ];
  for (const tab of tabs) {
    await visit.tab(tab);
    await expectText();
  }
  await visit.open({ program: `void main() { write("${HOSTILE}", 1 / 0); }`, programName: HOSTILE });
  await visit.press("Run");
  await expect(visit.view.locator(".output")).toHaveText(HOSTILE);
  await expectText();
});

test("the links of version 0.1.1 still work", async ({ visit, page }) => {
  const [grammar, program] = projectFile("tests/stored/0.1.1/links.txt").split("\n");
  await visit.follow(grammar);
  await expect(page.locator("#reading")).toContainText("with --goal E --epsilon nil --lookahead");
  await expect(visit.view.locator(".badge")).toHaveText("accepted");
  await expect(visit.view.locator("h2")).toHaveText("LR(1) table");
  await visit.follow(program);
  await visit.press("Run");
  await expect(visit.view.locator(".output")).toHaveText("-5");
});

test("answers go into a link, and come back after Clear", async ({ visit, page }) => {
  await visit.open({ grammar: EXPRESSIONS, view: "practise" });
  await page.getByLabel("FIRST(T)").fill("( id");
  await visit.press("Clear");
  await expect(page.getByLabel("FIRST(T)")).toHaveValue("");
  await visit.view.getByText("Undo").click();
  await visit.press("Share");
  const link = await page.getByLabel("Link").inputValue();
  await visit.press("Close", "Clear");
  await visit.follow(new URL(link).hash);
  await expect(page.getByLabel("FIRST(T)")).toHaveValue("( id");
});
