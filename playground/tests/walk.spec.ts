/** A seeded random walk through all that moves work about. Each text that it types has a word of its own. `SEEDS=1,2` takes others. */

import { expect } from "@playwright/test";
import { test, type Visit } from "./visit";

const STEPS = 50;

function generator(seed: number): (below: number) => number {
  return (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
}

const MOVES: Record<string, (visit: Visit, word: string, choice: number) => Promise<unknown>> = {
  "type a rule": (visit, word) => visit.tab("Understand").then(() => visit.append("Grammar", `\nS -> a ${word}`)),
  "type a remark": (visit, word) => visit.tab("Understand").then(() => visit.append("Grammar", `\n// ${word}`)),
  "type a grammar": (visit, word) => visit.tab("Understand").then(() => visit.type("Grammar", `S -> a b | a ${word}`)),
  "type an input": (visit, word) => visit.tab("Try").then(() => visit.type("Input", word)),
  "type a second grammar": (visit, word) =>
    visit.tab("Compare").then(() => visit.type("Second grammar", `M -> ${word}`)),
  "type a program": (visit, word) => visit.tab("Parva").then(() => visit.type("Program", `void ${word}() { }`)),
  "type an answer": async (visit, word) => {
    await visit.tab("Practise");
    const field = visit.page.getByLabel("FIRST(S)");
    await field.fill(`${await field.inputValue()} ${word}`);
  },
  clear: (visit) => visit.tab("Practise").then(() => visit.press("Clear")),
  copy: (visit) => visit.tab("Compare").then(() => visit.press("Copy the first")),
  fix: async (visit) => {
    await visit.tab("Understand");
    await visit.press("Fix");
    await expect(visit.page.locator("#message")).toContainText(/Rewritten|Unchanged/);
  },
  link: (visit, _, choice) =>
    visit.open({ grammar: `S -> a | a link${choice}`, other: "L -> a", program: `void link${choice}() { }` }),
  reload: (visit) => visit.reload(),
};

/** Opens each document in turn, and gives all its texts, and all earlier versions. */
async function findAgain(visit: Visit): Promise<string> {
  const texts = [await visit.everything()];
  const count = await (await visit.documents(/->|→|void (word|link)/)).count();
  await visit.press("Close");
  for (let index = 0; index < count; index++) {
    await (await visit.documents(/->|→|void (word|link)/)).nth(index).getByRole("button").first().click();
    await visit.settle();
    if (!(await visit.editor("Program").isVisible())) await visit.tab("Practise");
    const shown = visit.page.locator(".cm-content, .exercise input");
    texts.push(
      ...(await shown.evaluateAll((all) =>
        all.map((own) => (own instanceof HTMLInputElement ? own.value : own.textContent)),
      )),
    );
  }
  return texts.join("\n");
}

for (const seed of (process.env.SEEDS ?? "20260").split(",").map(Number)) {
  test(`every text can be found again after the walk ${seed}`, async ({ visit }) => {
    await visit.open({ grammar: "S -> a" });
    const [random, tabs, moves] = [generator(seed), [visit, await visit.another()], Object.entries(MOVES)];
    const [words, log]: string[][] = [[], []];
    for (let step = 0; step < STEPS; step++) {
      const [tab, [name, move], word] = [random(2), moves[random(moves.length)], `word${step}x`];
      log.push(`${step}: tab ${tab}, ${name}`);
      await tabs[tab].page.bringToFront();
      await move(tabs[tab], word, random(2));
      if (name.startsWith("type")) words.push(word);
    }
    await tabs[1].page.close();
    await visit.reload();
    const found = await findAgain(visit);
    expect(
      words.filter((word) => !found.includes(word)),
      log.join("\n"),
    ).toEqual([]);
    expect(words.length).toBeGreaterThan(STEPS / 3);
  });
}
