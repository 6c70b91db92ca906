//! Takes conflicts and gives their warnings, each with both competing places.

use std::collections::{HashMap, HashSet, VecDeque};

use cocor_runtime::Diagnostic;

use super::conflicts::HiddenToken;
use super::decisions::Way;
use super::hiding::Overlap;
use super::{Conflict, ConflictKind, Graph, Hiding, Sets};
use crate::generator::grammar::{Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Sequence, Span, TerminalId};

pub fn explain<'a>(
    grammar: &Grammar,
    sets: &Sets,
    hiding: &Hiding,
    conflicts: impl Iterator<Item = &'a Conflict>,
) -> Vec<Diagnostic> {
    let mut conflicts = conflicts.peekable();
    if conflicts.peek().is_none() {
        return Vec::new();
    }
    let mut uses = Graph::new(grammar.productions.len());
    for (user, production) in grammar.productions() {
        for (used, span) in production.body.calls() {
            uses.add_edge(used.0, user.0, span);
        }
    }
    let mut explainer = Explainer { grammar, sets, hiding, uses, followers: HashMap::new() };
    conflicts
        .map(|conflict| grammar[conflict.nonterminal].at_use(explainer.warning(conflict)).with_code("ll1-conflict"))
        .collect()
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    hiding: &'a Hiding,
    /// From each nonterminal to those that use it.
    uses: Graph<Span>,
    followers: HashMap<(NonterminalId, TerminalId), Option<Span>>,
}

/// The outcome of looking for a terminal after some place.
enum Search {
    Found(Span),
    /// It was not found, but the end of the expression can come straight after that place.
    ReachesEnd,
    Fails,
}

/// In an instance, what an argument puts inside brackets has its place elsewhere.
fn holds(item: &Item, place: Span) -> bool {
    let is_inside =
        |inner: &Choice| inner.alternatives.iter().flat_map(|own| &own.items).any(|item| holds(item, place));
    item.span.range().contains(&place.start) || matches!(&item.kind, ItemKind::Nested(_, inner) if is_inside(inner))
}

const BY_RESOLVER: &str = "a resolver that chooses between its alternatives thereby also decides whether it is entered";

