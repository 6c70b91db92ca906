//! Takes a checked grammar, and warns of each choice that is left to looking ahead although no lookahead can decide it.

use std::collections::BTreeMap;

use cocor_runtime::Diagnostic;

use super::explanation::write_each;
use crate::generator::analysis::Analysis;
use crate::generator::analysis::decisions::{Decision, Part, Way};
use crate::generator::analysis::hiding::Contest;
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, NonterminalId, Resolver, Span};
use crate::workbench::explain::{Explanation, Rival, Rivalry, Verdict};
use crate::workbench::limits;

/// Whether some sentence fits the branch of a `LOOKAHEAD` and another way too. Of several findings, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ambiguity {
    Absent,
    /// The search has found none, and has not ruled one out.
    Unknown,
    Found,
    /// It is a `PREFER`, so there has been no search.
    Meant,
}

/// By the place of each `LOOKAHEAD`.
pub type Ambiguities = BTreeMap<Span, Ambiguity>;

/// Adds a warning for each `LOOKAHEAD` that is found to be ambiguous.
pub fn warn_of_lookaheads(checked: &mut Checked) -> Ambiguities {
    let is_lookahead = |resolver: &Resolver| matches!(resolver, Resolver::Lookahead(_));
    let (ambiguities, warnings) = search(checked, is_lookahead, limits::EXPLANATION_STEPS);
    checked.add(warnings);
    ambiguities
}

/// The warnings for a parser without host code, which looks ahead in the place of each resolver.
pub fn of_replaced_resolvers(checked: &Checked) -> Vec<Diagnostic> {
    let is_replaced = |resolver: &Resolver| resolver.condition().is_some() && !resolver.is_true();
    search(checked, is_replaced, limits::REPLACEMENT_STEPS).1
}

/// What is found for the resolvers at `places`, if they look ahead instead.
pub fn of_resolvers(checked: &Checked, places: &[Span]) -> Ambiguities {
    search(checked, |resolver| places.contains(&resolver.span()), limits::EXPLANATION_STEPS).0
}

/// The resolver of the first way of a rivalry.
struct Guard<'g> {
    resolver: &'g Resolver,
    nonterminal: NonterminalId,
    /// Whether `--lookahead` has put it there.
    is_implied: bool,
    /// The place of the other way, if that is an alternative.
    rival: Option<Span>,
    /// Whether the other way wins a tie, since it has a listed token where this one has only what that hides.
    gives_way: bool,
}

fn search(checked: &Checked, is_asked: impl Fn(&Resolver) -> bool, fuel: usize) -> (Ambiguities, Vec<Diagnostic>) {
    let Some((grammar, analysis)) = checked.analysed.as_ref().filter(|_| !checked.has_errors()) else {
        return Default::default();
    };
    let resolvers = grammar.productions.iter().flat_map(|production| production.body.resolvers());
    let mut ambiguities: Ambiguities =
        resolvers.filter(|resolver| is_asked(resolver)).map(|resolver| (resolver.span(), Ambiguity::Absent)).collect();
    let (rivalries, guards): (Vec<_>, Vec<_>) = guarded(grammar, analysis, is_asked).into_iter().unzip();
    if rivalries.is_empty() {
        return (ambiguities, Vec::new());
    }
    let mut warnings = BTreeMap::new();
    write_each(checked, &rivalries, fuel, |writer, index, explanation| {
        let (guard, place) = (&guards[index], guards[index].resolver.span());
        let ambiguity = match explanation.verdict {
            Verdict::Ambiguous => Ambiguity::Found,
            Verdict::Lookahead(_) | Verdict::Unknown { is_unambiguous: true, .. } => Ambiguity::Absent,
            Verdict::Unknown { is_unambiguous: false, .. } => Ambiguity::Unknown,
        };
        ambiguities.entry(place).and_modify(|known| *known = ambiguity.max(*known));
        if ambiguity == Ambiguity::Found {
            warnings.entry((place, guard.gives_way)).or_insert_with(|| {
                let verdict = writer.verdict(explanation, writer.example(explanation).as_ref(), "");
                grammar[guard.nonterminal].at_use(warning(grammar, guard, explanation, verdict))
            });
        }
    });
    (ambiguities, warnings.into_values().collect())
}

