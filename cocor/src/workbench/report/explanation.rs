//! Takes a checked grammar, and adds to the warning of each conflict all that `explain` finds out.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use cocor_runtime::internal::Places;
use cocor_runtime::{Diagnostic, Source, escape};

use super::figures::figures;
use super::steps::{self, Fork, abridged, is_production, productions_around};
use super::svg::Shape;
use crate::generator::analysis::{Conflict, ConflictKind, TerminalSet};
use crate::generator::checked::{Checked, Sound};
use crate::generator::grammar::{Bracket, Grammar, NonterminalId, TerminalId};
use crate::generator::plan::{Code, Options};
use crate::workbench::bnf::{Bnf, Derivation, Node, Symbol};
use crate::workbench::explain::{Explainer, Explanation, Language, Rivalry, Spelling, Verdict, Witness};
use crate::workbench::limits;
use crate::workbench::machine;

/// The most tokens that are shown of a director set, and on each side of the decision in an example.
const MOST_MEMBERS: usize = 12;
const MOST_WORDS: usize = 40;

/// No more warnings are worded in full.
const MOST_WARNINGS: usize = 200;

/// What is known about one conflict.
pub struct Finding {
    pub verdict: Verdict,
    pub is_harmless: bool,
    pub example: Option<Example>,
}

pub struct Example {
    /// `None` if the scanner would not cut it into `tokens`. A token without a definition is given by its name.
    pub text: Option<String>,
    /// Whether the scanner cuts the text so.
    is_exact: bool,
    pub goal: NonterminalId,
    pub tokens: Vec<TerminalId>,
    /// The number of tokens before the decision.
    pub decision: usize,
    /// The steps of its leftmost derivation. If it has two, the parser's comes first.
    pub derivations: Vec<Vec<String>>,
    /// The part of each that bears on the conflict, as a tree.
    pub figures: Vec<Vec<Shape>>,
}

/// Gives one finding for each conflict, or none if errors leave too little of the grammar.
pub fn explain(checked: &mut Checked) -> Vec<Finding> {
    let mut diagnostics = checked.diagnostics.clone();
    let Some(findings) = findings(checked, &mut diagnostics) else { return Vec::new() };
    checked.diagnostics = diagnostics;
    findings
}

fn findings(checked: &Checked, diagnostics: &mut [Diagnostic]) -> Option<Vec<Finding>> {
    let conflicts = &checked.analysed.as_ref().filter(|(_, analysis)| !analysis.conflicts.is_empty())?.1.conflicts;
    let mut warnings =
        diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "ll1-conflict").take(MOST_WARNINGS);
    let mut warnings =
        Vec::from_iter(conflicts.iter().map(|conflict| conflict.is_reported.then(|| warnings.next()).flatten()));
    let rivalries = Vec::from_iter(conflicts.iter().map(Rivalry::from));
    write_each(checked, &rivalries, limits::EXPLANATION_STEPS, |writer, index, explanation| {
        let example = writer.example(explanation);
        if let Some(warning) = &mut warnings[index] {
            writer.annotate(warning, &conflicts[index], explanation, example.as_ref());
        }
        Finding { verdict: explanation.verdict, is_harmless: explanation.is_harmless, example }
    })
}

/// Whether its example has a token without a definition.
fn needs_stand_ins(grammar: &Grammar, explanation: &Explanation) -> bool {
    let mut tokens = explanation.sentence.iter().flat_map(|sentence| &sentence.tokens);
    tokens.any(|&id| id != TerminalId::EOF && grammar[id].lacks_definition())
}