impl Explainer<'_> {
    fn warning(&mut self, conflict: &Conflict) -> Diagnostic {
        let grammar = self.grammar;
        let before_first = |advice| grammar.notation.advice(advice, ", or put `LOOKAHEAD` before the first");
        let tokens = conflict.terminals.describe(grammar, "or");
        let warning = |what: String| {
            Diagnostic::warning(
                conflict.span,
                format!("LL(1) conflict in {}: {what}", grammar[conflict.nonterminal].name),
            )
        };
        match conflict.kind {
            ConflictKind::Alternatives { earlier, by_follow, are_deletable, .. } => {
                let label = |by_follow| match by_follow {
                    true => format!("can be empty, with {tokens} after it"),
                    false if are_deletable => format!("can be empty, and is chosen for {tokens}"),
                    false => format!("can start with {tokens}"),
                };
                let (what, help) = match by_follow {
                    _ if are_deletable => {
                        ("two alternatives can be empty".into(), "let only one of them be empty".into())
                    }
                    [false, false] => (
                        format!("{tokens} can start two alternatives"),
                        before_first("factor out what they share, as `a b | a c` becomes `a ( b | c )`"),
                    ),
                    _ => (
                        format!("{tokens} can start one alternative, and follow another that is empty"),
                        before_first("move the choice to where the two cases differ"),
                    ),
                };
                warning(what)
                    .with_label(label(by_follow[1]))
                    .with_related(earlier, label(by_follow[0]))
                    .with_note("the parser will always take the first of the two")
                    .with_help(help)
            }
            ConflictKind::Deletable(bracket) => {
                let (part, effect) = match bracket {
                    Bracket::Repeat if self.is_guarded(conflict) => ("a repeated part", BY_RESOLVER),
                    _ if self.is_guarded(conflict) => ("an optional part", BY_RESOLVER),
                    Bracket::Repeat => ("a repeated part", "the parser will always go round the loop again"),
                    _ => ("an optional part", "the parser will always enter the optional part"),
                };
                let help = match bracket {
                    Bracket::Repeat => "if that is not meant, regroup, as `{ a b } a` becomes `a { b a }`",
                    _ => "that is right for a dangling else; otherwise regroup, as `[ a b ] a` becomes `a [ b a ]`",
                };
                let mut warning = warning(format!("{tokens} can start {part} and can also follow it"))
                    .with_label(format!("can start with {tokens}"))
                    .with_note(effect)
                    .with_help(grammar.notation.advice(help, ", or begin the part with `LOOKAHEAD`"));
                if let Some(terminal) = conflict.terminals.named(grammar).next()
                    && let Some(span) = self.successor(conflict.nonterminal, conflict.span, terminal)
                {
                    let name = grammar[terminal].spelling();
                    warning = warning.with_related(
                        span,
                        match conflict.span.range().contains(&span.start) {
                            true => format!("{name} can also follow it, as the start of another such part"),
                            false => format!("{name} can follow it from here"),
                        },
                    );
                }
                warning
            }
            ConflictKind::Operator => {
                self.operator(conflict, warning(format!("{tokens} can be an operator and can also follow it")))
            }
            ConflictKind::Hidden(hidden) => {
                let what = format!("{tokens} hides {}, which can come here too", grammar[hidden.token].spelling());
                self.hidden(conflict, hidden, warning(what))
            }
            ConflictKind::DeletableContents(bracket) => {
                let (open, close) = bracket.delimiters();
                warning(format!("the contents of `{open} {close}` can be empty"))
                    .with_note("the brackets already allow for nothing, so there are two ways to match nothing")
                    .with_help("make the contents match at least one token")
            }
        }
    }

    fn hidden(&mut self, conflict: &Conflict, hidden: HiddenToken, mut warning: Diagnostic) -> Diagnostic {
        let grammar = self.grammar;
        let hider = conflict.terminals.iter().next().unwrap_or(hidden.token);
        let names = [conflict.terminals.describe(grammar, "or"), grammar[hidden.token].spelling()];
        let has_exit = hidden.ways.contains(&Way::Exit);
        for (side, token) in [hider, hidden.token].into_iter().enumerate() {
            let (name, span) = (&names[side], hidden.spans[side]);
            if hidden.ways[side] == Way::Exit {
                if let Some(place) = self.after_exit(conflict, hidden, token) {
                    warning = warning.with_related(place, format!("{name} can follow it from here"));
                }
            } else if has_exit || span == conflict.span {
                warning = warning.with_label(format!("is chosen for {name}"));
            } else {
                warning = warning.with_related(span, format!("is chosen for {name}"));
            }
        }
        let [hiders, name] = names;
        let cause = match self.hiding.overlap(hider, hidden.token) {
            Some(Overlap::Prefix { .. }) => {
                format!("the text of {hiders} can also be {name} and what comes after that")
            }
            _ => format!("the text of {hiders} is also a token {name}"),
        };
        let place = match (has_exit, hidden.is_at_operator) {
            (true, true) => "first in this alternative",
            (true, false) => "first in this part",
            (false, _) => "before the first of the two",
        };
        let help = if hidden.has_resolver {
            "a resolver in Rust cannot have the text cut again: put `LOOKAHEAD` in its place".into()
        } else {
            format!(
                "put `LOOKAHEAD` {place}, and the parser tries both tokens\nor `IF (true)`, if such a text need not be accepted"
            )
        };
        warning.with_note(cause).with_note(format!("the parser will always take it as {hiders}")).with_help(help)
    }

    /// The nearest item that can put `terminal` after the brackets of a conflict, or after its loop of operators.
    fn after_exit(&mut self, conflict: &Conflict, hidden: HiddenToken, terminal: TerminalId) -> Option<Span> {
        let own = conflict.nonterminal;
        if hidden.is_at_operator {
            return self.follower(own, terminal);
        }
        self.successor(own, conflict.span, terminal)
    }

    /// Whether only alternatives with resolvers take some token of a conflict between a part and what follows it.
    fn is_guarded(&self, conflict: &Conflict) -> bool {
        let mut left = conflict.terminals.clone();
        self.grammar[conflict.nonterminal].body.for_each_item(&mut |item| match &item.kind {
            ItemKind::Nested(_, part) if item.span == conflict.span => {
                let plain = part.alternatives.iter().filter(|sequence| sequence.resolver.is_none());
                plain.for_each(|sequence| left.remove(&self.sets.first_of(&sequence.items)));
            }
            _ => {}
        });
        !left.is_empty()
    }

    fn operator(&self, conflict: &Conflict, warning: Diagnostic) -> Diagnostic {
        let Explainer { grammar, sets, .. } = self;
        let (own, tokens) = (conflict.nonterminal, conflict.terminals.describe(grammar, "or"));
        let mut place = None;
        sets.for_each_exit(grammar, &mut |id, user, item, after| {
            place = place.or((id == own && after.meets(&conflict.terminals)).then_some((user, item)));
        });
        let is_prefix = |sequence: &&Sequence| {
            let last = sequence.items.iter().rfind(|item| !item.is_marker()).zip(place);
            sequence.after_use_of(own).is_none()
                && last.is_some_and(|(last, (user, item))| user == own && std::ptr::eq(last, item))
        };
        let has_level = place.is_some_and(|(_, item)| grammar.stated_level(item).is_some());
        let help = match grammar[own].body.alternatives.iter().find(is_prefix).map(|prefix| &prefix.items[..]) {
            _ if has_level => {
                "name a tighter `LEVEL`; if it is tight enough, a looser prefix form can still end this use".into()
            }
            Some(items @ [Item { kind: ItemKind::Terminal { .. }, .. }, _]) => format!(
                "give {} a `PREFIX` level, which says how far its operand goes",
                sets.first_of(items).describe(grammar, "and")
            ),
            Some(items) => format!(
                "say how far its operand goes: give {} a `PREFIX` level, or write `{} LEVEL \"op\"`, with the loosest operator that it takes",
                sets.first_of(items).describe(grammar, "and"),
                grammar[own].name
            ),
            None => format!(
                "if that is meant, begin the operator's alternative with `IF (true)`; otherwise with `LOOKAHEAD`\n\
                 or write `{} LEVEL \"op\"` for this use, with the loosest operator that it is to take",
                grammar[own].name
            ),
        };
        let warning = warning
            .with_label(format!("takes {tokens} as an operator"))
            .with_note("the parser will always take it as the operator");
        let label = format!(
            "{tokens} can follow this, which {}",
            if has_level { "can take it" } else { "takes every operator" }
        );
        place.into_iter().fold(warning.with_help(help), |warning, (_, item)| warning.with_related(item.span, &label))
    }

    /// The nearest item that can put `terminal` after the item at `place`.
    fn successor(&mut self, nonterminal: NonterminalId, place: Span, terminal: TerminalId) -> Option<Span> {
        if let Search::Found(span) = self.search(&self.grammar[nonterminal].body, place, terminal) {
            return Some(span);
        }
        if let Some(&known) = self.followers.get(&(nonterminal, terminal)) {
            return known;
        }
        let found = self.follower(nonterminal, terminal);
        *self.followers.entry((nonterminal, terminal)).or_insert(found)
    }

    /// The nearest item that puts `terminal` into the FOLLOW set of `nonterminal`.
    fn follower(&self, nonterminal: NonterminalId, terminal: TerminalId) -> Option<Span> {
        let mut seen = HashSet::from([nonterminal.0]);
        let mut queue = VecDeque::from([nonterminal.0]);
        while let Some(used) = queue.pop_front() {
            for (user, place) in self.uses.edges(used) {
                match self.search(&self.grammar.productions[user].body, place, terminal) {
                    Search::Found(span) => return Some(span),
                    Search::ReachesEnd if seen.insert(user) => queue.push_back(user),
                    _ => {}
                }
            }
        }
        None
    }

    fn search(&self, choice: &Choice, place: Span, terminal: TerminalId) -> Search {
        let holds_place = |item: &Item| holds(item, place);
        let found = choice.alternatives.iter().find_map(|sequence| {
            sequence
                .items
                .iter()
                .position(holds_place)
                .map(|index| (&sequence.items[index], &sequence.items[index + 1..]))
        });
        let Some((item, rest)) = found else { return Search::Fails };
        if let ItemKind::Nested(bracket, inner) = &item.kind
            && item.span != place
        {
            match self.search(inner, place, terminal) {
                Search::ReachesEnd => {}
                outcome => return outcome,
            }
            if let Some(span) = self.start(std::slice::from_ref(item), terminal).filter(|_| *bracket == Bracket::Repeat)
            {
                return Search::Found(span);
            }
        }
        match self.start(rest, terminal) {
            Some(span) => Search::Found(span),
            None if self.sets.are_deletable(rest) => Search::ReachesEnd,
            None => Search::Fails,
        }
    }

    /// The innermost item by which `items` can start with `terminal`.
    fn start(&self, items: &[Item], terminal: TerminalId) -> Option<Span> {
        self.sets.leading(items).iter().find_map(|item| match &item.kind {
            ItemKind::Nested(_, inner) => {
                inner.alternatives.iter().find_map(|sequence| self.start(&sequence.items, terminal))
            }
            _ => self.sets.first_of(std::slice::from_ref(item)).contains(terminal).then_some(item.span),
        })
    }
}
