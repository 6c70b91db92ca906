/** Keeps a reader's place in a report that is written anew at each edit. */

/** The entries of the report, by an id and how far below the top of `scroller` each begins. */
export class Bookmark {
  /** Those from the first that was in sight when the reader last scrolled. */
  private places: [string, number][] = [];
  private heights = new Map<string, number>();
  /** Where this has left the scroller. */
  private top = 0;

  constructor(private readonly scroller: HTMLElement) {}

  private entries(): HTMLElement[] {
    return [...this.scroller.querySelectorAll<HTMLElement>(".entry[id]")];
  }

  private offset(entry: Element): number {
    return entry.getBoundingClientRect().top - this.scroller.getBoundingClientRect().top;
  }

  /** Call it just before the report goes. A report with errors may be too short for the place, which then waits for the next. */
  take(): void {
    for (const entry of this.entries()) this.heights.set(entry.id, entry.clientHeight);
    if (this.scroller.scrollTop === this.top) return;
    const rest = this.entries().filter(
      (entry) => this.scroller.scrollTop > 0 && this.offset(entry) + entry.offsetHeight > 0,
    );
    this.places = rest.map((entry) => [entry.id, this.offset(entry)]);
  }

  /** An entry out of sight is not laid out, so it is given the height that it had. */
  restore(): void {
    const entries = new Map(this.entries().map((entry) => [entry.id, entry]));
    for (const [id, height] of this.heights)
      entries.get(id)?.style.setProperty("contain-intrinsic-height", `auto ${height}px`);
    const [id = "", offset = 0] = this.places.find(([own]) => entries.has(own)) ?? [];
    const entry = entries.get(id);
    if (entry) {
      // Those in sight are laid out now, so that they do not move it later.
      for (const [own, below] of this.places)
        if (below < this.scroller.clientHeight) entries.get(own)?.style.setProperty("content-visibility", "visible");
      this.scroller.scrollTop += this.offset(entry) - offset;
    }
    this.top = this.scroller.scrollTop;
  }

  forget(): void {
    this.heights.clear();
    [this.places, this.top, this.scroller.scrollTop] = [[], 0, 0];
  }
}
