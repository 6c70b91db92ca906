//! A grammar in the middle of being rewritten, and the edits that lead from one to the next.

use std::cell::Cell;
use std::collections::HashMap;
use std::rc::Rc;

use super::anchors::Anchors;
use super::safety::{self, Attempt, Failure, Obstacle};
use super::{Change, Method, shape};
use crate::generator::analysis::{self, Conflict, Graph, Sets, TerminalSet};
use crate::generator::automaton::placed;
use crate::generator::grammar::{
    AnyId, Choice, Definition, Grammar, NonterminalId, Presence, Production, Sequence, TerminalId,
};

/// How many items one change may add. A rewrite that nobody can read is no help.
const MOST_GROWTH: usize = 80;

/// What lasts over all steps.
pub struct Bench {
    fuel: usize,
    focus: Option<NonterminalId>,
    /// The goals, what the first never reached, and what host code or the text names. What only others used may go.
    roots: Vec<usize>,
    anchors: Rc<Anchors>,
    /// The number of productions that the grammar had.
    pub originals: usize,
    /// What the last step was meant to mend.
    subject: NonterminalId,
    /// The first that was met in each production.
    pub obstacles: Vec<(NonterminalId, Obstacle)>,
    /// For each pair of tokens that has met at a decision, whether no text matches both.
    are_distinct: HashMap<[TerminalId; 2], bool>,
}

impl Bench {
    pub fn new(grammar: &Grammar, anchors: Rc<Anchors>, focus: Option<NonterminalId>, fuel: usize) -> Bench {
        let goal = grammar.goal.map_or(0, |goal| goal.0);
        let is_reached = calls(grammar, &[goal]).reachable(grammar.productions.len());
        let is_called = safety::called_by_host_code(grammar);
        let is_named = |id| {
            grammar.goals().chain(grammar.replaced_goal).any(|goal| goal == id)
                || grammar[id].phrases != [None, None]
                || anchors.keeps(id)
        };
        let is_root =
            |&index: &usize| index == goal || !is_reached[index] || is_called[index] || is_named(NonterminalId(index));
        let roots = (0..grammar.productions.len()).filter(is_root).collect();
        Bench {
            fuel,
            focus,
            roots,
            anchors,
            originals: grammar.productions.len(),
            subject: NonterminalId(goal),
            obstacles: Vec::new(),
            are_distinct: HashMap::new(),
        }
    }

    /// Whether the faults of `id` are to be mended. Those of new productions always are.
    pub fn is_in_focus(&self, id: NonterminalId) -> bool {
        self.focus.is_none_or(|focus| focus == id) || id.0 >= self.originals
    }

    /// Runs a step that is meant to mend `id`, and notes what was in its way.
    pub fn attempt<T>(&mut self, work: &Work, id: NonterminalId, step: impl FnOnce() -> Attempt<T>) -> Option<T> {
        let size = work.sizes[id.0];
        self.fuel = self.fuel.checked_sub(50 + size / 2 + size * size / 64)?;
        let outcome = safety::forbid_names(&work.grammar[id].body.alternatives).and_then(|()| step());
        self.fuel = self.fuel.saturating_sub(work.copied.take() / 4);
        self.subject = id;
        if let Err(Failure::Obstacle(obstacle)) = &outcome {
            self.note(id, obstacle.clone());
        }
        outcome.ok()
    }

    /// Whether each decision can tell the tokens that `CONTEXT` lists from their rivals there.
    fn tells_tokens_apart(&mut self, Work { grammar, sets, .. }: &Work) -> bool {
        let listed = Vec::from_iter(grammar.contextual.iter().map(|&(id, _)| id));
        let is_distinct = |pair| placed::common_text(grammar, pair, &mut Vec::new()) == Some(None);
        listed.is_empty()
            || placed::meetings(grammar, sets, &listed)
                .into_keys()
                .all(|pair| *self.are_distinct.entry(pair).or_insert_with(|| is_distinct(pair)))
    }

    fn note(&mut self, id: NonterminalId, obstacle: Obstacle) {
        if self.obstacles.iter().all(|(known, _)| *known != id) {
            self.obstacles.push((id, obstacle));
        }
    }
}

/// The last node has an edge to each of `roots`.
fn calls(grammar: &Grammar, roots: &[usize]) -> Graph {
    let mut graph = Graph::new(grammar.productions.len() + 1);
    for (id, production) in grammar.productions() {
        production.body.calls().into_iter().for_each(|(called, _)| graph.add_edge(id.0, called.0, ()));
    }
    roots.iter().for_each(|&root| graph.add_edge(grammar.productions.len(), root, ()));
    graph
}

