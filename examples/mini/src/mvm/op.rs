//! The operations, and their arithmetic.

/// In the order of their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Halt,
    Add,
    Sub,
    Mul,
    Div,
    Exp,
    Eq,
    Ne,
    Gt,
    Ge,
    Lt,
    Le,
    Cpy,
    Bne,
    Beq,
    Prts,
    Prti,
}

impl Op {
    /// Each with its mnemonic, and its sign in an expression.
    pub const ALL: [(Op, &str, &str); 17] = [
        (Op::Halt, "HALT", ""),
        (Op::Add, "ADD", "+"),
        (Op::Sub, "SUB", "-"),
        (Op::Mul, "MUL", "*"),
        (Op::Div, "DIV", "/"),
        (Op::Exp, "EXP", "**"),
        (Op::Eq, "EQ", "=="),
        (Op::Ne, "NE", "!="),
        (Op::Gt, "GT", ">"),
        (Op::Ge, "GE", ">="),
        (Op::Lt, "LT", "<"),
        (Op::Le, "LE", "<="),
        (Op::Cpy, "CPY", ""),
        (Op::Bne, "BNE", ""),
        (Op::Beq, "BEQ", ""),
        (Op::Prts, "PRTS", ""),
        (Op::Prti, "PRTI", ""),
    ];

    pub fn from_mnemonic(text: &str) -> Option<Op> {
        Op::ALL.iter().find(|(_, mnemonic, _)| *mnemonic == text).map(|(op, ..)| *op)
    }

    /// What is no sign, as after a syntax error, gives an addition.
    pub fn from_sign(text: &str) -> Op {
        Op::ALL[Op::Add as usize..=Op::Le as usize]
            .iter()
            .find(|(.., sign)| *sign == text)
            .map_or(Op::Add, |(op, ..)| *op)
    }

    pub fn mnemonic(self) -> &'static str {
        Op::ALL[self as usize].1
    }

    pub fn operands(self) -> usize {
        match self {
            Op::Halt => 0,
            Op::Cpy | Op::Bne | Op::Beq | Op::Prts | Op::Prti => 2,
            _ => 3,
        }
    }

    /// In bytes: the code, the modes, and a word for each operand.
    pub fn size(self) -> usize {
        2 + 2 * self.operands()
    }

    /// The value that the operation stores, wrapped to 32 bits. `None` is a division by zero.
    pub fn apply(self, a: i32, b: i32) -> Option<i32> {
        Some(match self {
            Op::Add => a.wrapping_add(b),
            Op::Sub => a.wrapping_sub(b),
            Op::Mul => a.wrapping_mul(b),
            Op::Div => (b != 0).then(|| a.wrapping_div(b))?,
            Op::Exp if b >= 0 || matches!(a, 1 | -1) => a.wrapping_pow(b.unsigned_abs()),
            Op::Exp => (a != 0).then_some(0)?,
            Op::Eq => (a == b).into(),
            Op::Ne => (a != b).into(),
            Op::Gt => (a > b).into(),
            Op::Ge => (a >= b).into(),
            Op::Lt => (a < b).into(),
            Op::Le => (a <= b).into(),
            Op::Cpy => a,
            Op::Halt | Op::Bne | Op::Beq | Op::Prts | Op::Prti => 0,
        })
    }
}
