/** The sets or the LL(1) table, to be filled in and checked. */

import { badge, button, type Child, fill, make, notes, prose, row, VERBATIM } from "../dom";
import { table, titled } from "../grid";
import { slow } from "../lanes";
import type { Answer, Entry, Exercise, Grid } from "../protocol";
import { Tabs } from "../tabs";
import { change, follow, grammar, GRAMMAR_FIELDS, watch, work } from "../work";
import { present, whileShown } from "./view";

const SET_COLUMNS = ["nullable", "FIRST", "FOLLOW"] as const;

const HINTS = {
  sets: "Write `yes` or `no` under nullable. Separate the members of a set by spaces or commas, with `$` for the end of the input and `eps` or `ε` for the empty text. What you leave empty is not checked.",
  table:
    "Write a production's number, or its right side as in the grammar, with `eps` or `ε` for an empty one. Separate several by commas. A row is checked once it has an entry.",
};

interface Field extends Omit<Entry, "value"> {
  /** Its name among the answers. */
  key: string;
  /** There is none until its row is shown. */
  element?: HTMLInputElement;
}

function sheet({ rules, rows, terminals, notes: remarks }: Exercise): Child[] {
  const kind = work.exercise;
  const heads = kind === "sets" ? SET_COLUMNS : terminals;
  const outcome = make("div.marks", { role: "status" });
  const fields = rows.flatMap(({ name }, row): Field[] =>
    kind === "sets"
      ? SET_COLUMNS.map((column) => ({ row, column, key: `${column}(${name})` }))
      : terminals.map((terminal, column) => ({ row, column, key: `M[${name}, ${terminal}]` })),
  );
  const valueOf = ({ key }: Field): string => work.answers[key] ?? "";
  const content = (index: number, place: number): Child[] | undefined => {
    const field = place > 0 && fields[index * heads.length + place - 1];
    if (!field) return undefined;
    const element = (field.element = make("input", { ...VERBATIM, ariaLabel: field.key, value: valueOf(field) }));
    element.oninput = (): void => {
      Object.assign(element, { className: "", ariaInvalid: null });
      change({ answers: { ...work.answers, [field.key]: element.value } }, "keystroke");
    };
    return [element];
  };

  const check = async (reveal: boolean): Promise<void> => {
    const isGiven = (field: Field): boolean => valueOf(field).trim() !== "";
    const begun = new Set(fields.filter(isGiven).map((field) => field.row));
    const given = fields.filter((field) => (kind === "sets" ? isGiven(field) : begun.has(field.row)));
    if (given.length === 0) return void fill(outcome, [make("p.hint", {}, "Fill something in first.")]);
    const entries = given.map((field) => ({ row: field.row, column: field.column, value: valueOf(field) }));
    const render = ({ summary, isRight, mistakes }: Answer<"mark">): Child[] => {
      const wrong = new Set(mistakes.map(({ entry }) => given[entry]));
      for (const field of fields) {
        if (!field.element) continue;
        field.element.className = wrong.has(field) ? "bad" : isGiven(field) ? "good" : "";
        field.element.ariaInvalid = String(wrong.has(field));
      }
      const mistake = ({ message, hints }: (typeof mistakes)[number]): Child =>
        make(
          "div.card.mistake",
          {},
          make("b", {}, ...prose(message)),
          ...hints.map((hint) => make("p", {}, ...prose(hint))),
        );
      const mood = isRight ? "good" : mistakes.length > 0 ? "bad" : "doubtful";
      return [make("p", {}, badge(mood, summary)), ...mistakes.map(mistake)];
    };
    await present(outcome, "mark", { grammar: grammar(), entries, reveal }, render);
  };
  const clear = (): void => {
    const old = work.answers;
    const answers = Object.fromEntries(
      Object.entries(old).filter(([key]) => key.startsWith("M[") === (kind === "sets")),
    );
    if (Object.keys(answers).length === Object.keys(old).length) return;
    change({ answers });
    fill(outcome, [
      row(
        "Cleared.",
        button("Undo", () => change({ answers: old })),
      ),
    ]);
  };

  const blank: Grid = {
    title: "Your answers",
    heads: ["", ...heads],
    rows: rows.map(({ name }) => [[name], ...heads.map(() => [])]),
  };
  const controls = row(
    make("button.main", { type: "submit" }, "Check"),
    button("Check, and show the right answers", () => check(true)),
    button("Clear", clear),
  );
  const form = make(`form.exercise.of-${kind}`, {}, table(blank, content), controls);
  form.onsubmit = (event): void => {
    event.preventDefault();
    void check(false);
  };
  return [make("p.hint", {}, ...prose(HINTS[kind])), ...notes(remarks), form, outcome, titled(rules)];
}

export function practise(): HTMLElement {
  const tabs = new Tabs(
    "Exercise",
    [
      ["sets", "Fill in the sets"],
      ["table", "Fill in the LL(1) table"],
    ],
    (exercise) => change({ exercise }),
  );
  follow(["exercise"], () => tabs.mark(work.exercise));
  const box = make("div.scrolling", { role: "tabpanel" });
  // The marks are for the answers as they were. And another tab or an undo may bring others for the same grammar.
  watch(["answers"], () => {
    slow.drop((topic) => topic === "view mark");
    box.querySelector(".marks")?.replaceChildren();
    for (const element of box.querySelectorAll("input")) {
      const value = work.answers[element.ariaLabel ?? ""] ?? "";
      if (element.value !== value) Object.assign(element, { value, className: "", ariaInvalid: null });
    }
  });
  const element = make("section.view", { id: "practise", ariaLabel: "Practise" }, tabs.element, box);
  whileShown("practise", element, [...GRAMMAR_FIELDS, "exercise"], () =>
    present(box, "exercise", { grammar: grammar() }, sheet),
  );
  return element;
}
