/** The grammars and programs of the menu. */

import lua from "../../grammars/languages/Lua.atg";
import python from "../../grammars/languages/Python.atg";
import toml from "../../grammars/languages/Toml.atg";
import parva from "../../grammars/Parva.atg";
import factorials from "../../grammars/programs/factorials.pav";
import gcd from "../../grammars/programs/gcd.pvm";
import hanoi from "../../grammars/programs/hanoi.pav";
import queens from "../../grammars/programs/queens.pav";
import sieve from "../../grammars/programs/sieve.pav";
import call from "../../grammars/teaching/Call.atg";
import danglingElse from "../../grammars/teaching/Else.atg";
import student from "../../grammars/teaching/Student.atg";
import sum from "../../grammars/teaching/Sum.atg";
import ambiguous from "../examples/Ambiguous.bnf";
import calculator from "../examples/Calculator.y";
import expressions from "../examples/Expressions.txt";
import operators from "../examples/Operators.atg";
import predictive from "../examples/Predictive.txt";
import type { Engine } from "./protocol";
import { BLANK, differences, type Patch } from "./work";

export type Example = [title: string, work: Patch];

function grammar(title: string, name: string, text: string, input: string, engine: Engine = "ll"): Example {
  return [title, { name, grammar: text, input, engine }];
}

export function programNamed(programName: string, program: string): Patch {
  return { programName, program, language: /\.(pvm|cod)$/i.test(programName) ? "pvm" : "parva" };
}

function program(title: string, name: string, text: string, programInput: string): Example {
  return [title, { ...programNamed(name, text), programInput }];
}

const LUA = `local function sum(list)
  local total = 0
  for _, value in ipairs(list) do total = total + value end
  return total
end
print(sum { 1, 2 ^ 3, #[[four]] })
`;
const PYTHON = `def squares(limit):
    for n in range(limit):
        yield n ** 2

print([n for n in squares(9) if n % 2])
`;
const TOML = `name = "cocor"

[limits]
depth = 200
since = 2026-01-01
`;

const FIRST_GRAMMAR = grammar("The dangling else", "Else.atg", danglingElse, "if c then if c then go else go");
const FIRST_PROGRAM = program("The sieve of Eratosthenes", "sieve.pav", sieve, "50");

/** What a new visitor sees. */
export const WELCOME: Patch = { ...FIRST_GRAMMAR[1], ...FIRST_PROGRAM[1] };

export const EXAMPLES: [string, Example[]][] = [
  [
    "Conflicts",
    [
      FIRST_GRAMMAR,
      grammar("A common prefix", "Call.atg", call, "f()", "general"),
      grammar("Left recursion, with arrows", "Expressions.txt", expressions, "id + id * id", "slr"),
      grammar("An ambiguity, in BNF", "Ambiguous.bnf", ambiguous, "1 - 0 - 1", "general"),
      grammar("Three conflicts", "Student.atg", student, "begin x := 1; f(x, 2) end", "general"),
    ],
  ],
  [
    "Expressions",
    [
      grammar("LL(1), with arrows", "Predictive.txt", predictive, "id + id * id"),
      grammar("LL(1), in Cocol", "Sum.atg", sum, "2 * (3 + 4)"),
      grammar("Levels of precedence", "Operators.atg", operators, "x = -2 ^ 3 + y * 4"),
      grammar("Yacc", "Calculator.y", calculator, "NUMBER + NUMBER * NUMBER", "lalr"),
    ],
  ],
  [
    "Real languages",
    [
      grammar("Parva, with its compiler", "Parva.atg", parva, "void main() {\n  write(6 * 7);\n}\n"),
      grammar("TOML", "Toml.atg", toml, TOML),
      grammar("Python", "Python.atg", python, PYTHON),
      grammar("Lua", "Lua.atg", lua, LUA),
    ],
  ],
  [
    "Programs to run",
    [
      FIRST_PROGRAM,
      program("Factorials", "factorials.pav", factorials, "10"),
      program("The towers of Hanoi", "hanoi.pav", hanoi, "3"),
      program("Eight queens", "queens.pav", queens, "8"),
      program("Euclid, in assembler", "gcd.pvm", gcd, "84 36"),
    ],
  ],
];

const ALL = EXAMPLES.flatMap(([, group]) => group.map(([, patch]) => patch));

/** Whether all of a document is as in an example. */
export function isExample(document: Patch): boolean {
  return ALL.some((patch) => differences(document, { ...BLANK, ...patch }).every((field) => field === "engine"));
}

export function isInputOfExample(text: string): boolean {
  return ALL.some(({ input, programInput }) => (input ?? programInput) === text);
}
