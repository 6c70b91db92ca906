/** An editor with the language server's answers: errors as you type, colours, hover, completion and quick fixes. */

import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import { bracketMatching } from "@codemirror/language";
import type { Diagnostic } from "@codemirror/lint";
import {
  activateHover,
  closeHoverTooltips,
  EditorView,
  hoverTooltip,
  keymap,
  type Tooltip,
  tooltips,
} from "@codemirror/view";
import { make, printed, say } from "./dom";
import { Editor } from "./editor";
import { answerOf, quick, searching, slow } from "./lanes";
import type { Answer, Grammar, LspDiagnostic, LspRange, Position, Range, Reply } from "./protocol";
import { reworded } from "./wording";
import { follow, type TextField, type Work } from "./work";

/** The codes of the faults that a rewrite may mend. */
const MENDABLE = ["ll1-conflict", "left-recursion", "circular"];

export class GrammarEditor {
  readonly editor: Editor;
  private isCocol = true;

  /** `grammar` depends on `fields`, of which the first is the text. `judged` is told each verdict. */
  constructor(
    label: string,
    private readonly fields: [TextField, ...(keyof Work)[]],
    private readonly grammar: () => Grammar,
    private readonly judged: (reply: Reply<Answer<"diagnose">>) => void,
  ) {
    const hint = "Type a grammar, such as  S -> a S b | ε,  or drop a file here";
    this.editor = new Editor(label, fields[0], hint, [
      EditorView.lineWrapping,
      bracketMatching(),
      // A tooltip that opened upwards would cover the tools above the editor.
      tooltips({
        tooltipSpace: ({ dom }) => ({
          top: dom.getBoundingClientRect().top,
          left: 0,
          right: innerWidth,
          bottom: innerHeight,
        }),
      }),
      hoverTooltip((_, position) => this.hover(position), { hideOnChange: true }),
      autocompletion({ override: [(context) => this.complete(context)], icons: false, activateOnTyping: false }),
      keymap.of([
        { key: "F12", run: ({ state }) => (void this.goToDefinition(state.selection.main.head), true) },
        { key: "Mod-i", run: (view) => (activateHover(view, view.state.selection.main.head, 1), true) },
        { key: "Escape", run: (view) => (view.dispatch({ effects: closeHoverTooltips }), false) },
      ]),
    ]);
    this.editor.view.dom.addEventListener("mouseleave", () =>
      this.editor.view.dispatch({ effects: closeHoverTooltips }),
    );
    follow(fields, () => void this.check());
  }

  private position(offset: number): Position {
    const line = this.editor.view.state.doc.lineAt(offset);
    return { line: line.number - 1, character: offset - line.from };
  }

  private range({ start, end }: LspRange): Range {
    const { doc } = this.editor.view.state;
    const offset = ({ line, character }: Position): number =>
      line < doc.lines ? Math.min(doc.line(line + 1).from + character, doc.line(line + 1).to) : doc.length;
    return [offset(start), offset(end)];
  }

  /** An edit takes the place of both requests, so their answers are always for the text as it is. */
  private async check(): Promise<void> {
    const [request, topic] = [{ grammar: this.grammar() }, this.fields[0]];
    searching.drop((other) => other === topic);
    const [checking, colouring] = [
      quick.ask("diagnose", request, topic),
      quick.ask("highlight", request, `${topic} colours`),
    ];
    const reply = await checking;
    if (!reply) return;
    this.isCocol = !answerOf(reply)?.readAs;
    this.show(request.grammar.text.trim() === "" ? [] : (answerOf(reply)?.diagnostics ?? []));
    this.judged(reply);
    if (answerOf(reply)?.mood === "open") void this.search(request.grammar);
    // A text that cannot be read at all keeps the colours that it had.
    const colours = answerOf(await colouring);
    if (colours?.length) this.editor.colour(colours);
  }

  /** Finds out whether a `LOOKAHEAD` is ambiguous. */
  private async search(grammar: Grammar): Promise<void> {
    const reply = await searching.ask("diagnose", { grammar, searches: true }, this.fields[0]);
    if (!reply || !("answer" in reply) || grammar.text !== this.editor.text) return;
    if (reply.answer.mood !== "good") this.show(reply.answer.diagnostics);
    this.judged(reply);
  }

  show(diagnostics: LspDiagnostic[]): void {
    const rewrite = { name: "Rewrite", apply: (_: unknown, from: number, to: number) => void this.rewrite(from, to) };
    const convert = ({ range, severity, code, message }: LspDiagnostic): Diagnostic => {
      const [from, to] = this.range(range);
      const actions = this.isCocol && MENDABLE.includes(code) ? [rewrite] : [];
      return { from, to, message: reworded(message), actions, severity: severity === 1 ? "error" : "warning" };
    };
    this.editor.lint(diagnostics.map(convert));
  }

  private async rewrite(from: number, to: number): Promise<void> {
    const [grammar, range] = [this.grammar(), { start: this.position(from), end: this.position(to) }];
    const reply = await slow.ask("textDocument/codeAction", { grammar, range });
    if (!reply || grammar.text !== this.editor.text) return;
    if ("refusal" in reply) return say(printed(reply.refusal));
    const [action] = reply.answer;
    const edit = action?.edit.changes[grammar.name]?.[0];
    if (!action || !edit) return say("No rewrite was found that mends this.");
    const [start, end] = this.range(edit.range);
    this.editor.replace(grammar.text.slice(0, start) + edit.newText + grammar.text.slice(end));
    say(action.title);
  }

  private async hover(offset: number): Promise<Tooltip | null> {
    const found = answerOf(
      await quick.ask("textDocument/hover", { grammar: this.grammar(), position: this.position(offset) }),
    );
    if (!found) return null;
    const [pos, end] = this.range(found.range);
    return { pos, end, create: () => ({ dom: make("pre.hover", {}, found.contents.value) }) };
  }

  private async goToDefinition(offset: number): Promise<void> {
    const request = { grammar: this.grammar(), position: this.position(offset) };
    const found = answerOf(await quick.ask("textDocument/definition", request))?.[0];
    if (found) this.editor.select(this.range(found.range));
  }

  private async complete(context: CompletionContext): Promise<CompletionResult | null> {
    const request = { grammar: this.grammar(), position: this.position(context.pos) };
    const options = answerOf(await quick.ask("textDocument/completion", request));
    if (!options) return null;
    // A name may have signs, as `E'` and `<stmt-list>` have. So what is typed is the most that begins one.
    const before = context.matchBefore(/.*/)?.text.toLowerCase() ?? "";
    const word = /[\p{L}\p{N}_]*$/u.exec(before)?.[0] ?? "";
    const begun = ({ label }: { label: string }): number[] =>
      [...Array(label.length + 1).keys()].filter((length) => before.endsWith(label.slice(0, length).toLowerCase()));
    return { from: context.pos - Math.max(word.length, ...options.flatMap(begun)), options };
  }
}
