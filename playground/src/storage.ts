/** Keeps the work in the browser: each tab's own, the latest of any tab, and what has been replaced. */

import { say } from "./dom";
import { isExample } from "./examples";
import { type Patch, PARTS, pick, sift, watch, work } from "./work";

const MOST_EARLIER = 20;

/** The milliseconds from a change until it is stored. */
const DELAY = 300;

type Area = "localStorage" | "sessionStorage";
let hasWarned = false;

export function read(key: string, area: Area = "localStorage"): unknown {
  try {
    return JSON.parse(window[area].getItem(`cocor.${key}`) ?? "null");
  } catch {
    return null;
  }
}

export function write(key: string, value: unknown, area: Area = "localStorage"): void {
  try {
    window[area].setItem(`cocor.${key}`, JSON.stringify(value));
  } catch {
    if (!hasWarned) say("This browser cannot keep your work, so a reload will lose it. Save it, or share a link.");
    hasWarned = true;
  }
}

export function stored(): Patch {
  return sift(read("work", "sessionStorage") ?? read("work"));
}

/** Grammars and programs that something else has taken the place of, the latest first. */
export function earlier(): Patch[] {
  const all = read("earlier");
  return Array.isArray(all) ? all.map(sift) : [];
}

/** Lists that part of `old` as earlier work, unless it is empty, or an example without answers. */
export function setAside(part: keyof typeof PARTS, old: Patch): void {
  const text = old[part] ?? "";
  if (text.trim() === "" || (isExample(text) && (part === "program" || Object.keys(old.answers ?? {}).length === 0)))
    return;
  const others = earlier().filter((other) => other[part] !== text);
  write("earlier", [pick(old, PARTS[part]), ...others].slice(0, MOST_EARLIER));
}

/** A tab stores only the parts that it has changed. What another tab has stored there is set aside first. */
export function keepWork(): void {
  let timer: number | undefined;
  let saved: Patch = { ...work };
  const save = (): void => {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    const [latest, merged]: [Patch, Patch] = [sift(read("work")), { ...work }];
    for (const part of ["grammar", "program"] as const) {
      if (PARTS[part].every((field) => saved[field] === work[field])) Object.assign(merged, pick(latest, PARTS[part]));
      else if (latest[part] !== saved[part] && latest[part] !== work[part]) setAside(part, latest);
    }
    saved = { ...work };
    write("work", merged);
    write("work", work, "sessionStorage");
  };
  watch(undefined, () => (timer ??= window.setTimeout(save, DELAY)));
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save);
}
