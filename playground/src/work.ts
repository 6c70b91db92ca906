/** All that the user has typed and chosen. Each part of the page shows it, and changes it only through `change`. */

import type { Engine, Grammar, Method, Program } from "./protocol";

/** The fields that have only some values. The first is the default. */
export const CHOICES = {
  view: ["understand", "write", "try", "practise", "compare", "generate", "parva"],
  aspect: ["conflicts", "sets", "ll", "lr"],
  result: ["tree", "tokens", "steps"],
  exercise: ["sets", "table"],
  engine: ["ll", "lr0", "slr", "lalr", "lr1", "general"] satisfies Engine[],
  method: ["", "lr0", "slr", "lalr", "lr1"] satisfies Method[],
  language: ["parva", "pvm"],
} as const;

type Choices = { -readonly [K in keyof typeof CHOICES]: (typeof CHOICES)[K][number] };

export interface Work extends Choices {
  name: string;
  grammar: string;
  goal: string;
  epsilon: string;
  lookahead: boolean;
  isWindows1252: boolean;
  input: string;
  /** What has been filled in for practice, by the heads of its row and its column. */
  answers: Record<string, string>;
  other: string;
  grouping: boolean;
  pairs: string;
  program: string;
  programName: string;
  programInput: string;
}

export type Patch = Partial<Work>;
export type TextField = { [K in keyof Work]: string extends Work[K] ? K : never }[keyof Work];

/** The two kinds of document, each by the field of its text. */
export type Kind = "grammar" | "program";
export const KINDS: Kind[] = ["grammar", "program"];

/** All that belongs to a document of each kind. */
export const EMPTY = {
  grammar: {
    name: "Grammar.atg",
    grammar: "",
    goal: "",
    epsilon: "",
    lookahead: false,
    isWindows1252: false,
    input: "",
    engine: "ll",
    answers: {},
    other: "",
    grouping: false,
    pairs: "",
  },
  program: { program: "", programName: "program.pav", language: "parva", programInput: "" },
} satisfies Record<Kind, Patch>;

export const NAME_OF = { grammar: "name", program: "programName" } as const;

/** What is in sight. That belongs to the tab, and to no document. */
export const FIRST_SIGHT = {
  view: "understand",
  aspect: "conflicts",
  result: "tree",
  exercise: "sets",
  method: "",
} satisfies Patch;

export const BLANK: Readonly<Work> = { ...EMPTY.grammar, ...EMPTY.program, ...FIRST_SIGHT };

export function fieldsOf(patch: Patch): (keyof Work)[] {
  return Object.keys(patch) as (keyof Work)[];
}

/** The fields of `patch` to which `other` gives another value. */
export function differences(patch: Patch, other: Patch): (keyof Work)[] {
  const flat = (value: unknown): unknown =>
    typeof value === "object" ? JSON.stringify(Object.entries(value ?? {}).sort()) : value;
  return fieldsOf(patch).filter((field) => flat(patch[field]) !== flat(other[field]));
}

export function pick(patch: Patch, fields: (keyof Work)[]): Patch {
  return Object.fromEntries(fields.filter((field) => field in patch).map((field) => [field, patch[field]]));
}

export const GRAMMAR_FIELDS: (keyof Work)[] = ["name", "grammar", "goal", "epsilon", "lookahead", "isWindows1252"];

/**
 * Where a change comes from. What an action replaces is kept as an earlier version, so only a keystroke can take text away.
 * A whole text has been typed, pasted or deleted over all that an editor had. From the storage comes what is kept already.
 */
export type Origin = "action" | "keystroke" | "whole text" | "opening" | "storage";
type Listener = (origin: Origin, before: Readonly<Work>) => void;

const current: Work = { ...BLANK };
export const work: Readonly<Work> = current;
const listeners: [(keyof Work)[] | undefined, Listener][] = [];

export function change(patch: Patch, origin: Origin = "action"): void {
  const [before, changed] = [{ ...current }, origin === "opening" ? fieldsOf(patch) : differences(patch, current)];
  Object.assign(current, patch);
  for (const [fields, listener] of listeners) {
    if (changed.some((field) => fields?.includes(field) ?? true)) listener(origin, before);
  }
}

/** Calls `listener` after each change to one of `fields`, or to any. */
export function watch(fields: (keyof Work)[] | undefined, listener: Listener): void {
  listeners.push([fields, listener]);
}

/** The same, and once now. */
export function follow(fields: (keyof Work)[], listener: () => void): void {
  watch(fields, listener);
  listener();
}

/** The fields of `given` that have a value of the right kind. Their line ends become those of an editor. */
export function sift(given: unknown): Patch {
  const patch: Record<string, unknown> = {};
  for (const [field, value] of Object.entries(given ?? {})) {
    if (!Object.hasOwn(BLANK, field) || value === null || typeof value !== typeof BLANK[field as keyof Work]) continue;
    const choices = (CHOICES as Record<string, readonly unknown[] | undefined>)[field];
    if (field === "answers" && Object.values(value as object).some((answer) => typeof answer !== "string")) continue;
    if (choices && !choices.includes(value)) continue;
    patch[field] = typeof value === "string" ? value.replace(/\r\n?/g, "\n") : value;
  }
  return patch;
}

export function grammar(): Grammar {
  const { name, goal, epsilon, lookahead, isWindows1252 } = work;
  return { name, text: work.grammar, goal, epsilon, lookahead, isWindows1252 };
}

export function program(): Program {
  return { name: work.programName, text: work.program, language: work.language };
}
