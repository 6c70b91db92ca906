import { expect } from "@playwright/test";
import { test } from "./visit";

const SQUARE = "void main() {\n  int n;\n  read(n);\n  write(n * n);\n}\n";

test("a program is edited, compiled and run with input", async ({ visit, page }) => {
  await visit.open({ program: SQUARE.replace("n * n", "m") });
  await expect(page.locator("#program-pane .cm-lintRange-error")).toHaveText("m");
  await expect(visit.view.getByText("Run", { exact: true })).toBeDisabled();
  await visit.type("Program", SQUARE);
  await visit.view.getByLabel("Input").fill("12");
  await page.keyboard.press("Control+Enter");
  await expect(visit.view.locator(".output")).toHaveText("144");
  await visit.view.getByLabel("Input").fill("twelve");
  await visit.press("Run");
  await expect(visit.view.locator(".problem")).toContainText("Invalid data");
  await expect(visit.editor("Program").locator(".marked-line")).toHaveText("read(n);");
});

test("the PVM is stepped through, with its stack and the source line", async ({ visit }) => {
  const [status, line] = [visit.view.getByRole("status"), visit.editor("Program").locator(".marked-line")];
  const top = async (): Promise<string[]> => (await visit.cells("Stack")).slice(2, 4).map((row) => row[1]);
  const step = async (name: string, expected: RegExp): Promise<void> => {
    await visit.press(name);
    await expect(status).toHaveText(expected);
  };
  await visit.open({ program: "ASSEM\nBEGIN\n  LDC 6\n  LDC 7\n  MUL\n  PRNI\n  HALT\nEND.\n", language: "pvm" });
  await step("Step", /after 0 instructions; next is LDC 6/);
  await step("Step", /next is LDC 7/);
  await step("Next line", /next is MUL, line 5/);
  expect(await top()).toEqual(["7", "6"]);
  await step("Step", /next is PRNI/);
  expect(await top()).toEqual(["42"]);
  await step("Back", /next is MUL/);
  expect(await top()).toEqual(["7", "6"]);
  await expect(line).toHaveText("MUL");
  await expect(visit.editor("Code").locator(".marked-line")).toContainText("MUL");
  await step("Run", /halted after 5 instructions/);
  await expect(visit.view.locator(".output")).toHaveText("42");
});

test("an endless program can be paused, and endless output is cut off", async ({ visit }) => {
  await visit.open({ program: 'void main() {\n  write("hi");\n  while (true) { }\n}' });
  await visit.press("Run");
  await expect(visit.view.locator(".output")).toHaveText("hi");
  await visit.press("Pause");
  await expect(visit.view.getByRole("status")).toHaveText(/^paused .* line 3$/);
  await visit.type("Program", "void main() { while (true) writeLine(1); }");
  await visit.press("Run");
  await expect(visit.view.locator(".problem")).toContainText("the page shows at most 262144 bytes of output");
});
