/** A row of tabs for one panel. */

import { make, rove } from "./dom";

export class Tabs<K extends string> {
  readonly element: HTMLElement;
  private readonly buttons = new Map<K, HTMLButtonElement>();

  constructor(label: string, titles: [K, string][], choose: (key: K) => void) {
    for (const [key, title] of titles) {
      this.buttons.set(
        key,
        make("button", { type: "button", role: "tab", value: key, onclick: () => choose(key) }, title),
      );
    }
    this.element = make("div.tabs", { role: "tablist", ariaLabel: label }, ...this.buttons.values());
    rove(this.element, [...this.buttons.values()]);
    // The tab that has lost the focus is no longer the stop for the Tab key.
    this.element.addEventListener("focusout", () => this.setStop());
  }

  mark(chosen: K): void {
    for (const [key, tab] of this.buttons) tab.ariaSelected = String(key === chosen);
    this.setStop();
  }

  private setStop(): void {
    for (const tab of this.buttons.values()) tab.tabIndex = tab.ariaSelected === "true" ? 0 : -1;
  }
}
