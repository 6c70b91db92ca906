/** A document, its earlier versions, and how an edit comes into one that another tab may have changed too. */

import { differences, type Kind, type Patch, pick, type Work } from "../work";

export interface Identity {
  id: string;
  kind: Kind;
  /** What the link held that it was opened from. */
  link?: Patch;
}

export interface Document extends Identity {
  /** Of its last change, in milliseconds. */
  time: number;
  work: Patch;
}

/** What some fields of a document held until `time`. */
export interface Version {
  document: string;
  time: number;
  work: Patch;
}

/** A change from `base` to `work`. Both are whole, so an edit can also make its document. */
export interface Edit extends Document {
  base: Patch;
  /** Whether what it replaces becomes a version. */
  keeps: boolean;
}

/** The fields that hold what a person has written, and what each is called. */
export const WRITTEN: Partial<Record<keyof Work, string>> = {
  grammar: "grammar",
  program: "program",
  answers: "answers",
  other: "second grammar",
  input: "input",
  programInput: "input",
  pairs: "pairs of tokens",
};

/** A field's value in one line. */
export function gist(value: Patch[keyof Work]): string {
  const given = typeof value === "object" && Object.entries(value).filter(([, answer]) => answer.trim() !== "");
  const text = given ? given.map((pair) => pair.join(" = ")).join("; ") : typeof value === "string" ? value : "";
  return text.trim().replace(/\s+/g, " ");
}

/** The fields of `patch` in which something is written. */
export function written(patch: Patch): (keyof Work)[] {
  return (Object.keys(WRITTEN) as (keyof Work)[]).filter((field) => gist(patch[field]) !== "");
}

/** Adds `edit` to a line of them, or makes it part of the last. Gives whether the line has grown. */
export function append(edits: Edit[], edit: Edit): boolean {
  const last = edits.at(-1);
  const goesOn = last?.id === edit.id && !last.keeps && !edit.keeps && differences(edit.base, last.work).length === 0;
  if (goesOn) Object.assign(last, { ...edit, base: last.base });
  else edits.push(edit);
  return !goesOn;
}

/** The value from `base` to `mine` and to `theirs`, and the one that has to give way, if one does. */
function settle<T>(base: T, mine: T, theirs: T, isMineLater: boolean): [T, boolean] {
  if (mine === base || mine === theirs) return [theirs, false];
  if (theirs === base) return [mine, false];
  return [isMineLater ? mine : theirs, true];
}

/** Each answer is merged by itself, like any other field. Gives the result, and the names at which the two clash. */
function merge<T extends object>(base: T, mine: T, theirs: T, isMineLater: boolean): [T, (keyof T)[]] {
  const [merged, clashes]: [Partial<T>, (keyof T)[]] = [{}, []];
  for (const name of Object.keys({ ...theirs, ...mine }) as (keyof T)[]) {
    const [first, second, third] = [base[name], mine[name], theirs[name]];
    const [value, clash] =
      typeof second === "object"
        ? merge(first as object, second as object, third as object, isMineLater)
        : settle(first, second, third, isMineLater);
    if (value !== undefined) merged[name] = value as T[keyof T];
    if (Array.isArray(clash) ? clash.length > 0 : clash) clashes.push(name);
  }
  return [merged as T, clashes];
}

/** Where both have changed a field, the later wins, and the other becomes a version. */
export function apply(edit: Edit, stored: Document | undefined): [Document, Version[]] {
  const { id, kind, link, time, base } = edit;
  const theirs = stored ?? { id, kind, link, time, work: base };
  const isLater = time >= theirs.time;
  const [work, clashes] = merge(base, edit.work, theirs.work, isLater);
  const lost = [
    pick(isLater ? theirs.work : edit.work, clashes),
    edit.keeps ? pick(base, differences(base, edit.work)) : {},
  ];
  const versions = lost.filter((own) => written(own).length > 0).map((own) => ({ document: id, time, work: own }));
  return [{ ...theirs, time: Math.max(time, theirs.time), work }, versions];
}
