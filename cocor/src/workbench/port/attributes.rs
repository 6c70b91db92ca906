//! Ports the attributes of a production and of its uses. Each one that is not plain becomes a comment in its place.

use super::comments;
use crate::generator::emit::spelling::Letters;
use crate::generator::grammar::HostLanguage;
use crate::generator::host::foreign::{self, Declared, Passing};

/// An attribute or a variable of the ported grammar.
#[derive(Clone)]
pub struct Variable {
    /// In the other host.
    written: String,
    name: String,
    ty: &'static str,
    passing: Passing,
    /// What C# and C++ pass if a use leaves it out.
    default: Option<String>,
}

/// The attributes of a production.
pub struct Head {
    /// `None` for each that has become a comment.
    pub formals: Vec<Option<Variable>>,
    /// How many of them have no default value.
    pub required: usize,
    /// With its brackets.
    pub text: String,
}

/// What comes of a part of a list.
enum Part {
    Rust(String),
    Comment(String),
}

/// The list, or only a comment if no part of it is Rust. `written` is all of it, with its brackets.
fn joined(parts: &[Part], written: &str) -> String {
    let Some(last) = parts.iter().rposition(|part| matches!(part, Part::Rust(_))) else {
        return format!(" {}", comments::inline(written));
    };
    let texts = parts.iter().enumerate().map(|(index, part)| match part {
        Part::Rust(text) if index < last => format!("{text},"),
        Part::Rust(text) => text.clone(),
        Part::Comment(code) => comments::inline(code),
    });
    format!("<{}>", Vec::from_iter(texts).join(" "))
}

fn name_in_rust(written: &str) -> String {
    let name = Letters::Latin.snake_case(written);
    let is_free = syn::parse_str::<syn::Ident>(&name).is_ok() && !matches!(&*name, "out" | "gen");
    if is_free { name } else { format!("{name}_") }
}

/// Each group of a list, with what it declares. In Pascal a group such as `VAR a, b: INTEGER` has several attributes.
fn declarations(list: &str, language: HostLanguage) -> Vec<(&str, Vec<Option<Declared<'_>>>)> {
    let has_types_last = foreign::split(&list.replace("::", "  "), b':', true, language).len() > 1;
    let groups = foreign::split(list, if has_types_last { b';' } else { b',' }, true, language)
        .into_iter()
        .map(|group| &list[group]);
    groups
        .map(|group| {
            (group, if has_types_last { type_last(group) } else { vec![foreign::type_first(with_default(group).0)] })
        })
        .collect()
}

/// The two sides of `int n = 1`.
fn with_default(group: &str) -> (&str, Option<&str>) {
    group.split_once('=').map_or((group, None), |(declared, value)| (declared, Some(value.trim())))
}

fn type_last(group: &str) -> Vec<Option<Declared<'_>>> {
    let (names, ty) = group.trim().split_once(':').unwrap_or((group, ""));
    let (passing, names) = match names.split_once(char::is_whitespace) {
        Some((word, names)) if word.eq_ignore_ascii_case("var") => (Passing::Reference, names),
        _ => (Passing::Value, names),
    };
    names
        .split(',')
        .map(str::trim)
        .map(|name| foreign::is_name(name).then(|| Declared { name, ty: ty.trim(), passing }))
        .collect()
}

impl Head {
    /// A goal can be given nothing.
    pub fn new(list: &str, written: &str, language: HostLanguage, is_goal: bool) -> Head {
        let (mut formals, mut parts): (Vec<Option<Variable>>, _) = (Vec::new(), Vec::new());
        let mut required = 0;
        for (group, declared) in declarations(list, language) {
            let default = with_default(group).1;
            required += if default.is_none() { declared.len() } else { 0 };
            let variable = |declared: &Option<Declared>| {
                let declared = declared.filter(|declared| !is_goal || declared.passing == Passing::Out)?;
                let (name, passing) = (name_in_rust(declared.name), declared.passing);
                let is_new = !formals.iter().flatten().any(|earlier| earlier.name == name);
                let mut text = declared.in_rust(&name);
                text.extend(default.map(|value| format!(" {}", comments::inline(&format!("= {value}")))));
                Some((
                    Variable {
                        written: declared.name.into(),
                        name,
                        ty: declared.plain_type().filter(|_| is_new)?,
                        passing,
                        default: default.map(Into::into),
                    },
                    text,
                ))
            };
            match declared.iter().map(variable).collect::<Option<Vec<_>>>() {
                Some(variables) => {
                    for (variable, text) in variables {
                        formals.push(Some(variable));
                        parts.push(Part::Rust(text));
                    }
                }
                None => {
                    formals.extend(declared.iter().map(|_| None));
                    parts.push(Part::Comment(group.into()));
                }
            }
        }
        Head { formals, required, text: joined(&parts, written) }
    }

    /// Makes all of it a comment.
    pub fn give_up(&mut self, written: &str) {
        (self.formals, self.text) = (Vec::new(), joined(&[], written));
    }
}

/// Those that a list of attributes declares.
pub fn names(list: &str, language: HostLanguage) -> Vec<&str> {
    declarations(list, language).into_iter().flat_map(|(_, declared)| declared).flatten().map(|own| own.name).collect()
}

pub fn actuals(list: &str, language: HostLanguage) -> Vec<&str> {
    foreign::split(list, b',', false, language).into_iter().map(|part| list[part].trim()).collect()
}

/// The variables that a use can name: the attributes of its production, and then the results of earlier uses.
pub struct Scope {
    pub variables: Vec<Variable>,
    /// How many arguments are `Default::default()` so far.
    pub placeholders: usize,
    attributes: usize,
    language: HostLanguage,
}

