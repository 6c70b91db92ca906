/** Work as the fragment of a URL, which no server sees: `#grammar=…&input=…`, each value URL-encoded. */

import { BLANK, EMPTY, fieldsOf, FIRST_SIGHT, GRAMMAR_FIELDS, type Patch, sift, type Work } from "./work";

/** What each view needs besides the grammar and the input. */
const SHARED: Partial<Record<Work["view"], (keyof Work)[]>> = {
  understand: ["aspect", "method"],
  try: ["result"],
  practise: ["exercise", "answers"],
  compare: ["other", "grouping", "pairs"],
};

export function toFragment(work: Work): string {
  const about: (keyof Work)[] = ["grammar", ...GRAMMAR_FIELDS, "input", "engine", ...(SHARED[work.view] ?? [])];
  const fields = new Set<keyof Work>([...(work.view === "parva" ? fieldsOf(EMPTY.program) : about), "view"]);
  // Chat programs take these characters for the end of a link.
  const encode = (text: string): string =>
    encodeURIComponent(text.toWellFormed()).replace(
      /[!'()*]|\.$/g,
      (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
    );
  const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  const given = [...fields].filter((field, index) => index === 0 || text(work[field]) !== text(BLANK[field]));
  return `#${given.map((field) => `${field}=${encode(text(work[field]))}`).join("&")}`;
}

/** A `%` that begins no byte stays, as in a link that was typed or cut off. */
function decode(text: string): string {
  const bytes = (run: string): Uint8Array => Uint8Array.from(run.split("%").slice(1), (hex) => parseInt(hex, 16));
  return text.replace(/(%[0-9a-f]{2})+/gi, (run) => new TextDecoder().decode(bytes(run)));
}

function fromJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** What it leaves out has its default. Nothing if it has neither a grammar nor a program. */
export function fromFragment(fragment: string): Patch | undefined {
  // A form writes `+` for a space, and escapes every other sign. Anywhere else a `+` is a plus.
  const isFromForm = !fragment.includes("%20") && /^#(\w+=[\w.~*%+-]*(&|$))+$/.test(fragment);
  const given: Record<string, unknown> = {};
  // An `&` that begins no field is part of a text that was not encoded. Fields that others have added are left out.
  for (const part of fragment.slice(1).split(/&(?=[a-z_][\w-]+=)/)) {
    const [, field = "", text = ""] = /^(\w+)=(.*)$/s.exec(part) ?? [];
    const value = decode(isFromForm ? text.replaceAll("+", " ") : text);
    given[field] = typeof BLANK[field as keyof Work] === "string" ? value : fromJson(value);
  }
  const patch = sift(given);
  const [grammar, program] = [
    patch.grammar !== undefined && EMPTY.grammar,
    patch.program !== undefined && EMPTY.program,
  ];
  if (!grammar && !program) return undefined;
  return { ...grammar, ...program, ...FIRST_SIGHT, view: grammar ? "understand" : "parva", ...patch };
}
