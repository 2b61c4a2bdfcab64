//! Real expressions and inequalities, evaluated over boxes.

use std::collections::BTreeSet;

use enclosure::Interval;
use enclosure::tree::Span;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expression {
    Constant(Interval),
    Variable(usize),
    Unary(Unary, Box<Self>),
    Binary(Binary, Box<[Self; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    /// To a whole power, which a negative number has too.
    Power(i32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Of a positive base.
    Power,
    Min,
    Max,
}

/// How an expression compares with zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sign {
    Positive,
    NotNegative,
    Zero,
}

/// A constraint. A point where the expression has no value does not satisfy it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Inequality {
    pub expression: Expression,
    pub sign: Sign,
}

impl Expression {
    pub fn unary(operator: Unary, operand: Self) -> Self {
        Self::Unary(operator, Box::new(operand))
    }

    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// Holds every value over the box. Clears `total` unless there is one at every point.
    pub fn evaluate(&self, value_of: &impl Fn(usize) -> Interval, total: &mut bool) -> Interval {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(variable) => value_of(*variable),
            Self::Unary(operator, operand) => {
                operator.apply(operand.evaluate(value_of, total), total)
            }
            Self::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(|side| side.evaluate(value_of, total));
                operator.apply(left, right, total)
            }
        }
    }

    pub fn variables(&self) -> BTreeSet<usize> {
        match self {
            Self::Constant(_) => BTreeSet::new(),
            Self::Variable(variable) => [*variable].into(),
            Self::Unary(_, operand) => operand.variables(),
            Self::Binary(_, operands) => operands.iter().flat_map(Self::variables).collect(),
        }
    }
}

impl Unary {
    fn apply(self, x: Interval, total: &mut bool) -> Interval {
        *total &= match self {
            Self::Sqrt => x.lo() >= 0.0,
            Self::Ln => x.lo() > 0.0,
            Self::Power(n) => n >= 0 || !x.contains(0.0),
            _ => true,
        };
        match self {
            Self::Negate => -x,
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Power(n) if n < 0 => x.powi(n.unsigned_abs()).recip(),
            Self::Power(n) => x.powi(n.unsigned_abs()),
        }
    }
}

impl Binary {
    fn apply(self, a: Interval, b: Interval, total: &mut bool) -> Interval {
        *total &= match self {
            Self::Divide => !b.contains(0.0),
            Self::Power => a.lo() > 0.0,
            _ => true,
        };
        match self {
            _ if a.is_empty() || b.is_empty() => Interval::EMPTY,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            // Zero to a positive power is zero, though it has no logarithm.
            Self::Power if a.contains(0.0) => (a.ln() * b).exp().hull(Interval::ZERO),
            Self::Power => (a.ln() * b).exp(),
            Self::Min => Interval::new(a.lo().min(b.lo()), a.hi().min(b.hi())),
            Self::Max => Interval::new(a.lo().max(b.lo()), a.hi().max(b.hi())),
        }
    }
}

impl Inequality {
    /// White if every point of the box satisfies it, and black if none does.
    pub fn test(&self, value_of: &impl Fn(usize) -> Interval) -> Span {
        let mut total = true;
        let value = self.expression.evaluate(value_of, &mut total);
        let (some, all) = match self.sign {
            Sign::Positive => (value.hi() > 0.0, value.lo() > 0.0),
            Sign::NotNegative => (value.hi() >= 0.0, value.lo() >= 0.0),
            Sign::Zero => (value.contains(0.0), value == Interval::ZERO),
        };
        match (some, all && total) {
            (false, _) => Span::BLACK,
            (true, true) => Span::WHITE,
            (true, false) => Span::MIXED,
        }
    }
}
