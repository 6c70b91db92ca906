/** The two documents that this tab has open. It stores each change at once, and takes up those of other tabs. */

import { say } from "../dom";
import { isExample } from "../examples";
import { read, write } from "../settings";
import {
  change,
  differences,
  EMPTY,
  fieldsOf,
  FIRST_SIGHT,
  type Kind,
  KINDS,
  type Patch,
  pick,
  watch,
  work,
} from "../work";
import { append, type Document, type Edit, type Identity } from "./model";
import { besideNewText, isLike } from "./new-text";
import * as shelf from "./shelf";

function identity(kind: Kind, link?: Patch): Identity {
  return { id: crypto.getRandomValues(new Uint32Array(3)).join("-"), kind, link };
}

const opened: Record<Kind, Identity> = { grammar: identity("grammar"), program: identity("program") };
const otherTabs = new BroadcastChannel("cocor");

/** The edits that have not been handed to the shelf yet. */
const waiting: Edit[] = [];
let [queue, jobs]: [Promise<unknown>, number] = [Promise.resolve(), 0];

/** Runs `job` after all that has been asked of the shelf before. */
export function inTurn<T>(job: () => Promise<T>): Promise<T> {
  const count = (by: number): unknown => (document.body.dataset.storing = String((jobs += by) > 0));
  count(1);
  const result = queue.then(job).finally(() => count(-1));
  queue = result.catch(reportError);
  return result;
}

export function isOpen({ id, kind }: Identity): boolean {
  return opened[kind].id === id;
}

/** Whether there is nothing in it that would be missed. */
export function isUntouched({ kind, link, work }: Document): boolean {
  return !link && (isExample(work) || differences(work, EMPTY[kind]).length === 0);
}

/** Shows what other tabs have made of the open documents, unless there is more to store first. */
async function catchUp(): Promise<void> {
  for (const kind of KINDS) {
    const found = await shelf.find(opened[kind].id);
    if (found && isOpen(found) && waiting.length === 0) change(found.work, "storage");
  }
}

export function save(edit: Edit): void {
  if (!append(waiting, edit)) return;
  void inTurn(async () => {
    await shelf.store(waiting.shift() ?? edit);
    otherTabs.postMessage(null);
    await catchUp();
  });
}

export function openIds(): Record<Kind, string> {
  return { grammar: opened.grammar.id, program: opened.program.id };
}

/** Those that have been deleted meanwhile are passed over. Call it in turn. */
export async function reopen(ids: Record<Kind, string>): Promise<void> {
  for (const kind of KINDS) {
    const found = await shelf.find(ids[kind]);
    if (found && !isOpen(found)) show(found);
  }
}

function remember(): void {
  const place = { ...openIds(), sight: pick(work, fieldsOf(FIRST_SIGHT)) };
  write("place", place);
  write("place", place, "sessionStorage");
}

export function show({ id, kind, link, work }: Document, sight: Patch = {}): void {
  opened[kind] = { id, kind, link };
  change({ ...EMPTY[kind], ...work, ...sight }, "opening");
}

/** The document that was opened from `link`, or else one that holds just `given`; or else a new one. Call it in turn. */
export async function documentOf(kind: Kind, given: Patch, link?: Patch, time = Date.now()): Promise<Document> {
  const work = { ...EMPTY[kind], ...pick(given, fieldsOf(EMPTY[kind])) };
  const isIt = (own: Document): boolean =>
    own.kind === kind && !own.link === !link && differences(link ?? work, own.link ?? own.work).length === 0;
  const found = (await shelf.all()).find(isIt);
  if (found) return found;
  const made = { ...identity(kind, link), time, work };
  await shelf.store({ ...made, base: work, keeps: false });
  return made;
}

/** `base` is what the open document had before. */
function saveOpen(kind: Kind, base: Patch, keeps: boolean): void {
  const fields = fieldsOf(EMPTY[kind]);
  save({ ...opened[kind], time: Date.now(), work: pick(work, fields), base: pick(base, fields), keeps });
}

/** The document that a whole text has last taken the place of, and what the one that came of that began with. */
const left: Partial<Record<Kind, { document: Identity; work: Patch; begun: Patch }>> = {};

/** Another grammar or program begins a document. If the old text comes back, by Undo or by pasting, so does its document. */
function replaceWhole(kind: Kind, before: Patch): void {
  const [old = "", text, earlier] = [before[kind], work[kind], left[kind]];
  const isBack = earlier !== undefined && isLike(earlier.work[kind] ?? "", text) && !isLike(old, text);
  const wasBlank = old.trim().length < 2;
  if (!isBack && (wasBlank || isLike(old, text))) return saveOpen(kind, before, !wasBlank);
  const next = { ...(isBack ? earlier.work : besideNewText(kind, before)), [kind]: text };
  const { id } = opened[kind];
  const isSlip = isBack && wasBlank && differences(earlier.begun, before).every((field) => field === kind);
  left[kind] = { document: opened[kind], work: before, begun: next };
  opened[kind] = isBack ? earlier.document : identity(kind);
  change(next, "storage");
  saveOpen(kind, isBack ? earlier.work : next, isBack);
  if (isSlip) void inTurn(() => shelf.remove(id));
  if (!isBack && !isExample(before))
    queueMicrotask(() => say("This begins a new document. The old one is under My work."));
}

export function keepChanges(): void {
  for (const kind of KINDS) {
    const fields = fieldsOf(EMPTY[kind]);
    watch(fields, (origin, before) => {
      if (origin === "opening") left[kind] = undefined;
      else if (origin === "whole text" && before[kind] !== work[kind]) replaceWhole(kind, pick(before, fields));
      else if (origin !== "storage") saveOpen(kind, before, origin !== "keystroke");
    });
  }
  watch(undefined, (origin) => origin !== "storage" && remember());
  otherTabs.onmessage = (): unknown => inTurn(catchUp);
  addEventListener("focus", () => void inTurn(catchUp));
  // A page that goes away cannot wait for IndexedDB. The next one stores what it leaves here.
  addEventListener("pagehide", () => {
    const edits = [...shelf.unstored, ...waiting];
    if (edits.length > 0) write("unstored", [...leftOver(), ...edits]);
  });
}

export function leftOver(): Edit[] {
  const edits = read("unstored");
  return Array.isArray(edits) ? (edits as Edit[]) : [];
}
