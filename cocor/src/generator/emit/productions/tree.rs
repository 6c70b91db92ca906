//! Writes the steps that only shape a tree.

use proc_macro2::TokenStream;
use quote::quote;

use super::Productions;
use crate::generator::emit::layout::number;
use crate::generator::grammar::{NonterminalId, Presence};
use crate::generator::plan::{LoopHeader, Shaping, Step};

/// So many productions without a node are looked into, one within the other.
const DEEPEST: usize = 2;

/// How far a production has come with its node. One that is marked with `?` opens that only when it has to.
#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    /// It is not open, and has no child yet.
    Empty,
    /// A variable tells.
    Unsure,
    Done,
}

impl Productions<'_, '_> {
    /// The call of one of the steps for a node that opens late.
    fn late(&self, step: &str, borrow: Option<TokenStream>) -> TokenStream {
        let [node, late] = ["tree_node", "late_node"].map(|wish| self.emitter.names.hidden_variable(wish));
        let rule = self.emitter.node_rule(self.owner);
        let call = self.call(step, quote!(#node, #borrow #late, #rule));
        quote!(#call;)
    }

    /// Opens the node, if the first of `steps` needs that.
    pub(super) fn open_for(&mut self, steps: &[Step]) -> Option<TokenStream> {
        let is_first_child = |id: &NonterminalId| self.opening == Opening::Empty && self.gives_one_node(*id, DEEPEST);
        let next = match steps {
            _ if self.opening == Opening::Done => return None,
            [Step::Call { id, .. }, ..] if is_first_child(id) => Opening::Unsure,
            [Step::Shape(Shaping::Mark), Step::Call { id, .. }, Step::Shape(Shaping::Label(_)), ..]
                if is_first_child(id) =>
            {
                return None;
            }
            [Step::Shape(Shaping::Label(_)) | Step::Action(_) | Step::Require { .. } | Step::Forbid(_), ..] => {
                return None;
            }
            [Step::Prefix(_) | Step::Anchor | Step::Branch(_) | Step::Block(_) | Step::Operator(_), ..] => return None,
            [Step::Loop { header: LoopHeader::While(_) | LoopHeader::Operators { .. }, .. }, ..] => Opening::Unsure,
            _ => Opening::Done,
        };
        self.opening = next;
        (next == Opening::Done).then(|| self.late("open_late", Some(quote!(&mut))))
    }

    /// Whether a call of `id` adds one node and nothing else. It may choose among calls that do, down to a `depth`.
    fn gives_one_node(&self, id: NonterminalId, depth: usize) -> bool {
        self.emitter.node_rule(id).is_some()
            || depth > 0 && self.add_one_node(&self.emitter.plan.routines[id.0].steps, depth - 1)
    }

    fn add_one_node(&self, steps: &[Step], depth: usize) -> bool {
        let is_idle = |step: &&Step| {
            matches!(step, Step::Shape(Shaping::Mark | Shaping::Label(_)) | Step::Action(_) | Step::Anchor)
                || matches!(step, Step::Require { .. } | Step::Forbid(_) | Step::Arrive(_))
        };
        match Vec::from_iter(steps.iter().filter(|step| !is_idle(step)))[..] {
            [Step::Call { id, .. }] => self.gives_one_node(*id, depth),
            [Step::Block(steps)] => self.add_one_node(steps, depth),
            [Step::Branch(decision)] => {
                let mut ways = decision.arms.iter().map(|arm| &arm.steps).chain(&decision.otherwise);
                ways.all(|steps| self.add_one_node(steps, depth))
            }
            _ => false,
        }
    }

    fn node(&mut self) -> TokenStream {
        let node = self.emitter.names.hidden_variable("tree_node");
        self.uses_node = true;
        quote!(#node)
    }

    /// The step `always` on the node, or `unless_single` if the production is marked with `?`.
    fn on_node(&self, always: &str, unless_single: &str) -> Option<TokenStream> {
        let (node, rule) = (self.emitter.names.hidden_variable("tree_node"), self.emitter.node_rule(self.owner)?);
        let call = match self.emitter.grammar[self.owner].presence {
            Presence::UnlessSingle => self.call(unless_single, quote!(#node, #rule)),
            Presence::Always | Presence::Never => self.call(always, quote!(#node)),
        };
        Some(quote!(#call;))
    }

    /// What comes before and after the steps of a production that has a node.
    pub(super) fn around(&self) -> Option<(TokenStream, TokenStream)> {
        let (node, rule) = (self.emitter.names.hidden_variable("tree_node"), self.emitter.node_rule(self.owner)?);
        if self.opens_late {
            let (next, late) = (self.call("next_child", quote!()), self.emitter.names.hidden_variable("late_node"));
            let module = &self.emitter.names.steps;
            let before = quote!(let (#node, mut #late) = (#next, #module::Late::default()););
            return Some((before, self.late("close_late", None)));
        }
        let open = self.call("open_node", quote!(#rule));
        Some((quote!(let #node = #open;), self.on_node("close_node", "close_or_drop")?))
    }

    /// Where the children of a production without a node begin, if its steps ask.
    pub(super) fn first_child(&self) -> Option<TokenStream> {
        let (node, next) = (self.emitter.names.hidden_variable("tree_node"), self.call("next_child", quote!()));
        self.uses_node.then(|| quote!(let #node = #next;))
    }

    pub(super) fn wrap(&mut self) -> Option<TokenStream> {
        if std::mem::replace(&mut self.opening, Opening::Done) != Opening::Done {
            return Some(self.late("wrap_late", Some(quote!(&mut))));
        }
        self.on_node("wrap_node", "wrap_unless_single").inspect(|_| self.uses_node = true)
    }

    pub(super) fn shape(&mut self, shaping: Shaping) -> TokenStream {
        let (first, own) = (self.emitter.names.hidden_variable("first_child"), self.emitter.node_rule(self.owner));
        let call = match shaping {
            Shaping::Hide => self.call("hide", quote!()),
            Shaping::Name(name) => {
                let (node, rule) = (self.node(), name.map(|name| self.emitter.named_rule(name)).or(own));
                self.call("name_node", quote!(#node, #rule))
            }
            // The first child of a node that is not open gets its label when that is opened.
            Shaping::Mark if self.opening == Opening::Empty => return quote!(),
            Shaping::Label(label) if self.opening == Opening::Unsure => {
                let (late, label) = (self.emitter.names.hidden_variable("late_node"), number(label.number()));
                quote!(#late.label(#label))
            }
            Shaping::Mark => {
                let next = self.call("next_child", quote!());
                quote!(let #first = #next)
            }
            Shaping::Label(label) => {
                let label = number(label.number());
                self.call("label_children", quote!(#first, #label))
            }
            Shaping::LabelOperand(label) => {
                let (node, label) = (self.node(), number(label.number()));
                self.call(if own.is_some() { "label_operand" } else { "label_children" }, quote!(#node, #label))
            }
        };
        quote!(#call;)
    }
}
