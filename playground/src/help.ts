/** What a visitor needs who has only the link: how to write a grammar and a program, and the keys. */

import { type Child, dialog, make, printed, prose } from "./dom";

export const COCOL = `COMPILER List                  // the goal's name
CHARACTERS                     // sets of characters
  letter = 'a'..'z' + 'A'..'Z'.
  digit  = '0'..'9'.
TOKENS                         // made of those sets
  name   = letter { letter | digit }.
  number = digit { digit }.
IGNORE '\\t' + '\\r' + '\\n'
PRODUCTIONS                    // { } repeats, and [ ] is optional
  List = Item { "," Item }.
  Item = name [ "=" number ].
END List.
`;

const ARROWS = `List -> Item Rest
Rest -> , Item Rest | ε
Item -> id | ( List )
`;

const PARVA = `int sum(int[] all) {           // declared before its use
  int total = 0, i;
  for i = 0 to length(all) - 1 total += all[i];
  return total;
}

void main() {
  int[] pair = new int[2];
  read(pair[0], pair[1]);
  bool isLarge = sum(pair) > 9;
  writeLine("sum:", sum(pair), isLarge);
}
`;

function paragraph(text: string): Child {
  return make("p", {}, ...prose(text));
}

export function aboutGrammars(): Child[] {
  return [
    make("h3", {}, "A grammar"),
    paragraph("Type it or drop its file: in Cocol, with a textbook's arrows, in BNF or EBNF, or for Yacc."),
    paragraph(
      "With arrows, put spaces between the symbols. A word without a rule is a terminal, and is green. `eps` will do for `ε`.",
    ),
    printed(ARROWS),
    paragraph("In Cocol, you also say what the tokens are. Every definition ends with a period."),
    printed(COCOL),
  ];
}

export function aboutParva(): Child[] {
  return [
    paragraph(
      "Parva is like a small C, with `int`, `bool`, `char` and arrays of those. It has no classes, so no `.`, and strings are only for `read` and `write`.",
    ),
    printed(PARVA),
    paragraph(
      "It also has `if`, `while`, `do`, C's `for`, `switch` and `const`. In a frame of the stack, offsets 0 to 3 are the result, the caller's frame, the return address and the saved mark. The parameters and then the local variables follow, in their order.",
    ),
  ];
}

export function help(): void {
  dialog(
    "Help",
    ...aboutGrammars(),
    paragraph("Options has the goal and the word for the empty text, if they are not those that were taken."),
    make("h3", {}, "A program"),
    ...aboutParva(),
    make("h3", {}, "Keys"),
    paragraph(
      "In an editor, `F8` goes to the next problem, `Ctrl+Shift+M` lists them all, `Ctrl+I` shows a name's sets, `F12` goes to its definition, `Ctrl+Space` completes it, and `Ctrl+F` searches. `Tab` leaves the editor. The arrow keys move among tabs, tokens and nodes.",
    ),
    paragraph(
      "Everything runs in this page, which sends nothing anywhere. Your work stays in this browser, under My work.",
    ),
  );
}
