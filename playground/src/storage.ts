/** Keeps the work in the browser: each tab's own, the latest of any tab, and what has been replaced. */

import { say } from "./dom";
import { type Patch, sift, watch, work } from "./work";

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
    if (!hasWarned)
      say("This browser has no room to keep your work, so a reload will lose it. Save the grammar, or share a link.");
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

export function setAside(patch: Patch): void {
  const others = earlier().filter((other) => other.grammar !== patch.grammar || other.program !== patch.program);
  write("earlier", [patch, ...others].slice(0, MOST_EARLIER));
}

export function keepWork(): void {
  let timer: number | undefined;
  const save = (): void => {
    if (timer === undefined) return;
    clearTimeout(timer);
    timer = undefined;
    write("work", work);
    write("work", work, "sessionStorage");
  };
  watch(undefined, () => (timer ??= window.setTimeout(save, DELAY)));
  addEventListener("pagehide", save);
  document.addEventListener("visibilitychange", save);
}
