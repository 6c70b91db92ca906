/** The page's results are the command's. */

import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "@playwright/test";
import { reworded } from "../src/wording";
import { projectFile, ROOT, test, type Visit } from "./visit";

const within = (folder: string): string[] =>
  readdirSync(join(ROOT, folder), { withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ name }) => `${folder}/${name}`);
/** A debug build of the command takes minutes to search and tabulate these. */
const isLarge = (path: string): boolean => /\/Java(Script)?\.atg$/.test(path);
const GRAMMARS = ["grammars/teaching", "grammars/languages", "playground/examples"]
  .flatMap(within)
  .filter((path) => !isLarge(path));

/** The records of the last table, without what guards a cell from a spreadsheet. */
function lastTable(csv: string): string[][] {
  const records: string[][] = [[]];
  for (const [, quoted, bare, end] of csv.matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n)/g)) {
    records.at(-1)?.push((quoted?.replaceAll('""', '"') ?? bare).replace(/^'(?=[=+\-@])/, ""));
    if (end !== ",") records.push([]);
  }
  return records.slice(records.findLastIndex((record) => record.length === 1) + 1, -1);
}

async function expectTable(visit: Visit, title: string, line: string): Promise<void> {
  const more = visit.view.locator(`div:has(> div > table[aria-label="${title}"]) > button`);
  await more.evaluate((button: HTMLElement) => Array.from({ length: 20 }, () => button.click()));
  const [shown, printed] = [await visit.cells(title), lastTable(visit.run(`${line} --format csv`).stdout)];
  const left = Number((await more.textContent())?.replace(/\D/g, ""));
  expect(shown.length + left).toBe(printed.length);
  expect(shown).toEqual(printed.slice(0, shown.length));
}

async function expectReport(visit: Visit, name: string): Promise<void> {
  const report = visit.run(`cocor report ${name} -o -`).stdout;
  const [shown, printed] = await visit.page.evaluate(
    (html) => {
      const sections = (root: Document): string[] =>
        ["problems", "conflicts", "precedence", "productions", "tokens"].map((part) => {
          // The diagrams' library writes attributes in the order of a hash table.
          const elements = [...(root.getElementById(`g0-${part}`)?.querySelectorAll(":not(.offer, code)") ?? [])];
          const attributes = (element: Element): string[] =>
            [...element.attributes].map(({ name, value }) => name + value);
          const words = (node: Node): string | null =>
            node.nodeName === "CODE" ? `\`${node.textContent}\`` : node.nodeValue;
          return elements
            .map((own) => `${own.tagName} ${attributes(own).sort()} ${[...own.childNodes].map(words).join("")}`)
            .join("\n");
        });
      return [document, new DOMParser().parseFromString(html, "text/html")].map(sections);
    },
    report.replace(/<style>.*<\/style>/s, ""),
  );
  expect(shown.join("")).not.toBe("");
  expect(shown).toEqual(printed.map(reworded));
}

async function expectParse(visit: Visit, name: string, input: string, engine: string): Promise<void> {
  visit.write({ input });
  await visit.view.getByLabel("Parser").selectOption(engine);
  await visit.type("Input", input);
  const flag = engine === "lalr" ? "--method lalr" : `--engine ${engine}`;
  const { stdout, stderr } = visit.run(`cocor run ${name} input --tree ${flag}`);
  const verdict = /^input: (.*)$/m.exec(stderr)?.[1];
  if (!verdict) return expect(visit.view.locator(".refusal")).toContainText(stderr.split("\n")[0]);
  await expect(visit.view.locator(".outcome .badge")).toHaveText(verdict);
  const problems = await visit.view.locator(".problem pre").allTextContents();
  expect(problems.length).toBe(stderr.match(/^ *--> input:/gm)?.length ?? 0);
  for (const problem of problems) expect(stderr).toContain(problem);

  const outline = visit.view.getByLabel("As an outline");
  if (await outline.isVisible()) await outline.check();
  const lines = await visit.view
    .locator("[role=treeitem]")
    .evaluateAll((items) => items.map((item) => "  ".repeat(Number(item.ariaLevel) - 1) + item.textContent));
  expect(lines).toEqual(stdout.split("\n").filter((line) => !/^(|first tree:|second tree:)$/.test(line)));
}

for (const path of [...GRAMMARS, "grammars/Parva.atg"]) {
  test(`${path} gives what the command gives`, async ({ visit }) => {
    const [name, grammar] = [basename(path), projectFile(path)];
    visit.write({ [name]: grammar });
    await visit.open({ grammar, name });
    const verdict = visit.run(`cocor check --brief ${name}`).stdout.trimEnd().split("\n").at(-1);
    expect(`${name}: ${(await visit.verdict.textContent())?.replace(/^not LL\(1\): /, "")}`).toBe(verdict);
    await expectReport(visit, name);
    await visit.tab("Sets");
    for (const folded of await visit.view.getByRole("checkbox").all()) await folded.check();
    await expectTable(visit, "Sets", `cocor sets ${name}`);
    await visit.tab("LL(1) table");
    await expectTable(visit, "LL(1) table", `cocor table ${name}`);
    await visit.tab("LR tables");
    await expectTable(visit, "LALR(1) table", `cocor table ${name} --lr`);

    await visit.tab("Try");
    const sample = (seed: number): string => visit.run(`cocor sample ${name} -n 1 --seed ${seed}`).stdout.slice(0, -1);
    let [seed, sentence] = [7, sample(7)];
    while (sentence === "") sentence = sample(++seed);
    await visit.page.evaluate((seed) => void (Math.random = (): number => (seed + 0.5) / 1e9), seed);
    await visit.press("Make up an input");
    await visit.expectText("Input", sentence);
    for (const engine of ["ll", "lalr", "general"]) await expectParse(visit, name, sentence, engine);
    await expectParse(visit, name, `${sentence.slice(1)} ) ¿`, "ll");

    await visit.tab("Generate");
    const { stderr } = visit.run(`cocor ${name} -o out`);
    if (stderr.includes("no parser was generated")) {
      await expect(visit.view.locator(".refusal")).toContainText(stderr.split("\n")[0]);
    } else {
      for (const file of ["scanner.rs", "parser.rs"]) {
        expect(await visit.download(`Download ${file}`)).toBe(visit.read(`out/${file}`));
      }
    }

    await visit.press("Fix");
    await expect(visit.page.locator("#message b")).toBeVisible();
    const target = name.endsWith(".txt") ? "textbook" : "cocol";
    const [fixed, isChanged] = [await visit.download("Save"), visit.run(`cocor fix ${name} --to ${target}`)];
    expect(fixed).toBe(isChanged.stderr.includes("is unchanged") ? grammar : isChanged.stdout);
  });
}

for (const path of within("grammars/programs")) {
  test(`${path} runs as it does with the command`, async ({ visit }) => {
    const [programName, program, programInput] = [basename(path), projectFile(path), "6 4"];
    const [language, tool] = path.endsWith(".pvm") ? ["pvm", "pvmasm"] : ["parva", "parva"];
    visit.write({ [programName]: program });
    await visit.open({ program, programName, programInput, language });
    await visit.press("Run");
    await expect(visit.view.locator(".badge")).toHaveText(/halted|failed/);
    const { stdout, stderr } = visit.run(`${tool} ${programName}`, programInput);
    expect(await visit.view.locator(".output").textContent()).toBe(stdout);
    expect((await visit.view.locator(".problem").allTextContents()).join("")).toBe(stderr.trimEnd());
  });
}

test("the traces are those of a textbook's form", async ({ visit }) => {
  const [grammar, input] = [projectFile("playground/examples/Predictive.txt"), "( id + id ) * * id"];
  visit.write({ "G.txt": grammar, input });
  for (const [engine, flag] of [
    ["ll", "--engine ll"],
    ["slr", "--method slr"],
    ["lr1", "--method lr1"],
  ]) {
    await visit.open({ grammar, input, engine, view: "try", result: "steps" });
    await visit.view.getByText("The whole trace").click();
    await expectTable(visit, "Trace", `cocor run G.txt input ${flag}`);
  }
});