pub struct Edit {
    pub method: Method,
    /// New alternatives for productions that exist.
    pub bodies: Vec<(NonterminalId, Vec<Sequence>)>,
    /// New productions, each with the nonterminal that it is named after, and the end of its name.
    pub helpers: Vec<(NonterminalId, &'static str, Vec<Sequence>)>,
    /// Whether it is worth having even if it leaves as many conflicts as there were.
    pub is_plain: bool,
}

impl Edit {
    pub fn new(method: Method, id: NonterminalId, alternatives: Vec<Sequence>) -> Edit {
        Edit { method, bodies: vec![(id, alternatives)], helpers: Vec::new(), is_plain: false }
    }

    /// Those that it changes or adds in `work`.
    pub fn productions(&self, work: &Work) -> Vec<NonterminalId> {
        let added = (0..self.helpers.len()).map(|index| NonterminalId(work.next_id().0 + index));
        self.bodies.iter().map(|(id, _)| *id).chain(added).collect()
    }
}

pub struct Work {
    pub grammar: Grammar,
    pub sets: Sets,
    anchors: Rc<Anchors>,
    pub conflicts: Vec<Conflict>,
    pub is_left_recursive: Vec<bool>,
    pub is_kept: Vec<bool>,
    /// The number of items in each production, and in all.
    sizes: Vec<usize>,
    size: usize,
    /// How many items the step in hand has copied, which the sizes do not foretell.
    pub copied: Cell<usize>,
    pub changes: Vec<Change>,
    /// The methods and the productions of the steps since the last change was closed.
    open: (Vec<Method>, Vec<NonterminalId>),
}

impl Work {
    pub fn new(grammar: &Grammar, bench: &Bench) -> Work {
        // Each step copies the grammar, and none looks at these.
        let mut light = Grammar { header: None, globals: None, trailer: None, ..grammar.clone() };
        // Nor at the definitions of tokens, unless some depend on their place.
        if grammar.contextual.is_empty() {
            let classes =
                light.terminals.iter_mut().filter(|terminal| matches!(terminal.definition, Definition::Class(_)));
            classes.for_each(|terminal| terminal.definition = Definition::External);
        }
        Work::analysed(light, bench)
    }

    fn analysed(mut grammar: Grammar, bench: &Bench) -> Work {
        let mut is_kept = calls(&grammar, &bench.roots).reachable(grammar.productions.len());
        is_kept.pop();
        for (production, _) in grammar.productions.iter_mut().zip(&is_kept).filter(|(_, is_kept)| !**is_kept) {
            production.body.alternatives = vec![shape::sequence(Vec::new())];
        }
        let sets = Sets::new(&grammar);
        let mut is_left_recursive = vec![false; is_kept.len()];
        sets.left_corners(&grammar).cycles().into_iter().flatten().for_each(|index| is_left_recursive[index] = true);
        let conflicts = analysis::conflicts::find(&grammar, &sets);
        let sizes =
            Vec::from_iter(grammar.productions.iter().map(|production| shape::size(&production.body.alternatives)));
        let size = sizes.iter().sum();
        Work {
            grammar,
            sets,
            anchors: bench.anchors.clone(),
            conflicts,
            is_left_recursive,
            is_kept,
            sizes,
            size,
            copied: Cell::new(0),
            changes: Vec::new(),
            open: Default::default(),
        }
    }