impl Scope {
    pub fn new(head: Option<&Head>, language: HostLanguage) -> Scope {
        let variables = Vec::from_iter(head.iter().flat_map(|head| &head.formals).flatten().cloned());
        Scope { attributes: variables.len(), variables, placeholders: 0, language }
    }

    /// The attributes of a use of `called`.
    pub fn port(&mut self, list: &str, written: &str, called: Option<&Head>) -> String {
        let (mut received, mut borrowed) = (Vec::new(), Vec::new());
        let mut given = actuals(list, self.language).into_iter();
        let pairs = called
            .iter()
            .flat_map(|head| &head.formals)
            .filter_map(|formal| Some((given.next().or_else(|| formal.as_ref()?.default.as_deref())?, formal)));
        let parts = Vec::from_iter(pairs.map(|(actual, formal)| match formal {
            None => Part::Comment(actual.into()),
            Some(formal) if formal.passing == Passing::Out => Part::Rust(self.receiver(actual, formal, &mut received)),
            Some(formal) => Part::Rust(self.argument(actual, formal, &mut borrowed).unwrap_or_else(|| {
                self.placeholders += 1;
                let borrow = if formal.passing == Passing::Reference { "&mut " } else { "" };
                format!("{borrow}Default::default() {}", comments::inline(actual))
            })),
        }));
        self.variables.extend(received);
        joined(&parts, written)
    }

    fn find(&self, written: &str) -> Option<(usize, &Variable)> {
        self.variables.iter().enumerate().rfind(|(_, variable)| variable.written == written)
    }

    fn receiver(&self, actual: &str, formal: &Variable, received: &mut Vec<Variable>) -> String {
        let written = actual.strip_prefix("out ").or(actual.strip_prefix('^')).unwrap_or(actual).trim();
        // Coco/R for Java lets a use declare the variable.
        let written = foreign::type_first(actual).map_or(written, |declared| declared.name);
        let name = name_in_rust(written);
        let is_taken = self.variables[..self.attributes].iter().chain(&*received).any(|other| other.name == name);
        match self.find(written).filter(|(index, own)| *index < self.attributes && own.ty == formal.ty) {
            Some((_, own)) if own.passing == Passing::Out => format!("out {}", own.name),
            Some((_, own)) if own.passing == Passing::Reference => format!("out *{}", own.name),
            _ if is_taken || !foreign::is_name(written) => format!("let _ {}", comments::inline(actual)),
            _ => {
                received.push(Variable {
                    written: written.into(),
                    name: name.clone(),
                    ty: formal.ty,
                    passing: Passing::Value,
                    default: None,
                });
                format!("let {name}")
            }
        }
    }

    /// `used` has the variables among the arguments so far, and whether each is borrowed. Rust lets none be borrowed and used too.
    fn argument(&self, actual: &str, formal: &Variable, used: &mut Vec<(usize, bool)>) -> Option<String> {
        // A remark such as `/* isTop */ true` stays before the argument.
        if let Some((remark, rest)) = actual.strip_prefix("/*").and_then(|rest| rest.split_once("*/")) {
            let argument = self.argument(rest.trim(), formal, used)?;
            return Some(format!("{} {argument}", comments::inline(remark)));
        }
        let is_borrowed = formal.passing == Passing::Reference;
        let written = actual.strip_prefix("ref ").unwrap_or(actual).trim();
        let Some((index, own)) = self.find(written).filter(|(_, own)| own.ty == formal.ty) else {
            return literal(actual, formal.ty).filter(|_| !is_borrowed);
        };
        if used.iter().any(|&(other, was_borrowed)| other == index && (was_borrowed || is_borrowed)) {
            return None;
        }
        used.push((index, is_borrowed));
        let name = &own.name;
        match (own.passing, is_borrowed) {
            (Passing::Reference, true) => Some(name.clone()),
            (Passing::Out, true) => Some(format!("&mut {name}")),
            (Passing::Value, true) => None,
            (_, false) if own.ty == "String" => Some(format!("{name}.clone()")),
            (Passing::Reference, false) => Some(format!("*{name}")),
            (_, false) => Some(name.clone()),
        }
    }
}

/// A constant that all hosts read alike.
fn literal(actual: &str, ty: &str) -> Option<String> {
    let is_quoted = |text: &str| {
        text.len() >= 2
            && text.starts_with('"')
            && text[1..].find(['"', '\\']) == Some(text.len() - 2)
            && text.ends_with('"')
    };
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match ty {
        "bool" => ["true", "false"].into_iter().find(|word| word.eq_ignore_ascii_case(actual)).map(str::to_owned),
        "String" => is_quoted(actual).then(|| format!("{actual}.to_owned()")),
        "char" => matches!(actual.as_bytes(), [b'\'', c, b'\''] if !b"\\'".contains(c) && !c.is_ascii_control())
            .then(|| actual.into()),
        "f32" | "f64" => {
            let number = if ty == "f32" { actual.trim_end_matches(['f', 'F']) } else { actual };
            let (whole, fraction) = number.split_once('.').or((number == "0").then_some(("0", "0")))?;
            (is_digits(whole.trim_start_matches('-')) && is_digits(fraction)).then(|| format!("{whole}.{fraction}"))
        }
        _ => {
            // With a leading zero, C takes a number for octal.
            let decimal = || actual.parse::<i64>().ok().filter(|number| number.to_string() == actual);
            let hexadecimal = |digits: &str| u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'));
            let value = actual.strip_prefix("0x").map_or_else(decimal, |digits| hexadecimal(digits).map(i64::from))?;
            let (is_signed, bits) = (ty.starts_with('i'), ty[1..].parse::<u32>().ok()?);
            let limit = 1_i128 << (bits - u32::from(is_signed));
            (if is_signed { -limit } else { 0 }..limit).contains(&value.into()).then(|| actual.into())
        }
    }
}
