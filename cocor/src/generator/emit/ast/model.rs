//! Takes a grammar, and gives the types of its AST.

use indexmap::{IndexMap, IndexSet};
use proc_macro2::Ident;
use quote::format_ident;

use super::counts::{Count, count};
use super::order::{Group, Order};
use super::pattern::Rows;
use crate::generator::analysis::Graph;
use crate::generator::emit::Emitter;
use crate::generator::emit::names::Scope;
use crate::generator::emit::spelling::Letters;
use crate::generator::emit::view::accessors::{self, as_member, given_name};
use crate::generator::emit::view::children::{Census, Member};
use crate::generator::emit::view::naming::Views;
use crate::generator::emit::view::variants::{OwnNode, Variants};
use crate::generator::emit::view::ways::ways_to_name;
use crate::generator::grammar::{AlternativeId, NonterminalId, Presence};

/// An enum of no more members is named after them, and a longer one after its field.
const MOST_NAMED_MEMBERS: usize = 2;

pub struct Model {
    /// By their names. Each comes after the one that it is a part of.
    pub types: IndexMap<Ident, Type>,
    /// The names of types that are left.
    pub free_names: Scope,
    pub views: Views,
    /// For each production with nodes: their `Rule`s.
    pub rules: IndexMap<NonterminalId, Vec<Ident>>,
}

pub enum Type {
    /// For the nodes of `owner` that have this name, or none.
    Struct { owner: NonterminalId, name: Option<AlternativeId>, fields: Vec<Field>, is_in_text_order: bool },
    /// For a production with `#Name`s or `?`.
    Enum { owner: NonterminalId, variants: Vec<Variant> },
    /// For a field in which several kinds of child can stand. It may be all of a production without a node.
    Mixture { production: Option<NonterminalId>, variants: Vec<Variant> },
}

pub struct Field {
    pub name: Ident,
    pub children: Group,
    /// `None` for a token.
    pub ty: Option<Ident>,
    pub count: Count,
    pub is_boxed: bool,
}

pub struct Variant {
    pub name: Ident,
    /// `None` for a token.
    pub ty: Option<Ident>,
    pub takes: Takes,
}

/// What a variant is for.
pub enum Takes {
    /// The nodes with the `Rule` of its name.
    Rule,
    Member(Member),
}

impl Model {
    pub fn new(emitter: &Emitter) -> Model {
        let (views, census) = (Views::new(emitter.grammar, &emitter.rules, Letters::All), Census::new(emitter));
        let variants = Variants::new(emitter.grammar, &views, &census);
        let (types, mixtures) = (IndexMap::new(), Vec::new());
        let mut builder =
            Builder { emitter, views: &views, census: &census, free_names: views.free_types(), types, mixtures };
        emitter.rules.iter().for_each(|&id| builder.add_production(id, &variants));
        let Builder { mut types, free_names, .. } = builder;
        drop_unmade_variants(&mut types);
        add_boxes(&mut types);
        let own_rules = |id| Vec::from_iter(variants.own_nodes(id).into_iter().map(|node| node.rule));
        let rules = emitter.rules.iter().map(|&id| (id, own_rules(id))).collect();
        Model { types, free_names, views, rules }
    }
}

struct Builder<'a> {
    emitter: &'a Emitter<'a>,
    views: &'a Views,
    census: &'a Census<'a>,
    free_names: Scope,
    types: IndexMap<Ident, Type>,
    /// The members and the name of each `Type::Mixture`.
    mixtures: Vec<(IndexSet<Member>, Ident)>,
}