    /// `None` if the fuel has ended, if an `ANY` would stand for other tokens, if a decision could not tell two tokens
    /// apart or would skip other text, or if levels of precedence or names in the tree would apply to something else.
    pub fn with(&self, edit: Edit, bench: &mut Bench) -> Option<Work> {
        let cost = self.size + self.grammar.terminals.len() + self.changes.len() + 50;
        bench.fuel = bench.fuel.checked_sub(cost)?;
        let has_names = |alternatives: &[Sequence]| safety::forbid_names(alternatives).is_err();
        let is_fixed = |id| self.sets.has_levels(&self.grammar, id) || has_names(&self.grammar[id].body.alternatives);
        if let Some(Failure::Obstacle(obstacle)) = edit.bodies.iter().find_map(|(id, _)| self.anchors.check(*id).err())
        {
            bench.note(bench.subject, obstacle);
            return None;
        }
        if edit.bodies.iter().any(|(id, body)| is_fixed(*id) || has_names(body))
            || edit.helpers.iter().any(|helper| has_names(&helper.2))
        {
            return None;
        }
        let (mut grammar, (mut methods, mut productions)) = (self.grammar.clone(), self.open.clone());
        let (edited, merges_ways) =
            (edit.productions(self), !matches!(edit.method, Method::Recursion | Method::Flatten));
        productions.extend(&edited);
        methods.extend((!methods.contains(&edit.method)).then_some(edit.method));
        for (id, alternatives) in edit.bodies {
            grammar.productions[id.0].body.alternatives = shape::flattened_throughout(alternatives);
        }
        for (owner, ending, alternatives) in edit.helpers {
            let (name, span) = (free_name(&grammar, &grammar[owner].name, ending), grammar[owner].span);
            // A tree has the helper's children in its place, so it keeps its shape.
            let presence = if grammar.wants_tree() { Presence::Never } else { Presence::Always };
            grammar.productions.push(Production {
                name,
                span,
                attributes: None,
                locals: None,
                body: Choice { alternatives },
                presence,
                phrases: [None, None],
                instance: None,
            });
        }
        let work =
            Work { changes: self.changes.clone(), open: (methods, productions), ..Work::analysed(grammar, bench) };
        let keeps_sets = (0..work.grammar.any_count).map(AnyId).all(|any| work.sets.any(any) == self.sets.any(any));
        let has_new_operators = work.grammar.productions().any(|(id, _)| work.sets.climbs(id) && !self.sets.climbs(id));
        let skips_alike = !merges_ways || edited.iter().all(|&id| !work.decides_what_is_skipped(id));
        (keeps_sets && skips_alike && !has_new_operators && bench.tells_tokens_apart(&work)).then_some(work)
    }

    /// Whether a decision in `id` has a way that begins with a `VERBATIM` token or a listed line end. White space is
    /// skipped otherwise where such a token can come, so the other ways of that decision lose texts by standing beside it.
    fn decides_what_is_skipped(&self, id: NonterminalId) -> bool {
        let Work { grammar, sets, .. } = self;
        let line_end = grammar.layout.as_ref().filter(|_| grammar.has_placed_line_end()).map(|layout| layout.line_end);
        let tokens = Vec::from_iter(grammar.verbatim.iter().copied().chain(line_end));
        let has_one = |set: &TerminalSet| tokens.iter().any(|&token| set.contains(token));
        let mut decides = false;
        if !tokens.is_empty() {
            sets.for_each_decision(grammar, id, |decision| {
                let is_open =
                    decision.is_optional() || decision.branches().any(|branch| sets.are_deletable(branch.items));
                decides |= is_open && has_one(decision.after)
                    || decision.branches().any(|branch| has_one(&sets.first_of(branch.items)));
            });
        }
        decides
    }

    /// For putting the production of `id` in the place of a call in `caller`.
    pub fn check_inlining(&self, id: NonterminalId, caller: NonterminalId) -> Attempt<()> {
        self.anchors.check(id)?;
        safety::check_inlining(&self.grammar, id, caller)
    }

    /// Records the steps since the last change as one that mends `cause`.
    pub fn closed(mut self, cause: NonterminalId) -> Work {
        let (methods, mut productions) = std::mem::take(&mut self.open);
        productions.sort_unstable();
        productions.dedup();
        self.changes.push(Change { cause, methods, productions });
        self
    }

    pub fn next_id(&self) -> NonterminalId {
        NonterminalId(self.grammar.productions.len())
    }

    /// Whether it has neither grown much, nor gained left recursion.
    pub fn is_modest_beside(&self, start: &Work) -> bool {
        let recursive = |work: &Work| work.is_left_recursive.iter().filter(|&&is| is).count();
        self.size <= start.size + MOST_GROWTH && recursive(self) <= recursive(start)
    }

    /// Whether `id` is left-recursive, and how many conflicts it has.
    pub fn faults(&self, id: NonterminalId) -> (bool, usize) {
        (self.is_left_recursive[id.0], self.conflicts.iter().filter(|conflict| conflict.nonterminal == id).count())
    }
}

fn free_name(grammar: &Grammar, stem: &str, ending: &str) -> String {
    let is_snake = !stem.contains(char::is_uppercase);
    let stem = stem.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(ending);
    let wish = if is_snake {
        format!("{}_{}", stem.trim_end_matches("_rest"), ending.to_lowercase())
    } else {
        format!("{stem}{ending}")
    };
    let is_free = |name: &String| {
        grammar.productions.iter().all(|production| production.name != *name)
            && grammar.terminals.iter().all(|terminal| terminal.name.as_ref() != Some(name))
    };
    std::iter::once(wish.clone()).chain((2..).map(|number| format!("{wish}{number}"))).find(is_free).unwrap_or(wish)
}