/// Each pair of ways between which a resolver chooses that `is_asked` about.
fn guarded<'g>(
    grammar: &'g Grammar,
    Analysis { sets, hiding, .. }: &Analysis,
    is_asked: impl Fn(&Resolver) -> bool,
) -> Vec<(Rivalry, Guard<'g>)> {
    let mut found = Vec::new();
    let has_any = |id: NonterminalId| grammar[id].body.resolvers().into_iter().any(&is_asked);
    for nonterminal in grammar.productions().map(|(id, _)| id).filter(|&id| has_any(id)) {
        let mut index = 0;
        sets.for_each_decision(grammar, nonterminal, |decision| {
            let (ways, contests) = (decision.ways(sets), hiding.contests(sets, nonterminal, &decision));
            for own in &ways {
                let Some(resolver) = decision.resolver(own.0).filter(|resolver| is_asked(resolver)) else { continue };
                // Where the other way has a listed token, that wins a tie. So those tokens make a rivalry of their own.
                let parts = |other| {
                    let all = disputed(sets, own, other, &contests);
                    [(all.intersection(&own.1.complement()), true), (all.intersection(&own.1), false)]
                        .map(|(terminals, gives_way)| (other, terminals, gives_way))
                };
                for (other, terminals, gives_way) in ways.iter().flat_map(parts).filter(|part| !part.1.is_empty()) {
                    let may_dangle = can_start_with(sets, &decision, own.0, &terminals)
                        && !can_start_with(sets, &decision, other.0, &terminals)
                        && !matches!(decision.part, Part::Operators(_));
                    let rivals = if gives_way { [other.0, own.0] } else { [own.0, other.0] }.map(Rival::One);
                    let rivalry = Rivalry { nonterminal, decision: index, rivals, terminals, hidden: None, may_dangle };
                    let is_implied = resolver.span() == decision.span(own.0);
                    let rival = decision.sequence(other.0).map(|sequence| sequence.span);
                    found.push((rivalry, Guard { resolver, nonterminal, is_implied, rival, gives_way }));
                }
            }
            index += 1;
        });
    }
    found
}

/// The tokens at which the resolver of `own` chooses between that way and `other`. Each comes with its director set.
fn disputed(sets: &Sets, own: &(Way, TerminalSet), other: &(Way, TerminalSet), contests: &[Contest]) -> TerminalSet {
    let mut terminals = if own.0 < other.0 { own.1.intersection(&other.1) } else { sets.none() };
    for contest in contests.iter().filter(|contest| contest.guarded_way == Some(own.0)) {
        let rival = if contest.hider_way == own.0 { contest.hidden_way } else { contest.hider_way };
        if rival == other.0 {
            terminals.insert(contest.hider);
        }
    }
    terminals
}

fn can_start_with(sets: &Sets, decision: &Decision, way: Way, terminals: &TerminalSet) -> bool {
    decision
        .branches()
        .any(|branch| Way::Alternative(branch.index) == way && sets.first_of(branch.items).meets(terminals))
}

fn warning(grammar: &Grammar, guard: &Guard, explanation: &Explanation, verdict: String) -> Diagnostic {
    const OTHERWISE: &str = "reorder the alternatives, or leave only one derivation";
    let name = &grammar[guard.nonterminal].name;
    let winner = if guard.gives_way { "the way of the listed token" } else { "this branch" };
    let warning = if guard.resolver.looks_ahead() {
        let edit = if guard.is_implied { "begin this branch with `PREFER`" } else { "write `PREFER` for `LOOKAHEAD`" };
        let help = match explanation.is_harmless {
            _ if guard.gives_way => {
                let meant = match guard.rival {
                    Some(_) => "begin the other branch with `PREFER`",
                    None => "prefer the way out, by writing `[ X ]` as `( PREFER | X )`",
                };
                format!("to say that this is meant, {meant}\nto take this branch instead, {edit}")
            }
            true => grammar.notation.advice(
                "this is as harmless as the dangling else",
                &format!("\nto say that it is meant, {edit}; `IF (true)` says so without looking ahead"),
            ),
            false => grammar.notation.advice(
                &format!("if that is not what you mean, {OTHERWISE}"),
                &format!("\nto say that it is meant, {edit}"),
            ),
        };
        Diagnostic::warning(guard.resolver.span(), format!("no lookahead can decide this choice in {name}"))
            .with_note(verdict)
            .with_note(format!("where both ways fit, the parser takes {winner}"))
            .with_help(help)
    } else {
        Diagnostic::warning(guard.resolver.span(), format!("no lookahead can replace this resolver in {name}"))
            .with_note(verdict)
            .with_note(format!(
                "without its host code, the parser looks ahead here and takes {winner} where both ways fit\n\
                 so such a text may get another tree than the resolver would give it"
            ))
            .with_help(
                "let the productions say what the resolver says, as with a nonterminal for each case\n\
                 or write `PREFER` in its place, if this branch is right wherever it fits",
            )
    };
    let related = |warning: Diagnostic, span| warning.with_related(span, "this can fit as well");
    guard.rival.into_iter().fold(warning.with_code("ambiguous"), related)
}