impl Builder<'_> {
    fn add_production(&mut self, owner: NonterminalId, variants: &Variants) {
        if self.views.enums.contains_key(&owner) {
            let (nodes, stand_ins) = variants.of(owner);
            let nodes =
                nodes.into_iter().map(|node| Variant { name: node.rule, ty: Some(node.ty), takes: Takes::Rule });
            let stand_ins = stand_ins.into_iter().map(|id| self.variant(Member::Node(id), None));
            let variants = nodes.chain(stand_ins).collect();
            self.types.insert(self.views.productions[&owner].name.clone(), Type::Enum { owner, variants });
        }
        variants.own_nodes(owner).into_iter().for_each(|node| self.add_struct(node));
    }

    /// There is none for a node that always gives way to its child.
    fn add_struct(&mut self, OwnNode { owner, name, ty, .. }: OwnNode) {
        let Builder { emitter, census, .. } = *self;
        let ways = ways_to_name(emitter.grammar, owner, name);
        let gives_way = name.is_none() && emitter.grammar[owner].presence == Presence::UnlessSingle;
        let rows = Rows::new(emitter, &ways);
        if gives_way && count(&rows, &[], gives_way).is_none() {
            return;
        }
        let (leaves, parts) = (rows.leaves(), rows.members_of_parts());
        let order = Order::new(emitter, &rows, &leaves);
        let count_of = |group: &Group| count(&rows, group, gives_way).filter(|count| count.most > 0);
        let mut groups = order.groups();
        groups.retain(|group| count_of(group).is_some());
        let is_in_text_order = order.sort(&mut groups);

        // Its place is taken first, so that its mixtures come after it.
        self.types.insert(ty.clone(), Type::Struct { owner, name, fields: Vec::new(), is_in_text_order });
        let accessors = accessors::names(emitter, &census.children(ways.iter(), None));
        let accessor = |group: &Group| accessors.get(&group[0]).filter(|_| group.len() == 1).map(|names| &names.0);
        let taken = Vec::from_iter(groups.iter().filter_map(accessor).map(Ident::to_string).chain(["span".into()]));
        let mut free_fields = Scope::without(&Vec::from_iter(taken.iter().map(String::as_str)));
        let mut fields = Vec::new();
        for (children, count) in groups.into_iter().filter_map(|group| count_of(&group).map(|count| (group, count))) {
            let members = IndexSet::from_iter(children.iter().flat_map(|child| &leaves[child]).map(|leaf| leaf.member));
            // Of the productions without a node that give just these, the innermost lends its name.
            let is_whole = |(id, own): &&(NonterminalId, IndexSet<Member>)| {
                *own == members && emitter.grammar[*id].instance.is_none()
            };
            let production = parts.iter().rfind(is_whole).map(|&(id, _)| id);
            let has_nodes = members.iter().any(|member| matches!(member, Member::Node(_)));
            let stem = match (given_name(emitter, children[0]), production) {
                (Some(label), _) => label,
                (None, Some(id)) => &emitter.grammar[id].name,
                (None, None) if has_nodes => "item",
                (None, None) => "token",
            };
            let name = match accessor(&children) {
                Some(name) if name != "span" => name.clone(),
                Some(_) => free_fields.claim(&["span_"]),
                None => free_fields.claim(&[&as_member(Letters::All.snake_case(stem), count.most > 1)]),
            };
            let field_type = match members[0] {
                Member::Node(id) if members.len() == 1 => Some(self.views.productions[&id].name.clone()),
                _ if has_nodes => Some(self.mixture(members, production, &format!("{ty}{}", pascal_case(stem)))),
                _ => None,
            };
            fields.push(Field { name, children, ty: field_type, count, is_boxed: false });
        }
        self.types.insert(ty, Type::Struct { owner, name, fields, is_in_text_order });
    }

    /// The name of the enum for `members`. `fallback` is made of those of its first field and that one's struct.
    fn mixture(&mut self, members: IndexSet<Member>, production: Option<NonterminalId>, fallback: &str) -> Ident {
        if let Some((_, name)) = self.mixtures.iter().find(|(known, _)| *known == members) {
            return name.clone();
        }
        let mut free_variants = Scope::without(&["Self"]);
        let variants = Vec::from_iter(members.iter().map(|&member| self.variant(member, Some(&mut free_variants))));
        let of_production = production.map(|id| pascal_case(&self.emitter.grammar[id].name));
        let of_members = Vec::from_iter(variants.iter().map(|variant| variant.name.to_string())).join("Or");
        let of_members = Some(of_members).filter(|_| members.len() <= MOST_NAMED_MEMBERS);
        let wishes = Vec::from_iter(of_production.iter().chain(&of_members).map(String::as_str).chain([fallback]));
        let name = self.free_names.claim(&wishes);
        self.mixtures.push((members, name.clone()));
        self.types.insert(name.clone(), Type::Mixture { production, variants });
        name
    }

    /// A token's kind and a production can have one name, so in a mixture each is claimed.
    fn variant(&self, member: Member, free_names: Option<&mut Scope>) -> Variant {
        let (wish, ty) = match member {
            Member::Node(id) => (self.views.productions[&id].name.clone(), Some(&self.views.productions[&id].name)),
            Member::Token(id) => (self.emitter.names.kinds[id.0].clone(), None),
            Member::AnyToken => (format_ident!("Token"), None),
        };
        let second = format!("{wish}{}", if ty.is_some() { "Node" } else { "Token" });
        let name = free_names.map(|free| free.claim(&[&wish.to_string(), &second])).unwrap_or(wish);
        Variant { name, ty: ty.cloned(), takes: Takes::Member(member) }
    }
}

fn pascal_case(name: &str) -> String {
    Letters::All.pascal_case(name)
}

fn drop_unmade_variants(types: &mut IndexMap<Ident, Type>) {
    let made = IndexSet::<Ident>::from_iter(types.keys().cloned());
    for ty in types.values_mut() {
        if let Type::Enum { variants, .. } = ty {
            variants.retain(|variant| variant.ty.iter().all(|ty| made.contains(ty)));
        }
    }
}

/// Boxes each field whose type can hold the struct of that field again, other than in a list.
fn add_boxes(types: &mut IndexMap<Ident, Type>) {
    let index_of = |ty: &Option<Ident>| types.get_index_of(ty.as_ref()?);
    let held = |ty: &Type| match ty {
        Type::Struct { fields, .. } => {
            Vec::from_iter(fields.iter().map(|field| index_of(&field.ty).filter(|_| field.count.most == 1)))
        }
        Type::Enum { variants, .. } | Type::Mixture { variants, .. } => {
            variants.iter().map(|variant| index_of(&variant.ty)).collect()
        }
    };
    let (held, mut graph) = (Vec::from_iter(types.values().map(held)), Graph::new(types.len()));
    for (holder, all) in held.iter().enumerate() {
        all.iter().flatten().for_each(|&inner| graph.add_edge(holder, inner, ()));
    }
    for circle in graph.cycles() {
        for &holder in &circle {
            let Type::Struct { fields, .. } = &mut types[holder] else { continue };
            for (field, inner) in fields.iter_mut().zip(&held[holder]) {
                field.is_boxed = inner.is_some_and(|inner| circle.binary_search(&inner).is_ok());
            }
        }
    }
}
