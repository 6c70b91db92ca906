/** Ties tokens and nodes to their text: pointing at one marks its text, and the cursor in the text marks it. */

import { reveal, rove } from "../dom";
import type { Editor } from "../editor";
import type { Range } from "../protocol";

export type Linked = [HTMLElement | SVGElement, Range];

export class Linker {
  private groups: [HTMLElement, Linked[]][] = [];

  constructor(private readonly editor: Editor) {}

  clear(): void {
    this.groups = [];
  }

  /** `items` are in preorder, within `box`, which may scroll. */
  add(box: HTMLElement, items: Linked[]): HTMLElement {
    this.groups.push([box, items]);
    const ranges = new Map<EventTarget | null, Range>(items);
    rove(
      box,
      items.map(([element]) => element),
    );
    for (const kind of ["focusin", "pointerover"]) {
      box.addEventListener(kind, (event) => {
        const element = event.composedPath().find((target) => ranges.has(target));
        if (!element) return;
        this.choose(box, element as Element);
        this.editor.mark(ranges.get(element));
      });
    }
    return box;
  }

  /** Marks the innermost item at this place in the text. */
  follow(offset: number): void {
    for (const [box, items] of this.groups) {
      const [element] =
        items.findLast(([, [from, to]]) => from <= offset && offset < to) ??
        items.findLast(([, [from, to]]) => from < to && offset === to) ??
        [];
      this.choose(box, element);
      if (element) reveal(box, element);
    }
  }

  private choose(box: HTMLElement, element: Element | undefined): void {
    box.querySelector(".chosen")?.classList.remove("chosen");
    element?.classList.add("chosen");
  }
}