/// Explains each rivalry, and gives what `write` makes of its index and its explanation. The writer is that for the goal
/// of the example, since the goal has a say in how a text is cut.
pub(super) fn write_each<T>(
    checked: &Checked,
    rivalries: &[Rivalry],
    fuel: usize,
    mut write: impl FnMut(&Writer, usize, &Explanation) -> T,
) -> Option<Vec<T>> {
    let language = Language::of(checked)?;
    let spelling = Spelling::new(&language);
    let explainer = Explainer::new(&spelling);
    let explanations = explainer.explain(rivalries, fuel);
    let mut by_further_goal = BTreeMap::<_, Vec<usize>>::new();
    for (index, explanation) in explanations.iter().enumerate() {
        let goal = explanation.sentence.as_ref().map(|sentence| sentence.goal);
        by_further_goal.entry(goal.filter(|_| goal != language.grammar.goal)).or_default().push(index);
    }
    let mut written = BTreeMap::new();
    for (further_goal, indices) in by_further_goal {
        let mut write_with = |checked: &Checked, spelling: &Spelling| {
            let is_needed = indices.iter().any(|&index| needs_stand_ins(language.grammar, &explanations[index]));
            let by_name = is_needed.then(|| checked.with_stand_ins(|_| true)).flatten();
            let language_by_name = by_name.as_ref().and_then(Language::of);
            let spelling_by_name = language_by_name.as_ref().map(Spelling::new);
            let writer = Writer {
                checked,
                spelling,
                spelling_by_name: spelling_by_name.as_ref(),
                language: spelling.language,
                bnf: explainer.rules(),
                places: Places::new(&checked.source),
                is_of_further_goal: further_goal.is_some(),
                parser: OnceCell::new(),
            };
            written.extend(indices.iter().map(|&index| (index, write(&writer, index, &explanations[index]))));
        };
        match further_goal {
            None => write_with(checked, &spelling),
            Some(goal) => {
                let grammar = language.grammar.starting_with(goal);
                let variant = Checked::analysed(checked.source.clone(), Some(grammar), checked.errors());
                write_with(&variant, &Spelling::new(&Language::of(&variant)?));
            }
        }
    }
    Some(written.into_values().collect())
}

/// The last line of a help.
pub fn offer(conflict: &Conflict) -> &'static str {
    match conflict.kind {
        ConflictKind::Alternatives { .. } => {
            "or put `LOOKAHEAD` before the first, and the parser looks as far ahead as it must"
        }
        _ => "or begin the part with `LOOKAHEAD`, and the parser looks as far ahead as it must",
    }
}

pub(super) struct Writer<'a> {
    checked: &'a Checked,
    spelling: &'a Spelling<'a>,
    /// For a sentence with a token that has no definition, if the grammar has one.
    spelling_by_name: Option<&'a Spelling<'a>>,
    language: &'a Language<'a>,
    /// The rules of the witnesses.
    bnf: &'a Bnf,
    places: Places<'a>,
    is_of_further_goal: bool,
    /// There is none if the grammar has errors.
    parser: OnceCell<Option<(Sound<'a>, Code)>>,
}

fn escaped(words: &[String]) -> Vec<String> {
    words.iter().map(|word| escape(word)).collect()
}

