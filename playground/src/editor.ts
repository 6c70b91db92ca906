/** A CodeMirror editor, with colours and a mark that are set from outside. It may be tied to a field of the work. */

import { defaultKeymap, history, historyKeymap, invertedEffects, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { Colour, Problem, Range } from "./protocol";
import { change, fieldsOf, type Origin, type Patch, pick, type TextField, watch, work } from "./work";

/** Decorations that follow the edits until they are set again. */
class Layer {
  readonly set = StateEffect.define<DecorationSet>();
  readonly field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) => effects.findLast((effect) => effect.is(this.set))?.value ?? old.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
}

const colours = new Layer();
const marks = new Layer();

/** The other fields that change with a text, from and to, so that an undo takes them back too. */
const alongside = StateEffect.define<[Patch, Patch]>();

function together(others: Patch): StateEffect<[Patch, Patch]> {
  return alongside.of([pick(work, fieldsOf(others)), others]);
}

/** An edit that takes so many characters away at once is more than a keystroke. */
const MANY = 16;

function removed({ changes }: Transaction): number {
  let length = 0;
  changes.iterChangedRanges((from, to) => (length += to - from));
  return length;
}

/** What `replace` does, and taking that back, is always an action. */
function originOf(edit: Transaction): Origin {
  const [gone, length] = [removed(edit), edit.startState.doc.length];
  if (edit.effects.some((effect) => effect.is(alongside))) return "action";
  return gone === length ? "whole text" : gone < MANY ? "keystroke" : "action";
}

export class Editor {
  readonly view: EditorView;

  /** Without a `field`, it is only for reading. */
  constructor(
    label: string,
    private readonly field: TextField | undefined,
    hint: string,
    extensions: Extension = [],
  ) {
    const editing = field && [
      history(),
      lintGutter(),
      placeholder(hint),
      invertedEffects.of(({ effects }) =>
        effects.flatMap((effect) => (effect.is(alongside) ? alongside.of([effect.value[1], effect.value[0]]) : [])),
      ),
      EditorView.updateListener.of(({ transactions }) => {
        for (const edit of transactions) {
          const effect = edit.effects.find((own) => own.is(alongside));
          if (edit.docChanged || effect)
            change({ ...effect?.value[1], [field]: edit.newDoc.toString() }, originOf(edit));
        }
      }),
    ];
    const all = [
      extensions,
      editing ?? EditorState.readOnly.of(true),
      lineNumbers(),
      colours.field,
      marks.field,
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    ];
    const fresh = (): EditorState => EditorState.create({ doc: field && work[field], extensions: all });
    this.view = new EditorView({ state: fresh() });
    if (!field) return;
    watch([field], (origin) => {
      // Undo must not bring the text of one document into another.
      if (origin === "opening") this.view.setState(fresh());
      else if (this.text !== work[field]) this.replace(work[field], {}, origin);
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** One step of undo takes it back, with `others`. What the two texts begin and end with is left alone. */
  replace(text: string, others: Patch = {}, origin: Origin = "action"): void {
    const old = this.text;
    const most = Math.min(old.length, text.length);
    let [from, kept] = [0, 0];
    while (from < most && old[from] === text[from]) from++;
    while (from + kept < most && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    this.view.dispatch({
      changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
      effects: [marks.set.of(Decoration.none), ...(this.field ? [together(others)] : [])],
      annotations: [isolateHistory.of("full"), Transaction.addToHistory.of(origin !== "storage")],
    });
  }

  /** The grammar may have given the input a last line end, which the editor lacks. */
  private within([from, to]: Range): Range {
    return [Math.min(from, this.view.state.doc.length), Math.min(to, this.view.state.doc.length)];
  }

  colour(all: Colour[]): void {
    const ranges = all.map(([[from, to], name]) => Decoration.mark({ class: `is-${name}` }).range(from, to));
    this.view.dispatch({ effects: colours.set.of(Decoration.set(ranges)) });
  }

  /** Marks a place and brings it into sight, or takes the mark away. */
  mark(range: Range | null | undefined): void {
    if (!range) return this.view.dispatch({ effects: marks.set.of(Decoration.none) });
    const [from, to] = this.within(range);
    const line = Decoration.line({ class: "marked-line" }).range(this.view.state.doc.lineAt(from).from);
    const ranges = from < to ? [line, Decoration.mark({ class: "marked-text" }).range(from, to)] : [line];
    this.view.dispatch({ effects: [marks.set.of(Decoration.set(ranges, true)), this.scrollTo(from)] });
  }

  /** CodeMirror's own way would scroll the page too. */
  private scrollTo(position: number): StateEffect<unknown> {
    const { scrollDOM } = this.view;
    const { top, bottom } = this.view.lineBlockAt(position);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
    }
    return this.view.scrollSnapshot();
  }

  /** Selects a place, and takes the focus. */
  select(range: Range): void {
    const [anchor, head] = this.within(range);
    this.view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  lint(diagnostics: Diagnostic[]): void {
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  underline(problems: Problem[]): void {
    const convert = ({ range, isError, message }: Problem): Diagnostic => {
      const [from, to] = this.within(range);
      return { from, to, message, severity: isError ? "error" : "warning" };
    };
    this.lint(problems.map(convert));
  }
}
