//! The parsing machine's code as text and JSON.

use serde_json::{Value, json};

use crate::generator::grammar::{Grammar, TerminalId};
use crate::generator::plan::code::Instruction;
use crate::generator::plan::{Code, Plan, SetId, Shaping};

/// An instruction's name and its operands.
pub fn instruction(grammar: &Grammar, plan: &Plan, instruction: Instruction) -> (&'static str, String) {
    let set = |id: SetId| super::spellings_with_lines(grammar, plan.set(id)).join(" ");
    match instruction {
        Instruction::Call(id) => ("call", grammar[id].name.clone()),
        Instruction::CallOperand(id) => ("operand", grammar[id].name.clone()),
        Instruction::Level(rank) => {
            let tokens = if plan.set(rank.tokens).contains(TerminalId::EOF) {
                String::new()
            } else {
                format!(" for {}", set(rank.tokens))
            };
            ("level", format!("{} {}{tokens}", rank.fixity.word(), rank.number))
        }
        Instruction::Climb(target) => ("climb", format!("else → {target}")),
        Instruction::Decline => ("decline", String::new()),
        Instruction::Choose(choice) => ("choose", set(choice.hiders)),
        Instruction::Lose(tokens) => ("lose", set(tokens)),
        Instruction::Apply => ("apply", String::new()),
        Instruction::Return => ("return", String::new()),
        Instruction::Match(terminal) => ("match", grammar[terminal].spelling()),
        Instruction::MatchAny(tokens) => ("match", set(tokens)),
        Instruction::MatchWeak { terminal, .. } => ("weak", grammar[terminal].spelling()),
        Instruction::Check(tokens) => ("check", set(tokens)),
        Instruction::Bound(level) => ("bound", level.number().to_string()),
        Instruction::Require { tokens, .. } => ("require", set(tokens)),
        Instruction::Forbid(pair) => ("forbid", plan.pairs[pair].map(set).join(", then ")),
        Instruction::Take => ("take", String::new()),
        Instruction::Test { tokens, contest: None, target } => ("test", format!("{} → {target}", set(tokens))),
        Instruction::Test { tokens, target, .. } => ("resolve", format!("{} → {target}", set(tokens))),
        Instruction::Pass(tokens) => ("pass", set(tokens)),
        Instruction::Reject(tokens) => ("reject", set(tokens)),
        Instruction::Jump(target) => ("jump", format!("→ {target}")),
        Instruction::Sync(tokens) => ("sync", set(tokens)),
        Instruction::Separator { terminal, exit, .. } => {
            ("separator", format!("{}, else → {exit}", grammar[terminal].spelling()))
        }
        Instruction::Anchor => ("anchor", String::new()),
        Instruction::Shape(Shaping::Name(name)) => {
            ("name", name.map(|id| grammar.tree.alternatives[id.0].0.clone()).unwrap_or_default())
        }
        Instruction::Shape(Shaping::Label(label) | Shaping::LabelOperand(label)) => {
            ("label", grammar.tree.labels.get(label.0).cloned().unwrap_or_default())
        }
        Instruction::Shape(Shaping::Mark | Shaping::Hide) | Instruction::Arrive(_) => ("mark", String::new()),
        Instruction::Round => ("round", String::new()),
        Instruction::Again(target) => ("again", format!("→ {target}")),
        Instruction::Leave => ("leave", String::new()),
        Instruction::End => ("end", String::new()),
    }
}

fn label<'g>(grammar: &'g Grammar, code: &Code, address: usize) -> Option<&'g str> {
    code.entries.binary_search(&address).ok().map(|index| &*grammar.productions[index].name)
}

pub fn text(grammar: &Grammar, plan: &Plan, code: &Code) -> String {
    let mut text = String::new();
    for (address, &next) in code.instructions.iter().enumerate() {
        text.extend(label(grammar, code, address).map(|name| format!("\n{name}:\n")));
        let (name, operands) = instruction(grammar, plan, next);
        text = text + format!("{address:>5}  {name:9} {operands}").trim_end() + "\n";
    }
    text
}

pub fn json(grammar: &Grammar, plan: &Plan, code: &Code) -> Value {
    let convert = |(address, &next)| {
        let (name, operands) = instruction(grammar, plan, next);
        json!({ "address": address, "label": label(grammar, code, address), "operation": name, "operands": operands })
    };
    json!({ "code": code.instructions.iter().enumerate().map(convert).collect::<Value>() })
}
