//! Inequalities as people write them: `0 <= (x - y)^2 + sqrt(a.x) < 2.5e-1`.

use enclosure::Interval;

use super::Error;
use super::expression::{Binary, Expression, Inequality, Sign, Unary};

/// These two keep the recursion of parsing and evaluation shallow.
const MOST_CHARACTERS: usize = 2000;
const MOST_NESTING: usize = 64;

const FUNCTIONS: [(&str, Unary); 6] = [
    ("abs", Unary::Abs),
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
];

/// Each spelling, its sign, and whether the right side is the larger. Longer spellings first.
const COMPARISONS: [(&str, Sign, bool); 8] = [
    ("<=", Sign::NotNegative, true),
    ("≤", Sign::NotNegative, true),
    (">=", Sign::NotNegative, false),
    ("≥", Sign::NotNegative, false),
    ("==", Sign::Zero, false),
    ("=", Sign::Zero, false),
    ("<", Sign::Positive, true),
    (">", Sign::Positive, false),
];

/// One inequality per comparison in a chain. `variables` are names with their numbers of axes;
/// all their axes are numbered in a row.
pub(super) fn parse(text: &str, variables: &[(String, usize)]) -> Result<Vec<Inequality>, Error> {
    let mut parser = Parser { text, rest: text.trim_start(), variables, nesting: 0 };
    if text.chars().count() > MOST_CHARACTERS {
        return Err(parser.error(format!("it is longer than {MOST_CHARACTERS} characters")));
    }
    let (mut left, mut chain) = (parser.sum()?, Vec::new());
    while let Some(&(_, sign, flip)) = COMPARISONS.iter().find(|(word, ..)| parser.take(word)) {
        let right = parser.sum()?;
        let (larger, smaller) = if flip { (right.clone(), left) } else { (left, right.clone()) };
        chain.push(Inequality {
            expression: Expression::binary(Binary::Subtract, larger, smaller),
            sign,
        });
        left = right;
    }
    match (parser.rest.is_empty(), chain.is_empty()) {
        (false, _) => Err(parser.error("expected an operator such as `*`, or a comparison")),
        (true, true) => Err(parser.error("expected a comparison: <, <=, =, >= or >")),
        (true, false) => Ok(chain),
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    variables: &'a [(String, usize)],
    nesting: usize,
}

type Parsed = Result<Expression, Error>;

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        self.series(&[("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.series(&[("*", Binary::Multiply), ("/", Binary::Divide)], Self::factor)
    }

    fn series(&mut self, operators: &[(&str, Binary)], term: fn(&mut Self) -> Parsed) -> Parsed {
        let mut result = term(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(word, _)| self.take(word)) {
            result = Expression::binary(operator, result, term(self)?);
        }
        Ok(result)
    }

    /// A sign binds less tightly than a power, and powers group to the right.
    fn factor(&mut self) -> Parsed {
        self.nesting += 1;
        let factor = if self.nesting > MOST_NESTING {
            Err(self.error(format!("it is nested more than {MOST_NESTING} deep")))
        } else if self.take("-") {
            self.factor().map(|operand| match operand {
                Expression::Constant(value) => Expression::Constant(-value),
                operand => Expression::unary(Unary::Negate, operand),
            })
        } else if self.take("+") {
            self.factor()
        } else {
            self.power()
        };
        self.nesting -= 1;
        factor
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.take("^") && !self.take("**") {
            return Ok(base);
        }
        let at = self.rest;
        let exponent = self.factor()?;
        if !exponent.variables().is_empty() {
            return Ok(Expression::binary(Binary::Power, base, exponent));
        }
        let value = exponent.evaluate(&|_| Interval::ENTIRE, &mut true);
        let whole = value.mid().round();
        if value == Interval::point(whole) && whole.abs() <= 1000.0 {
            Ok(Expression::unary(Unary::Power(whole as i32), base))
        } else if value.contains(whole) {
            // Whether a negative base has this power cannot be told.
            self.rest = at;
            Err(self.error("write a whole exponent as one number, of at most 1000"))
        } else {
            Ok(Expression::binary(Binary::Power, base, exponent))
        }
    }

    fn atom(&mut self) -> Parsed {
        if self.take("(") {
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(first) if first.is_alphabetic() || first == '_' => self.name(),
            _ => Err(self.error("expected a number, a variable or `(`")),
        }
    }

    fn number(&mut self) -> Parsed {
        let (at, mut previous) = (self.rest, ' ');
        let word = self.word(|c| {
            let signs_exponent = matches!((previous, c), ('e' | 'E', '+' | '-'));
            previous = c;
            signs_exponent || matches!(c, '0'..='9' | '.' | 'e' | 'E')
        });
        let Some(value) = word.parse::<f64>().ok().filter(|value| value.is_finite()) else {
            self.rest = at;
            return Err(self.error(format!("`{word}` is not a finite number")));
        };
        let (whole, fraction) = word.split_once('.').unwrap_or((word, ""));
        let exact = whole.parse::<u32>().is_ok() && fraction.bytes().all(|digit| digit == b'0');
        let around = Interval::new(value.next_down(), value.next_up());
        Ok(Expression::Constant(if exact { Interval::point(value) } else { around }))
    }

    fn name(&mut self) -> Parsed {
        let at = self.rest;
        let name = self.word(|c| c.is_alphanumeric() || c == '_');
        if self.take("(") {
            return self.call(name, at);
        }
        let Some(index) = self.variables.iter().position(|(known, _)| known == name) else {
            if name == "pi" {
                return Ok(Expression::Constant(Interval::PI));
            }
            self.rest = at;
            return Err(self.error(format!("`{name}` is not one of the variables")));
        };
        let first: usize = self.variables[..index].iter().map(|(_, axes)| axes).sum();
        let axes = self.variables[index].1;
        match self.axis(axes)? {
            Some(axis) if axis < axes => Ok(Expression::Variable(first + axis)),
            _ => {
                self.rest = at;
                let last = axes.saturating_sub(1);
                Err(self.error(format!(
                    "name an axis of `{name}`: `{name}[0]` (or `{name}.x`) to `{name}[{last}]`"
                )))
            }
        }
    }

    fn axis(&mut self, axes: usize) -> Result<Option<usize>, Error> {
        if self.take(".") {
            let word = self.word(char::is_alphanumeric);
            Ok(["x", "y", "z"].iter().position(|&axis| axis == word))
        } else if self.take("[") {
            let axis = self.word(|c| c.is_ascii_digit()).parse().ok();
            self.expect("]").map(|()| axis)
        } else {
            Ok((axes == 1).then_some(0))
        }
    }

    fn call(&mut self, name: &str, at: &'a str) -> Parsed {
        let call =
            if let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) {
                Expression::unary(function, self.sum()?)
            } else if name == "min" || name == "max" {
                let first = self.sum()?;
                self.expect(",")?;
                Expression::binary(
                    if name == "min" { Binary::Min } else { Binary::Max },
                    first,
                    self.sum()?,
                )
            } else {
                self.rest = at;
                let known = FUNCTIONS.map(|(known, _)| known).join(", ");
                return Err(self
                    .error(format!("`{name}` is not a function: there are {known}, min and max")));
            };
        self.expect(")").map(|()| call)
    }

    fn word(&mut self, mut belongs: impl FnMut(char) -> bool) -> &'a str {
        let (word, rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        word
    }

    fn take(&mut self, word: &str) -> bool {
        self.rest.strip_prefix(word).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expect(&mut self, word: &str) -> Result<(), Error> {
        if self.take(word) { Ok(()) } else { Err(self.error(format!("expected `{word}`"))) }
    }

    fn error(&self, cause: impl Into<String>) -> Error {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        Error::Syntax { column, cause: cause.into() }
    }
}
