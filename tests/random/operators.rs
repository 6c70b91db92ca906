//! Random tables of operators, in Cocol and in Yacc, and inputs for them.

use fastrand::Rng;

pub struct Table {
    pub cocol: String,
    pub yacc: String,
    forms: Vec<String>,
}

impl Table {
    /// The infix operators of all levels may be one alternative, which gets its level from the token.
    pub fn random(random: &mut Rng) -> Table {
        let (mut levels, mut declarations, mut rules) = (String::new(), String::new(), String::new());
        let (mut alternatives, mut infixes, mut forms) = (Vec::new(), Vec::new(), vec!["( e )".to_owned()]);
        let is_shared = random.bool();
        for (level, sign) in "+*^-!<".chars().take(random.usize(2..7)).enumerate() {
            let (word, form) = match random.u8(..8) {
                0 | 1 if level > 0 => ("PREFIX", "@ e"),
                2 => ("POSTFIX", random.choice(["e @", "e @ e ]"]).unwrap()),
                3 => ("NONASSOC", "e @ e"),
                4 | 5 => ("RIGHT", random.choice(["e @ e", "e @ e : e"]).unwrap()),
                _ => ("LEFT", "e @ e"),
            };
            levels += &format!("{word} '{sign}'.\n");
            declarations +=
                &format!("%{} '{sign}'\n", if word.ends_with("FIX") { "left".into() } else { word.to_lowercase() });
            forms.push(form.replace('@', &sign.to_string()));
            let quoted = |word: &str| if word == "e" { word.into() } else { format!("'{word}'") };
            let written = Vec::from_iter(forms[level + 1].split(' ').map(quoted)).join(" ");
            rules += &format!(" | {written} %prec '{sign}'");
            if is_shared && form == "e @ e" { infixes.push(format!("'{sign}'")) } else { alternatives.push(written) }
        }
        alternatives.extend((!infixes.is_empty()).then(|| format!("e ( {} ) e", infixes.join(" | "))));
        let cocol = format!(
            "COMPILER e PRECEDENCE\n{levels}PRODUCTIONS e = 'x' | '(' e ')' | {}. END e.",
            alternatives.join(" | ")
        );
        Table { cocol, yacc: format!("{declarations}%%\ne : 'x' | '(' e ')'{rules} ;\n"), forms }
    }

    /// One in four has a stray token.
    pub fn input(&self, random: &mut Rng) -> String {
        let mut words = vec!["e"];
        for _ in 0..random.usize(..12) {
            let at = random.choice(Vec::from_iter((0..words.len()).filter(|&at| words[at] == "e"))).unwrap();
            words.splice(at..=at, random.choice(&self.forms).unwrap().split(' '));
        }
        if random.u8(..4) == 0 {
            words.insert(random.usize(..words.len()), random.choice(["e", "+", ")"]).unwrap());
        }
        words.join(" ").replace('e', "x")
    }
}
