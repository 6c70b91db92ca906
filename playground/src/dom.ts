/** Makes elements. A string given to any of these functions becomes text, never markup. */

import type { Mood } from "./protocol";
import { reworded } from "./wording";

export type Child = Node | string | false | null | undefined;
type Tags = HTMLElementTagNameMap;

/** `tag` may have classes, as in `p.note`. */
export function make<T extends keyof Tags>(
  tag: T | `${T}.${string}`,
  properties: Partial<Omit<Tags[T], "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): Tags[T] {
  const [name, ...classes] = tag.split(".");
  const element = Object.assign(document.createElement(name as T), properties);
  element.classList.add(...classes);
  return fill(element, children);
}

export function fill<E extends Element>(element: E, children: Child[]): E {
  const fragment = document.createDocumentFragment();
  for (const child of children) if (child) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

export function byId(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

export function button(label: string, act: () => unknown, title = ""): HTMLButtonElement {
  return make("button", { type: "button", title, onclick: () => void act() }, label);
}

export function row(...children: Child[]): HTMLElement {
  return make("div.row", {}, ...children);
}

export function checkbox(label: string, checked: boolean, changed: (checked: boolean) => void): HTMLLabelElement {
  const box = make("input", { type: "checkbox", checked, onchange: () => changed(box.checked) });
  return make("label", {}, box, ` ${label}`);
}

export function select<V extends string>(options: [V, string][], changed: (value: V) => void): HTMLSelectElement {
  const choices = options.map(([value, label]) => make("option", { value }, label));
  const element = make("select", { onchange: () => changed(element.value as V) }, ...choices);
  return element;
}

/** For text that a phone is not to correct. */
export const VERBATIM = { spellcheck: false, autocapitalize: "off", autocomplete: "off" } as const;

export function badge(mood: Mood, text: string): HTMLElement {
  return make(`span.badge.${mood}`, {}, text);
}

/** What stands between backticks is code. */
export function prose(text: string): Child[] {
  const parts = reworded(text).split("`");
  return parts.length % 2 === 0
    ? [parts.join("`")]
    : parts.map((part, index) => (index % 2 ? make("code", {}, part) : part));
}

export function notes(texts: string[]): HTMLElement[] {
  return texts.map((text) => make("p.note", {}, ...prose(text)));
}

/** What the command would print, or any other text whose lines matter. */
export function printed(text: string, isMessage = true): Child {
  return text.trim() && make("pre.printed", { tabIndex: 0 }, (isMessage ? reworded(text) : text).trimEnd());
}

/** Makes `items` one stop for the Tab key, and moves among them by the arrows. */
export function rove(container: Element, items: (HTMLElement | SVGElement)[]): void {
  let current = 0;
  items.forEach((item, index) => (item.tabIndex = index === 0 ? 0 : -1));
  container.addEventListener("focusin", ({ target }) => {
    const index = items.indexOf(target as HTMLElement);
    if (index < 0) return;
    items[current]?.setAttribute("tabindex", "-1");
    items[(current = index)]?.setAttribute("tabindex", "0");
  });
  container.addEventListener("keydown", (event) => {
    const at = items.indexOf(event.target as HTMLElement);
    const [before, after] = [items.slice(0, at), items.slice(at + 1)];
    const isShown = (item: Element): boolean => item.getClientRects().length > 0;
    const [previous, next] = [
      (): unknown => before.findLast(isShown)?.focus(),
      (): unknown => after.find(isShown)?.focus(),
    ];
    const moves: Record<string, (() => unknown) | undefined> = {
      ArrowLeft: previous,
      ArrowUp: previous,
      ArrowRight: next,
      ArrowDown: next,
      Home: () => before.find(isShown)?.focus(),
      End: () => after.findLast(isShown)?.focus(),
    };
    const move = moves[(event as KeyboardEvent).key];
    if (at < 0 || !move) return;
    event.preventDefault();
    move();
  });
}

/** Scrolls `box` alone, and only if `element` is not in sight there. */
export function reveal(box: Element, element: Element): void {
  const [outer, inner] = [box.getBoundingClientRect(), element.getBoundingClientRect()];
  const shift = (low: number, high: number, from: number, to: number): number =>
    from >= low + (high - low) / 4 && to <= high ? 0 : (from + to - low - high) / 2;
  box.scrollBy(
    shift(outer.left, outer.right, inner.left, inner.right),
    shift(outer.top, outer.bottom, inner.top, inner.bottom),
  );
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function dialog(title: string, ...children: Child[]): HTMLDialogElement {
  const head = row(
    make("h2", {}, title),
    button("Close", () => element.close()),
  );
  const element = make("dialog", { ariaLabel: title, onclose: () => element.remove() }, head, ...children);
  document.body.append(element);
  element.showModal();
  return element;
}

/** Tells the outcome of an action, until the next one. Without any text, it takes the last message away. */
export function say(...children: Child[]): void {
  const box = byId("message");
  fill(box, children.length > 0 ? [make("div", {}, ...children), button("Dismiss", () => say())] : []);
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
