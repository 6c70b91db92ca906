/** FIRST and FOLLOW, with the reason for each member, and the rounds in which they were found. */

import { button, checkbox, type Child, fill, make, notes, rove, row, select } from "../dom";
import { table, titled } from "../grid";
import type { Answer, Member } from "../protocol";
import { grammar } from "../work";
import { present } from "./view";

/** With more nonterminals, the working is folded away; and with more that stand for brackets, so are those. */
const MOST_OPEN = 20;
let isUnfolded = false;

const SETS = ["FIRST", "FOLLOW"] as const;

export function sets({ grids, members, isHelper, candidates, notes: remarks }: Answer<"sets">): Child[] {
  const final = grids.at(-1);
  if (!final) return [];
  const hint = make("p.hint", {}, "Click a member of a set to see why it is there.");
  const reason = make("div.reason", { role: "status" }, hint);
  const explain = (index: number, set: (typeof SETS)[number], [member]: Member): Promise<unknown> =>
    present(reason, "why", { grammar: grammar(), row: index, set, member }, ({ answer, reasons }) => [
      make("b", {}, answer),
      make("ol", {}, ...reasons.map((line) => make("li", {}, line))),
    ]);

  const content = (index: number, column: number): Child[] | undefined => {
    const [set, own] = [SETS[column - 2], members[index]?.[column - 2]];
    if (!set || !own) return undefined;
    const chips = own.map((member) => button(member[1], () => explain(index, set, member)));
    const all = make("div.chips", {}, ...(chips.length > 0 ? chips : ["∅"]));
    rove(all, chips);
    return [all];
  };

  const [helpers, box] = [isHelper.filter(Boolean).length, make("div")];
  const list = (hasHelpers: boolean): void => {
    const listed = [...final.rows.entries()].filter(([index]) => hasHelpers || !isHelper[index]);
    const rows = listed.map(([, cells]) => cells);
    fill(box, [table({ ...final, rows }, (place, column) => content(listed[place]?.[0] ?? 0, column))]);
    isUnfolded = hasHelpers;
  };
  const isFoldable = helpers > MOST_OPEN;
  if (isFoldable) list(isUnfolded);
  else fill(box, [table(final, content)]);
  const fold =
    isFoldable && row(checkbox(`Show the ${helpers} rows that stand for brackets and levels`, isUnfolded, list));

  const ask = (): void => {
    const [member, place] = [candidates[token.selectedIndex], set.selectedIndex];
    if (member) void explain(Math.floor(place / 2), place % 2 === 0 ? "FIRST" : "FOLLOW", member);
  };
  const choice = (ariaLabel: string, labels: string[]): HTMLSelectElement =>
    Object.assign(
      select(
        labels.map((label) => [label, label]),
        ask,
      ),
      { ariaLabel },
    );
  const token = choice(
    "Token",
    candidates.map(([, spelling]) => spelling),
  );
  const set = choice(
    "Set",
    final.rows.flatMap(([name]) => SETS.map((kind) => `${kind}(${name?.[0] ?? ""})`)),
  );

  const [rules, rounds] = [grids.slice(0, -4), grids.slice(-4, -1)];
  const working = make("details", {}, make("summary", {}, "The working, round by round"));
  working.addEventListener("toggle", () => working.append(...rounds.map(titled)), { once: true });
  working.open = members.length <= MOST_OPEN;
  return [
    ...notes(remarks),
    make("div.sets", {}, fold, box, row("Is", token, "in", set, button("Ask", ask)), reason),
    working,
    ...rules.map(titled),
  ];
}
