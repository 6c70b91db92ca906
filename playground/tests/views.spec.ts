import { expect, type Locator } from "@playwright/test";
import { EXPRESSIONS, projectFile, test } from "./visit";

test("a new visitor sees the verdict, then the conflict with its trees, then the diagrams", async ({ visit, page }) => {
  await visit.open();
  await expect(visit.verdict).toHaveText("Statement is not LL(1): 1 conflict");
  await expect(visit.view.locator("h2")).toHaveText(["Conflicts", "Productions", "Tokens"]);
  await expect(visit.view.locator("svg.tree")).toHaveCount(2);
  await visit.view.locator(".labeledbox a:has(> text.comment)").click();
  await expect(page.locator("#g0-c1")).toBeFocused();
  await page.locator("#g0-c1").getByRole("link", { name: "line 5" }).click();
  await expect(visit.editor("Grammar")).toBeFocused();
  expect(await page.evaluate(() => [getSelection()?.toString().trim().slice(0, 11), location.hash])).toEqual([
    "Statement =",
    "",
  ]);
});

test("a click on a token in a set says why it is there", async ({ visit }) => {
  await visit.open({ grammar: EXPRESSIONS, aspect: "sets" });
  visit.write({ "G.txt": EXPRESSIONS });
  const expectReason = (question: string): Promise<void> => {
    const lines = visit.run(`cocor sets G.txt --why ${question}`).stdout.trimEnd().split("\n");
    return expect(visit.view.locator(".reason :is(b, li)")).toHaveText(lines);
  };
  await visit.view.locator(".sets tbody tr:nth-child(3) td:last-child").getByText(")").click();
  await expectReason(")∈FOLLOW(T)");
  await visit.view.getByLabel("Token").selectOption("+");
  await expectReason("+∈FIRST(E)");
  expect(await visit.cells("FIRST, where a round has changed it")).toContainEqual(["E", "{ }", "{ (, id }", ""]);
});

test("the tables mark their conflicts, and LR has each method", async ({ visit }) => {
  await visit.open({ grammar: "S -> L = R | R\nL -> * R | id\nR -> L", aspect: "ll" });
  await expect(visit.view.locator(".contested")).toHaveCount(2);
  await visit.tab("LR tables");
  await expect(visit.view.locator(".note")).toHaveText(["the grammar is LALR(1)", "the LALR(1) table has no conflict"]);
  await visit.view.getByLabel("Method").selectOption("slr");
  await expect(visit.view.locator(".contested")).toHaveText([/^s\d+\/r5$/]);
});

test("tokens, nodes and errors are linked to their text", async ({ visit, page }) => {
  const grammar = "S -> 😀 E\n" + EXPRESSIONS;
  await visit.open({ grammar, input: "😀 id + ( id )", view: "try" });
  const marked = visit.editor("Input").locator(".marked-text");
  await visit.view.locator(".tree g", { hasText: /^T$/ }).nth(1).click();
  await expect(marked).toHaveText("( id )");
  await page.keyboard.press("ArrowRight");
  await expect(marked).toHaveText("(");
  await visit.editor("Input").press("End");
  await expect(visit.view.locator(".chosen")).toHaveText('")"');
  await visit.tab("Tokens");
  await visit.view.locator(".tokens button").nth(2).click();
  await expect(marked).toHaveText("+");
  await visit.type("Input", "😀 id + + id");
  await expect(visit.view.locator(".cm-lintRange-error")).toHaveText("+");
  await visit.press("Go there");
  expect(await page.evaluate(() => getSelection()?.toString())).toBe("+");
});

test("a parse is stepped through, with its stack, cell and place", async ({ visit }) => {
  const [facts, cell] = [visit.view.locator(".step dd"), visit.view.locator("td.current")];
  const place = (label: string): Promise<string> =>
    visit
      .editor(label)
      .locator(".marked-text")
      .allTextContents()
      .then((parts) => parts.join(""));
  await visit.open({ grammar: EXPRESSIONS, input: "id + id", view: "try", result: "steps" });
  await visit.press("Forward", "Forward", "Forward");
  await expect(facts).toHaveText(["E' $", "+ id $", "E' → + T E'", "E' -> + T E' | ε"]);
  await expect(cell).toHaveText("E' → + T E'");
  expect([await place("Grammar"), await place("Input")]).toEqual(["+ T E'", "+"]);
  await visit.press("Back");
  await expect(facts.nth(2)).toHaveText("match id");
  expect([await place("Grammar"), await cell.count()]).toEqual(["id", 0]);

  await visit.view.getByLabel("Parser").selectOption("slr");
  await visit.settle();
  await visit.press("Start", "Forward");
  await expect(facts).toHaveText([/^0 \d$/, "id", "+ id $", "reduce by T → id", "T -> ( E ) | id"]);
  await expect(cell).toHaveText("r5");
  await visit.press("End");
  await expect(cell).toHaveText("acc");

  await visit.open({
    grammar: projectFile("playground/examples/Operators.atg"),
    input: "x + 1",
    view: "try",
    result: "steps",
  });
  await visit.press("Forward", "Forward");
  await expect(facts).toHaveText(["Line Value", "name + number $", "in Value, take name", "| name"]);
  await expect(cell).toHaveText("name");
});

