//! Takes a plan and gives it flattened into code for a machine that calls, returns and matches.
//! `cocor run` runs it, and a generated parser tries repairs on it and predicts with it.

use std::collections::HashMap;

use cocor_runtime::abi::Level;

use super::{Choose, Decision, Guard, LoopHeader, Place, Plan, Rank, SetId, Shaping, Step, Takes};
use crate::generator::grammar::{NonterminalId, TerminalId};

/// Each goal starts at twice its index.
pub struct Code {
    pub instructions: Vec<Instruction>,
    /// The address of each production, in ascending order.
    pub entries: Vec<usize>,
    /// The address after each step that calls or consumes, by where that is in the plan's memory.
    after: HashMap<usize, usize>,
    /// The address of the fork of each lookahead.
    pub lookaheads: Vec<usize>,
    /// For the address of a step that consumes an opening bracket, that after its closer.
    pub closers: HashMap<usize, usize>,
    /// What each kind adds to the depth of brackets.
    depths: Vec<i8>,
    /// Whether it has the steps that name nodes, children and places.
    has_names: bool,
    /// Whether it also has those that hide a token.
    has_places: bool,
}

#[derive(Clone, Copy)]
#[allow(dead_code, reason = "recovery needs only some operands, and the machine all")]
pub enum Instruction {
    Call(NonterminalId),
    /// Calls for the last operand of the current operator.
    CallOperand(NonterminalId),
    /// The call after it takes the operators from this level on.
    Bound(Level),
    Return,
    /// If the lookahead has this level, that becomes the current one.
    Level(Rank),
    /// Jumps if the current level is looser than this call of the production takes.
    Climb(usize),
    /// Ends a loop in which a `LOOKAHEAD` may have turned an operator down.
    Decline,
    /// Makes all that the production has parsed the left operand of the lookahead.
    Apply,
    Match(TerminalId),
    MatchAny(SetId),
    MatchWeak {
        terminal: TerminalId,
        stops: SetId,
    },
    Choose(Choose),
    /// These tokens can come here, but a conflict gives them to an alternative that is empty.
    Lose(SetId),
    /// Makes the lookahead one of these tokens, by a repair or as a token that it hides.
    Check(SetId),
    Require {
        tokens: SetId,
        pins: Option<SetId>,
    },
    Forbid(usize),
    /// Consumes the token that a `Test` has found.
    Take,
    /// Jumps if the lookahead is in the set, and the contest is won.
    Test {
        tokens: SetId,
        contest: Option<Contest>,
        target: usize,
    },
    /// Notes that these tokens could have come here.
    Pass(SetId),
    /// Reports that one of these tokens had to come here.
    Reject(SetId),
    Jump(usize),
    Sync(SetId),
    Anchor,
    Shape(Shaping),
    Arrive(Place),
    /// Matches the weak separator of a loop, or jumps to `exit`.
    Separator {
        terminal: TerminalId,
        inside: SetId,
        after: SetId,
        stops: SetId,
        exit: usize,
    },
    /// Opens a round of a loop that might consume nothing.
    Round,
    /// Closes it, and jumps if it consumed something.
    Again(usize),
    /// Closes it for good.
    Leave,
    /// Checks that the input is at its end, and stops.
    End,
}

#[derive(Clone, Copy)]
pub enum Contest {
    /// Only recovery and predictions see this code, and are told the outcome or try both.
    Resolver,
    Lookahead(usize),
}

impl Instruction {
    pub fn consumes(self) -> bool {
        use Instruction::{Match, MatchAny, MatchWeak, Separator, Take};
        matches!(self, Take | Match(_) | MatchAny(_) | MatchWeak { .. } | Separator { .. })
    }
}

fn identity(step: &Step) -> usize {
    std::ptr::from_ref(step).addr()
}

impl Code {
    pub fn new(plan: &Plan) -> Code {
        Code::with(plan, false)
    }

    pub fn with(plan: &Plan, has_names: bool) -> Code {
        let instructions = plan.goals.iter().flat_map(|goal| [Instruction::Call(goal.id), Instruction::End]).collect();
        let lookaheads = vec![0; plan.lookaheads.len()];
        let (entries, after, closers, depths) = (Vec::new(), HashMap::new(), HashMap::new(), plan.depths.clone());
        let has_places = has_names && plan.options.has_places;
        let mut code = Code { instructions, entries, after, lookaheads, closers, depths, has_names, has_places };
        for routine in &plan.routines {
            code.entries.push(code.instructions.len());
            code.steps(&routine.steps);
            code.push(Instruction::Return);
        }
        code
    }

    /// The address after a step of the plan that calls or consumes.
    pub fn after(&self, step: &Step) -> Option<usize> {
        self.after.get(&identity(step)).copied()
    }

    /// Whether the production does nothing more from this address on.
    pub fn is_at_end(&self, mut address: usize) -> bool {
        while let Instruction::Jump(target) = self.instructions[address] {
            address = target;
        }
        matches!(self.instructions[address], Instruction::Return)
    }

    /// The index of the production that has this address.
    pub fn owner(&self, address: usize) -> usize {
        self.entries.partition_point(|&entry| entry <= address) - 1
    }

    fn push_step(&mut self, step: &Step, instruction: Instruction) {
        let address = self.push(instruction);
        self.after.insert(identity(step), address + 1);
    }

    fn choices(&mut self, choices: &[Choose]) {
        for &choice in choices {
            self.lookaheads[choice.lookahead] = self.push(Instruction::Choose(choice));
        }
    }

    fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// Aims the jump at `address` at the next instruction to be pushed.
    fn land(&mut self, address: usize) {
        let here = self.instructions.len();
        if let Instruction::Test { target, .. }
        | Instruction::Jump(target)
        | Instruction::Climb(target)
        | Instruction::Separator { exit: target, .. } = &mut self.instructions[address]
        {
            *target = here;
        }
    }

    /// A sequence closes the brackets that it opens. Only its first token can be an `Advance`, which does not tell its kind,
    /// so that is the opener if a closer finds no other.
    fn match_brackets(&mut self, step: &Step, open: &mut Vec<usize>) {
        let depth = match *step {
            Step::Advance(_) => 1,
            Step::Expect(terminal, _) | Step::ExpectWeak { terminal, .. } => {
                self.depths.get(terminal.0).map_or(0, |&own| own)
            }
            _ => 0,
        };
        match depth {
            1.. => open.push(self.instructions.len()),
            0 => {}
            _ => self.closers.extend(open.pop().map(|opener| (opener, self.instructions.len() + 1))),
        }
    }

    fn steps(&mut self, steps: &[Step]) {
        let mut open = Vec::new();
        for step in steps {
            self.match_brackets(step, &mut open);
            match *step {
                Step::Advance(_) => self.push_step(step, Instruction::Take),
                Step::Expect(terminal, _) => self.push_step(step, Instruction::Match(terminal)),
                Step::ExpectAny(tokens, _) => self.push_step(step, Instruction::MatchAny(tokens)),
                Step::ExpectWeak { terminal, stops, .. } => _ = self.push(Instruction::MatchWeak { terminal, stops }),
                Step::Sync(tokens) => _ = self.push(Instruction::Sync(tokens)),
                Step::Require { tokens, pins } => _ = self.push(Instruction::Require { tokens, pins }),
                Step::Forbid(pair) => _ = self.push(Instruction::Forbid(pair)),
                Step::Call { id, takes: Takes::Tighter, .. } => self.push_step(step, Instruction::CallOperand(id)),
                Step::Call { id, takes, .. } => {
                    self.instructions.extend(takes.stated().map(Instruction::Bound));
                    self.push_step(step, Instruction::Call(id));
                }
                Step::Prefix(ref ranks) => self.instructions.extend(ranks.iter().copied().map(Instruction::Level)),
                Step::Operator(_) => _ = self.push(Instruction::Apply),
                Step::Anchor => _ = self.push(Instruction::Anchor),
                Step::Action(_) => {}
                Step::Shape(Shaping::Hide) if !self.has_places => {}
                Step::Shape(shaping) => self.instructions.extend(self.has_names.then_some(Instruction::Shape(shaping))),
                Step::Arrive(place) => self.instructions.extend(self.has_names.then_some(Instruction::Arrive(place))),
                Step::Block(ref steps) => self.steps(steps),
                Step::Branch(ref decision) => {
                    let past = self.decision(decision);
                    self.land(past);
                }
                Step::Loop { ref header, may_stall } => self.repeat(header, may_stall),
            }
        }
    }

    /// The arms go on after the decision. Gives the address of the jump for when none is taken.
    fn decision(&mut self, decision: &Decision) -> usize {
        self.instructions.extend(decision.lost.map(Instruction::Lose));
        self.choices(&decision.choices);
        self.instructions.extend(decision.viable.map(Instruction::Check));
        let first_test = self.instructions.len();
        for arm in &decision.arms {
            let contest = arm.guard.map(|guard| match guard {
                Guard::Lookahead(index) => {
                    self.lookaheads[index] = self.instructions.len();
                    Contest::Lookahead(index)
                }
                Guard::Resolver(_) => Contest::Resolver,
            });
            self.push(Instruction::Test { tokens: arm.tokens, contest, target: 0 });
        }
        self.push(if decision.otherwise.is_some() {
            Instruction::Pass(decision.expected)
        } else {
            Instruction::Reject(decision.expected)
        });
        self.steps(decision.otherwise.as_deref().unwrap_or_default());
        let past = self.push(Instruction::Jump(0));
        let mut ends = Vec::new();
        for (index, arm) in decision.arms.iter().enumerate() {
            if index > 0 {
                ends.push(self.push(Instruction::Jump(0)));
            }
            self.land(first_test + index);
            self.steps(&arm.steps);
        }
        ends.into_iter().for_each(|end| self.land(end));
        past
    }

    fn repeat(&mut self, header: &LoopHeader, may_stall: bool) {
        let start = self.instructions.len();
        if may_stall {
            self.push(Instruction::Round);
        }
        let exit = match *header {
            LoopHeader::While(ref decision) => self.decision(decision),
            LoopHeader::Operators { ref choices, viable, ref ranks, ref decision } => {
                self.choices(choices);
                self.instructions.extend(
                    viable.map(Instruction::Check).into_iter().chain(ranks.iter().copied().map(Instruction::Level)),
                );
                self.push(Instruction::Climb(self.instructions.len() + 1 + decision.arms.len()));
                self.decision(decision)
            }
            LoopHeader::WeakSeparator { separator, inside, after, stops, ref body, .. } => {
                let exit = self.push(Instruction::Separator { terminal: separator, inside, after, stops, exit: 0 });
                self.steps(body);
                exit
            }
        };
        if may_stall {
            self.push(Instruction::Again(start));
            let past = self.push(Instruction::Jump(0));
            self.land(exit);
            self.push(Instruction::Leave);
            self.land(past);
        } else {
            self.push(Instruction::Jump(start));
            self.land(exit);
        }
        if matches!(header, LoopHeader::Operators { decision, .. } if decision.looks_ahead()) {
            self.push(Instruction::Decline);
        }
    }
}
