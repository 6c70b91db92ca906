/** What the tests share: the page as a user works it, and the command to hold it against. */

import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PAGE = join(ROOT, "playground/dist/index.html");
const TOOLS = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug");

export const EXPRESSIONS = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n";

export function projectFile(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

export class Visit {
  constructor(
    readonly page: Page,
    private readonly folder: string,
  ) {}

  /** Opens the page from the disk, by a link with these fields. */
  async open(fields: Record<string, string> = {}): Promise<void> {
    const parts = Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`);
    await this.follow(parts.length > 0 ? `#${parts.join("&")}` : "");
  }

  async follow(fragment: string): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(pathToFileURL(PAGE).href + fragment);
    await this.settle();
  }

  get view(): Locator {
    return this.page.locator(".view:not([hidden])");
  }

  get verdict(): Locator {
    return this.page.locator("#verdict .badge");
  }

  async settle(): Promise<void> {
    await this.verdict.waitFor({ state: "attached" });
    await this.page.waitForFunction(
      () =>
        document.body.dataset.storing === "false" &&
        document.querySelector(".view:not([hidden])")?.ariaBusy === "false",
    );
  }

  async reload(): Promise<void> {
    await this.page.reload();
    await this.settle();
  }

  /** Another tab of the same browser, with the page in it. */
  async another(): Promise<Visit> {
    const other = new Visit(await this.page.context().newPage(), this.folder);
    await other.open();
    return other;
  }

  /** Opens My work, and gives the entries that have this text. */
  async documents(hasText: string | RegExp = ""): Promise<Locator> {
    await this.press("My work");
    return this.page.locator(".documents > li", { hasText });
  }

  /** All that My work shows, with every earlier version. */
  async everything(): Promise<string> {
    await this.documents();
    for (const details of await this.page.locator("dialog details").all()) {
      await details.locator("summary").click();
      await details.locator(".version").first().waitFor();
    }
    const text = await this.page.locator("dialog").innerText();
    await this.press("Close");
    return text;
  }

  async tab(...names: string[]): Promise<void> {
    for (const name of names) {
      await this.page.locator("[role=tab]:visible").getByText(name, { exact: true }).click();
      await this.settle();
    }
  }

  async press(...names: string[]): Promise<void> {
    for (const name of names) await this.page.locator("button:visible").getByText(name, { exact: true }).click();
    await this.settle();
  }

  editor(label: string): Locator {
    return this.page.locator(`.cm-content[aria-label="${label}"]`);
  }

  async type(label: string, text: string): Promise<void> {
    await this.editor(label).press("Control+a");
    await this.page.keyboard.insertText(text);
    await this.settle();
  }

  async append(label: string, text: string): Promise<void> {
    await this.editor(label).press("Control+End");
    await this.page.keyboard.insertText(text);
    await this.settle();
  }

  /** Of an editor whose text is short enough to be all there. */
  async expectText(label: string, text: string): Promise<void> {
    await expect(this.editor(label).locator(".cm-line")).toHaveText(text.split("\n"));
  }

  async download(label: string): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(label)]);
    return readFileSync(await download.path(), "utf8");
  }

  async drop(target: Locator, name: string, bytes: Buffer): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...bytes]] as const,
    );
    await target.dispatchEvent("drop", { dataTransfer });
  }

  /** The head and the rows of a table, as far as they are shown. A set is in braces. */
  cells(title: string): Promise<string[][]> {
    return this.view.locator(`table[aria-label="${title}"]`).evaluate((table: HTMLTableElement) => {
      const text = (cell: Element): string => {
        const members = [...cell.querySelectorAll("button")].map(({ textContent }) => textContent);
        const quoted = members.map((member) => (/^[,{}]$/.test(member) ? `"${member}"` : member));
        return cell.querySelector(".chips") ? `{ ${quoted.join(", ")} }`.replace("  ", " ") : cell.textContent;
      };
      return [...table.rows].map((row) => [...row.cells].map(text));
    });
  }

  write(files: Record<string, string | Buffer>): void {
    mkdirSync(this.folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(this.folder, name), text);
  }

  read(name: string): string {
    return readFileSync(join(this.folder, name), "utf8");
  }

  /** Runs a command among the files that have been written. */
  run(line: string, input = ""): { stdout: string; stderr: string } {
    this.write({});
    const [tool, ...words] = line.split(" ");
    const options = { cwd: this.folder, input, encoding: "utf8", maxBuffer: 1 << 28 } as const;
    const result = spawnSync(join(TOOLS, tool), words, { ...options, env: { NO_COLOR: "1" } });
    if (result.error) throw result.error;
    return result;
  }
}

/** In no test may the page ask for another file, log anything, or open a dialog of the browser's. */
export const test = base.extend<{ visit: Visit }>({
  visit: async ({ page }, use, info) => {
    const mishaps: string[] = [];
    page.on("console", (message) => mishaps.push(message.text()));
    page.on("pageerror", (error) => mishaps.push(error.message));
    page.on("dialog", (dialog) => mishaps.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => {
      if (!request.isNavigationRequest() && !request.url().startsWith("blob:")) mishaps.push(request.url());
    });
    await use(new Visit(page, info.outputPath()));
    expect(mishaps).toEqual([]);
  },
});
