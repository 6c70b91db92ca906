/** Gives the work its first value: what this tab had open, or any other tab, or version 0.1.1; or else an example. */

import { WELCOME } from "../examples";
import { read, write } from "../settings";
import { change, fieldsOf, FIRST_SIGHT, type Kind, KINDS, pick, sift } from "../work";
import { documentOf, inTurn, keepChanges, leftOver, show } from "./desk";
import * as shelf from "./shelf";

/** The documents that were open, and what was in sight. */
type Place = Partial<Record<Kind, string>> & { sight?: unknown };

/** Version 0.1.1 kept a list of earlier work, the latest work of any tab, and that of this tab. Each becomes a document. */
async function migrate(): Promise<Place | undefined> {
  const earlier = read("earlier");
  const list = Array.isArray(earlier) ? (earlier as unknown[]).toReversed() : [];
  const all = [...list, read("work"), read("work", "sessionStorage")].filter(Boolean).map(sift);
  if (all.length === 0) return undefined;
  const [place, start]: [Place, number] = [{ sight: all.at(-1) }, Date.now() - all.length];
  for (const [index, old] of all.entries()) {
    for (const kind of KINDS.filter((own) => old[own] !== undefined))
      place[kind] = (await documentOf(kind, old, undefined, start + index)).id;
  }
  if (shelf.unstored.length === 0) {
    for (const key of ["earlier", "work"]) write(key, null);
    write("work", null, "sessionStorage");
  }
  return place;
}

export function restore(): Promise<void> {
  return inTurn(async () => {
    const left = leftOver();
    write("unstored", null);
    keepChanges();
    for (const edit of left) await shelf.store(edit);
    const place: Place = (await migrate()) ?? read("place", "sessionStorage") ?? read("place") ?? {};
    for (const kind of KINDS) {
      const id = place[kind];
      const found = (id && (await shelf.find(id))) || (await shelf.all()).find((own) => own.kind === kind);
      show(found ?? (await documentOf(kind, WELCOME)));
    }
    change(pick(sift(place.sight), fieldsOf(FIRST_SIGHT)));
  });
}