impl Writer<'_> {
    pub fn example(&self, explanation: &Explanation) -> Option<Example> {
        let (grammar, bnf, sentence) = (self.language.grammar, self.bnf, explanation.sentence.as_ref()?);
        let steps = |witness: &Witness| {
            let nodes = witness.derivation.nodes(bnf);
            let productions = (0..nodes.len()).filter(|&index| is_production(bnf, &nodes[index]));
            productions.map(|index| steps::step(grammar, bnf, &nodes, index, usize::MAX - 1)).collect()
        };
        let first_shown = if explanation.verdict == Verdict::Ambiguous { 0 } else { 1 };
        let shown: Vec<&Witness> = explanation.witnesses[first_shown..].iter().flatten().collect();
        let words = sentence.alignment.own_words.each_ref().map(|words| escaped(words));
        let by_name = self.spelling_by_name.filter(|_| needs_stand_ins(grammar, explanation));
        let (text, is_readable) = sentence.alignment.text(by_name.unwrap_or(self.spelling), &sentence.tokens);
        Some(Example {
            text: is_readable.then_some(text),
            is_exact: is_readable && by_name.is_none(),
            goal: sentence.goal,
            tokens: sentence.tokens.clone(),
            decision: sentence.decision,
            derivations: shown.iter().copied().map(steps).collect(),
            figures: figures(bnf, &shown, &words[first_shown..]),
        })
    }

    fn annotate(
        &self,
        warning: &mut Diagnostic,
        conflict: &Conflict,
        explanation: &Explanation,
        example: Option<&Example>,
    ) {
        let (names, other) = match conflict.kind {
            ConflictKind::Alternatives { .. } => (["first", "second"], "the second alternative"),
            ConflictKind::Deletable(Bracket::Repeat) => (["repeat", "leave"], "to leave the loop"),
            ConflictKind::Deletable(_) => (["enter", "skip"], "to skip the part"),
            ConflictKind::DeletableContents(_) => (["skip", "enter"], "to enter the part"),
            ConflictKind::Operator => return self.add_verdict(warning, explanation, example, "the expression to end"),
            ConflictKind::Hidden(hidden) => {
                let token = format!("the token {}", self.language.grammar[hidden.token].spelling());
                if let Some(help) = warning.help.as_mut().filter(|_| explanation.verdict == Verdict::Ambiguous) {
                    *help +=
                        "\nas it is ambiguous, write `PREFER` for `LOOKAHEAD` if that branch is meant where both fit";
                }
                return self.add_verdict(warning, explanation, example, &token);
            }
        };
        let mut effect = warning.notes.pop().unwrap_or_default();
        if matches!(conflict.kind, ConflictKind::DeletableContents(_)) {
            warning
                .notes
                .push("rule 1 of LL(1): only one alternative may be empty, and leaving the part out is one".into());
            effect = "the parser enters the part only for a token that can start it".into();
        } else {
            warning.notes.push(self.rule_and_sets(conflict, explanation, names));
        }
        warning.notes.push(effect);
        self.add_verdict(warning, explanation, example, other);

        let (note, help) = self.advice(conflict, explanation);
        warning.notes.extend(note);
        warning.help = help.or(warning.help.take());
    }

    /// Puts it before the last note, which says what the parser does, and adds to that what becomes of the example.
    fn add_verdict(&self, warning: &mut Diagnostic, explanation: &Explanation, example: Option<&Example>, other: &str) {
        let effect = warning.notes.pop().unwrap_or_default();
        let outcome = example.and_then(|example| self.outcome(example, explanation.is_harmless));
        warning.notes.extend([self.verdict(explanation, example, other), effect + &outcome.unwrap_or_default()]);
    }

    /// What it has to do with the dangling else, and a help that suits the verdict.
    fn advice(&self, conflict: &Conflict, explanation: &Explanation) -> (Option<String>, Option<String>) {
        let token = conflict.terminals.describe(self.language.grammar, "or");
        let is_else = ["else", "elsif", "elif"].iter().any(|word| token.to_lowercase().contains(word));
        let notation = self.language.grammar.notation;
        let is_part = matches!(conflict.kind, ConflictKind::Deletable(_));
        match explanation.verdict {
            _ if explanation.is_harmless => {
                let kind = if is_else {
                    "this is the dangling else, and it is harmless"
                } else {
                    "this is as harmless as the dangling else"
                };
                let note =
                    format!("{kind}:\n{token} goes to the nearest part that can take it, and no sentence is lost");
                let help = "if that is the grouping you mean, leave it";
                (Some(note), Some(notation.advice(help, "; `IF (true)` before the token ends this warning")))
            }
            _ if matches!(conflict.kind, ConflictKind::Alternatives { by_follow: [true, false], .. })
                && explanation.verdict == Verdict::Ambiguous =>
            {
                (None, Some("put the empty alternative last, so that the parser can take the other at all".into()))
            }
            Verdict::Unknown { too_few: 10.., .. } => {
                let help =
                    "looking a few tokens ahead will not do: put off the choice until the two differ, if they ever do";
                (None, Some(notation.advice(help, &format!("\n{}", offer(conflict)))))
            }
            Verdict::Ambiguous if !conflict.terminals.is_empty() => {
                let note = format!("this is more than a dangling else: {token} can also follow for another reason");
                let help = notation
                    .advice("no lookahead can help: leave only one derivation", ", or choose with a resolver `IF (…)`");
                (Some(note).filter(|_| is_else && is_part), Some(help))
            }
            Verdict::Lookahead(_) => (
                None,
                Some(notation.advice("regroup, so that the choice comes later", &format!("\n{}", offer(conflict)))),
            ),
            _ => (None, None),
        }
    }

    fn rule_and_sets(&self, conflict: &Conflict, explanation: &Explanation, names: [&str; 2]) -> String {
        let Language { grammar, sets, .. } = self.language;
        let (mut index, mut directors) = (0, [sets.none(), sets.none()]);
        sets.for_each_decision(grammar, conflict.nonterminal, |decision| {
            if index == conflict.decision {
                directors = match conflict.kind {
                    ConflictKind::Alternatives { branches, .. } => branches
                        .map(|index| decision.branches().find(|branch| branch.index == index))
                        .map(|branch| sets.director(branch.map_or(&[], |branch| branch.items), decision.inside)),
                    _ => [sets.first_of_choice(decision.choice), decision.after.clone()],
                };
            }
            index += 1;
        });
        let mut text = String::from(match conflict.kind {
            ConflictKind::Alternatives { are_deletable: true, .. } => {
                "rule 1 of LL(1): only one alternative may be empty"
            }
            ConflictKind::Alternatives { by_follow: [false, false], .. } => {
                "rule 1 of LL(1): no token may start two alternatives"
            }
            _ => "rule 2 of LL(1): no token may both start and follow what can be empty",
        });
        let width = names.iter().map(|name| name.len()).max().unwrap_or(0) + 1;
        for side in 0..2 {
            text += &format!(
                "\n{:width$} director set {}",
                format!("{}:", names[side]),
                self.set(&directors[side], &conflict.terminals)
            );
            if let Some(path) = explanation.witnesses[side].as_ref().and_then(|witness| self.path(witness)) {
                text += &format!("\n{:width$} {path}", "");
            }
        }
        text
    }

    /// If it is cut short, the `shared` tokens are kept.
    fn set(&self, set: &TerminalSet, shared: &TerminalSet) -> String {
        let grammar = self.language.grammar;
        let mut members: Vec<TerminalId> = set.named(grammar).collect();
        let hidden = members.len().saturating_sub(MOST_MEMBERS);
        members.sort_by_key(|&id| hidden > 0 && !shared.contains(id));
        let mut words: Vec<String> = members.iter().take(MOST_MEMBERS).map(|&id| grammar[id].spelling()).collect();
        words.extend((hidden > 0).then(|| format!("and {hidden} more")));
        format!("{{ {} }}", words.join(" "))
    }

    /// How the token after the decision gets there, unless it is the first thing that the branch says.
    fn path(&self, witness: &Witness) -> Option<String> {
        let (grammar, bnf) = (self.language.grammar, self.bnf);
        let nodes = &witness.derivation.nodes(bnf);
        let decision = Derivation::node_of_step(nodes, witness.step);
        let (leaf, terminal) = (decision..nodes.len()).find_map(|index| Some((index, nodes[index].terminal()?)))?;
        let meeting = Node::ancestors(nodes, decision).find(|&index| leaf < nodes[index].end)?;
        let below = |index: usize, set: &str| -> Vec<String> {
            let name = |index: usize| if let Symbol::Variable(id) = nodes[index].symbol { &*bnf[id].name } else { "" };
            productions_around(bnf, nodes, index)
                .take_while(|&index| index > meeting)
                .map(|index| format!("{set}({})", name(index)))
                .collect()
        };
        let mut links = below(leaf, "FIRST");
        links.extend(below(decision, "FOLLOW").into_iter().rev());
        links.dedup();
        let rule = &bnf[nodes[meeting].rule?];
        let place =
            format!("in {}, {}", grammar[bnf[rule.left].owner].name, self.places.of(rule.span.start).line_in_words());
        let (token, chain) =
            (grammar[terminal].spelling(), abridged(&links.join("\n⊆\n").lines().collect::<Vec<_>>(), 16));
        match () {
            _ if meeting == decision => (!links.is_empty()).then(|| format!("{token} ∈ {chain}")),
            _ if meeting == 0 => Some(format!("{token} ∈ {chain}")),
            _ if links.is_empty() => Some(format!("{token} comes next {place}")),
            _ => Some(format!("{token} ∈ {chain}, by what comes next {place}")),
        }
    }

    pub fn verdict(&self, explanation: &Explanation, example: Option<&Example>, other: &str) -> String {
        let (grammar, bnf) = (self.language.grammar, self.bnf);
        let verdict = match explanation.verdict {
            Verdict::Ambiguous => "verdict: ambiguous".into(),
            Verdict::Lookahead(k) => format!("verdict: {k} tokens decide"),
            Verdict::Unknown { too_few, is_unambiguous } => {
                let lookahead = (too_few > 1).then(|| format!("{too_few} tokens are not enough"));
                let search = if is_unambiguous { "this choice is never ambiguous" } else { "no ambiguity was found" };
                match (lookahead, example) {
                    (Some(lookahead), _) => format!("verdict: unknown; {lookahead}, but {search}"),
                    (None, Some(_)) => format!("verdict: unknown; {search}"),
                    (None, None) => "verdict: unknown; no sentence was found that comes to this conflict".into(),
                }
            }
        };
        let Some((example, sentence)) = example.zip(explanation.sentence.as_ref()) else { return verdict };
        let words = escaped(&sentence.alignment.words);
        let goal = if self.is_of_further_goal { format!(" of {}", grammar[sentence.goal].name) } else { String::new() };
        let (before, after) = words.split_at(example.decision);
        let mut marked = format!("{} • {}", abridged(before, MOST_WORDS), abridged(after, MOST_WORDS));
        marked += if words.is_empty() { " (the empty text)" } else { "" };
        marked += if example.text.is_none() {
            "\n  (these are its tokens; the scanner would cut such a text otherwise)"
        } else {
            ""
        };
        let (Verdict::Ambiguous, [Some(first), Some(second)]) = (explanation.verdict, &explanation.witnesses) else {
            return format!("{verdict}\na shortest sentence{goal} that needs {other} at •:\n  {}", marked.trim());
        };
        let trees = [first, second].map(|witness| witness.derivation.nodes(bnf));
        let [first_words, second_words] = sentence.alignment.own_words.each_ref().map(|words| escaped(words));
        let titles = ["with the parser's choice:", "with the other:"];
        let both = Fork::new(bnf, &trees).text_of_cuts(grammar, bnf, &trees, [&first_words, &second_words], titles);
        format!(
            "{verdict}\na shortest sentence{goal} with two derivations, which part at •:\n  {}\n{both}",
            marked.trim()
        )
    }

    /// What the generated parser does with the example, unless a resolver has a say in that.
    fn outcome(&self, example: &Example, is_harmless: bool) -> Option<String> {
        let parser = self.parser.get_or_init(|| {
            let sound = self.checked.sound(Options::RECOGNISER)?;
            let code = Code::new(&sound.plan);
            Some((sound, code))
        });
        let (Sound { grammar, automaton, plan, .. }, code) = parser.as_ref().filter(|_| example.is_exact)?;

        let input = self.language.adapt(Source::new("", example.text.as_deref()?));
        let outcome = machine::run(grammar, automaton, plan, code, input.text(), &mut |_| Ok(())).ok()?;
        // The end of the last token before the decision.
        let decided =
            self.language.tokens(input.text()).get(..example.decision)?.last().map_or(0, |token| token.span().end);
        (!outcome.has_replaced_resolver).then(|| match outcome.diagnostics.first() {
            None => ", and accepts this sentence".into(),
            Some(error) if is_harmless || error.span.start < decided => {
                "; another conflict makes it reject this sentence".into()
            }
            Some(error) => format!(", and rejects this sentence:\n  {}", error.message),
        })
    }
}
