/** Compiles a program in Parva or in assembler, runs it, and steps through the PVM. */

import { badge, button, type Child, count, fill, make, printed, row, VERBATIM } from "../dom";
import { Editor } from "../editor";
import { aboutParva } from "../help";
import { answerOf, quick, slow } from "../lanes";
import type { Answer, Machine } from "../protocol";
import { change, follow, program, watch, work } from "../work";
import { problem } from "./problem";
import { Stack } from "./stack";
import { present, whileShown } from "./view";

/** The instructions that are run before the page shows the state, and can pause. */
const SLICE = 3_000_000;

const FIELDS = ["program", "programName", "language"] as const;

class Debugger {
  readonly listing = new Editor("Code", undefined, "");
  readonly status = make("p", { role: "status" });
  readonly output = make("pre.output", { tabIndex: 0, ariaLabel: "Output" });
  readonly fault = make("div");
  readonly memory = make("div.memory");
  readonly runButton = button("Run", () => this.toggle(), "Run the program (Ctrl+Enter)");
  private readonly registers = make("p.registers");
  private readonly stack = new Stack();
  private readonly heap = make("div");
  private machine?: Machine;
  /** The number of the run that goes on by itself, if one does. */
  private run?: number;
  private runs = 0;

  constructor(private readonly source: Editor) {
    this.runButton.classList.add("main");
  }

  /** Gives whether the program can go on. */
  async go(from: number, steps: number, byLine = false): Promise<boolean> {
    const reply = await slow.ask("execute", { program: program(), input: work.programInput, from, steps, byLine });
    if (!reply) return false;
    if ("refusal" in reply) {
      this.reset();
      fill(this.fault, [printed(reply.refusal)]);
      return false;
    }
    this.show((this.machine = reply.answer));
    return reply.answer.status === "running";
  }

  /** The first step shows the machine before its first instruction. */
  step(by: 1 | -1 | "line"): Promise<boolean> {
    this.pause();
    if (!this.machine) return this.go(0, 0);
    const { steps } = this.machine;
    return by === "line" ? this.go(steps, SLICE, true) : this.go(Math.max(0, steps + by), 0);
  }

  async toggle(): Promise<void> {
    if (this.run !== undefined) return this.pause();
    const own = (this.run = ++this.runs);
    this.runButton.textContent = "Pause";
    let from = this.machine?.status === "running" ? this.machine.steps : 0;
    while ((await this.go(from, SLICE)) && this.run === own) from += SLICE;
    if (this.run === own) this.pause();
  }

  pause(): void {
    this.run = undefined;
    this.runButton.textContent = "Run";
    if (this.machine) this.show(this.machine);
  }

  reset(): void {
    slow.drop((topic) => topic === "execute");
    this.machine = undefined;
    this.pause();
    [this.status, this.output, this.fault, this.memory].forEach((box) => fill(box, []));
    queueMicrotask(() => [this.source, this.listing].forEach((editor) => editor.mark(null)));
  }

  private show(machine: Machine): void {
    const { status, steps, address, place, instruction, registers } = machine;
    const word = status === "running" && this.run === undefined ? "paused" : status;
    const line = place && `, line ${this.source.view.state.doc.lineAt(place[0]).number}`;
    const where = instruction && `; ${status === "failed" ? "at" : "next is"} ${instruction.replace(/ +/, " ")}`;
    const owner = machine.function && ` in ${machine.function}`;
    fill(this.status, [
      badge(status === "failed" ? "bad" : status === "halted" ? "good" : "doubtful", word),
      ` after ${count(steps, "instruction")}`,
      where,
      owner,
      line,
    ]);
    this.output.textContent = machine.output;
    this.output.scrollTop = this.output.scrollHeight;
    fill(this.fault, [machine.fault && make("div.card.problem.is-error", {}, printed(machine.fault))]);
    const values = Object.entries(registers).map(([name, value]) => make("span", {}, make("b", {}, name), ` ${value}`));
    fill(this.registers, values);
    this.stack.show(machine);
    fill(this.heap, [printed(machine.heap.replace(/^Heap at \d+/, "Heap"))]);
    if (!this.memory.hasChildNodes()) fill(this.memory, [this.registers, this.stack.element, this.heap]);
    this.source.mark(place);
    const start = this.listing.text.search(new RegExp(`^  \\{ *${address ?? "none"} \\}`, "m"));
    this.listing.mark(start < 0 ? null : [start, start]);
  }
}

export function parva(source: Editor): HTMLElement {
  const machine = new Debugger(source);
  const input = make("textarea", {
    ...VERBATIM,
    rows: 2,
    oninput: () => change({ programInput: input.value }, "keystroke"),
  });
  follow(["programInput"], () => (input.value = work.programInput));
  watch([...FIELDS, "programInput"], () => machine.reset());
  watch(["view"], () => machine.pause());
  const colour = async (): Promise<void> => {
    const colours = answerOf(await quick.ask("colour", { program: program() }));
    if (colours) source.colour(colours);
  };
  follow([...FIELDS], () => void colour());

  const steppers = [
    button("Next line", () => machine.step("line"), "Run until another line of the source begins"),
    button("Step", () => machine.step(1), "Run one instruction"),
    button("Back", () => machine.step(-1), "Take one instruction back"),
    button("Reset", () => machine.reset()),
  ];
  const problems = make("div");
  const inside = make(
    "div.inside",
    {},
    make("div.listing", {}, make("h2", {}, "Code"), machine.listing.view.dom),
    make("div", {}, make("h2", {}, "Machine"), machine.memory),
  );
  const streams = make("div.console", {}, make("label", {}, "Input", input), make("div", {}, "Output", machine.output));
  const element = make(
    "section.view",
    { id: "parva", ariaLabel: "Parva" },
    row(machine.runButton, ...steppers),
    make(
      "div.scrolling",
      {},
      problems,
      machine.status,
      streams,
      machine.fault,
      inside,
      make("details", {}, make("summary", {}, "Parva in brief"), ...aboutParva()),
    ),
  );
  const onKey = (event: KeyboardEvent): void => {
    if (work.view !== "parva" || event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    machine.runButton.click();
  };
  addEventListener("keydown", onKey, { capture: true });

  whileShown("parva", element, [...FIELDS], async () => {
    const render = ({ diagnostics }: Answer<"compile">): Child[] =>
      diagnostics.map((own) => problem(own, () => source.select(own.range)));
    const compiled = await present(problems, "compile", { program: program() }, render);
    if (!compiled) return;
    source.underline(compiled.diagnostics);
    if (machine.listing.text !== compiled.listing) machine.listing.replace(compiled.listing ?? "");
    inside.hidden = compiled.listing === null;
    [machine.runButton, ...steppers].forEach((control) => (control.disabled = inside.hidden));
  });
  return element;
}