test("sets and a table are filled in and checked", async ({ visit, page }) => {
  const field = (name: string): Locator => page.getByLabel(name, { exact: true });
  await visit.open({ grammar: EXPRESSIONS, view: "practise" });
  for (const [name, value] of Object.entries({ E: "( id", "E'": "+ eps", T: "id" }))
    await field(`FIRST(${name})`).fill(value);
  await page.keyboard.press("Enter");
  await expect(visit.view.locator(".badge")).toContainText("3 entries, 1 wrong; not given: FOLLOW(E)");
  await expect(visit.view.locator("[aria-invalid=true]")).toHaveAttribute("aria-label", "FIRST(T)");
  await expect(visit.view.locator(".mistake b")).toHaveText("FIRST(T) lacks 1 member");
  await visit.press("Check, and show the right answers");
  await expect(visit.view.locator(".mistake b")).toHaveText("FIRST(T) lacks (");

  await visit.tab("Fill in the LL(1) table");
  const cells = { "E, id": "1", "E, (": "T E'", "E', +": "E' -> + T E'", "E', )": "eps", "T, id": "id", "T, (": "4" };
  for (const [cell, value] of Object.entries(cells)) await field(`M[${cell}]`).fill(value);
  await visit.press("Check");
  await expect(visit.view.locator("[aria-invalid=true]")).toHaveAttribute("aria-label", "M[E', $]");
  await field("M[E', $]").fill("3");
  await visit.press("Check");
  await expect(visit.view.locator(".badge.good")).toHaveText("7 entries, all right");
  await field("M[T, (]").fill("5");
  await expect(visit.view.locator(".badge")).toHaveCount(0);
});

test("a second grammar is compared with the first", async ({ visit }) => {
  const other = "E -> E + id | id";
  const first = "E -> E + T | T\nT -> ( E ) | id";
  await visit.open({ grammar: first, name: "first", view: "compare" });
  await visit.type("Second grammar", other);
  visit.write({ first, second: other });
  const printed = visit.run("cocor diff first second").stdout.replaceAll("second", "the second grammar");
  await expect(visit.view.locator(".difference")).toHaveText(printed);
  await visit.press("Try this text on the first grammar");
  await visit.expectText("Input", "( id )");
  await visit.tab("Compare");
  await visit.drop(visit.editor("Second grammar"), "b.txt", Buffer.from("E -> T + E | T\nT -> ( E ) | id"));
  await expect(visit.view.locator(".badge")).toHaveText("no difference was found");
  await visit.view.getByLabel("how they group").check();
  await expect(visit.view.locator(".difference")).toContainText("they differ in how they group");
});

test("the Rust is shown, with the command's options", async ({ visit }) => {
  const grammar = 'COMPILER G PRODUCTIONS G = "a" (. System.out.println("a") int x; .). END G.';
  await visit.open({ grammar, name: "G.atg", view: "generate" });
  await expect(visit.view.locator(".refusal")).toContainText("G.atg:1:");
  await visit.view.getByLabel("With the actions").uncheck();
  await visit.view.getByLabel("Build a tree").check();
  await visit.view.getByLabel("Add a main").check();
  await visit.tab("main.rs");
  await expect(visit.editor("Generated Rust")).toContainText("parser::main()");
  visit.write({ "G.atg": grammar });
  visit.run("cocor G.atg --no-actions --tree --driver");
  expect(await visit.download("Download parser.rs")).toBe(visit.read("parser.rs"));
});

test("an input has the colours and the completions of its language", async ({ visit, page }) => {
  const [grammar, input] = [
    projectFile("grammars/languages/Lua.atg"),
    "local size = '😀' -- note\nlocal total = 1 + 2\n",
  ];
  await visit.open({ grammar, input, view: "try" });
  const editor = visit.editor("Input");
  await expect(editor.locator(".is-keyword")).toHaveText(["local", "local"]);
  await expect(editor.locator(".is-string, .is-comment, .is-number")).toHaveText(["'😀'", "-- note", "1", "2"]);
  await editor.press("Control+End");
  await page.keyboard.type("if size th");
  await page.keyboard.press("Control+Space");
  await expect(page.getByRole("option", { name: /^then$/ })).toBeVisible();
  await page.keyboard.press("Escape");
  await page.keyboard.type("en size = t");
  await page.keyboard.press("Control+Space");
  await expect(page.locator(".cm-completionLabel")).toHaveText(["total", "true"]);
});
