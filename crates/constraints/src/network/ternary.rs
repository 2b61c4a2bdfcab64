//! The reduction of a constraint on any number of variables to constraints on three.
//!
//! `(x - y)^2 + (z + t) / u > 2` becomes `v = (x - y)^2`, `w = z + t` and `v + w / u > 2`.

use super::expression::{Binary, Expression, Inequality, Sign};

/// A network with the same solutions as the inequalities it was made from.
#[derive(Debug, Default)]
pub(super) struct Ternary {
    /// On three variables at most.
    pub inequalities: Vec<Inequality>,
    /// What each new variable stands for, in terms of two earlier ones.
    pub definitions: Vec<Expression>,
}

impl Ternary {
    /// New variables are numbered from `first_new`.
    pub fn of(inequalities: &[Inequality], first_new: usize) -> Self {
        let mut ternary = Self::default();
        for mut inequality in inequalities.iter().cloned() {
            while inequality.expression.variables().len() > 3 {
                ternary.name_a_pair(&mut inequality.expression, first_new);
            }
            ternary.inequalities.push(inequality);
        }
        for (index, definition) in ternary.definitions.iter().enumerate() {
            let name = Expression::Variable(first_new + index);
            let expression = Expression::binary(Binary::Subtract, name, definition.clone());
            ternary.inequalities.push(Inequality { expression, sign: Sign::Zero });
        }
        ternary
    }

    /// Replaces a largest part on two variables by a new one. There always is such a part: an
    /// expression on more than two variables has an operand on at least two.
    fn name_a_pair(&mut self, expression: &mut Expression, first_new: usize) {
        if expression.variables().len() == 2 {
            let known = self.definitions.iter().position(|known| known == expression);
            let name = Expression::Variable(first_new + known.unwrap_or(self.definitions.len()));
            let definition = std::mem::replace(expression, name);
            self.definitions.extend(known.is_none().then_some(definition));
            return;
        }
        match expression {
            Expression::Unary(_, operand) => self.name_a_pair(operand, first_new),
            Expression::Binary(_, operands) => {
                let side = usize::from(operands[0].variables().len() < 2);
                self.name_a_pair(&mut operands[side], first_new);
            }
            _ => unreachable!("a leaf has fewer than two variables"),
        }
    }
}
