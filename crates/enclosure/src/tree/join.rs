//! Projection and composition, both cases of one operation: intersect relations that share some
//! axes, then project.
//!
//! The paper builds the intersection in the larger space and projects it afterwards. Here it is
//! never stored: each cell of the result carries the *columns* above it that can still matter,
//! and stops dividing as soon as one of them settles its colour.

use super::{Colour, Grid, Node, Span, Tree};

/// A relation, and which axis of the joint space each of its own axes is.
#[derive(Clone, Copy, Debug)]
pub struct Operand<'a> {
    /// The relation.
    pub tree: &'a Tree,
    /// One per axis of the tree.
    pub axes: &'a [usize],
}

impl Tree {
    /// The shadow on some of its axes, in the order given.
    pub fn project(&self, onto: &[usize]) -> Self {
        let mut hidden = onto.len()..;
        let place = |axis| onto.iter().position(|&kept| kept == axis).or_else(|| hidden.next());
        let axes: Vec<usize> = (0..self.grid.domain().len()).filter_map(place).collect();
        Self::join(&[Operand { tree: self, axes: &axes }], onto.len()).0
    }

    /// The pairs (a, c) for which some b has (a, b) in this relation and (b, c) in `other`.
    /// `shared` is the number of axes of b: the last of this tree and the first of the other.
    pub fn compose(&self, other: &Self, shared: usize) -> Self {
        let (a, c) = (self.grid.domain().len() - shared, other.grid.domain().len() - shared);
        let b = a + c..a + c + shared;
        let left: Vec<usize> = (0..a).chain(b.clone()).collect();
        let right: Vec<usize> = b.chain(a..a + c).collect();
        let operands = [Operand { tree: self, axes: &left }, Operand { tree: other, axes: &right }];
        Self::join(&operands, a + c).0
    }

    /// The points of the first `kept` axes that extend to a point of every operand, and the
    /// number of nodes visited.
    ///
    /// Panics unless the operands have one depth, agree on the domain of each axis that they
    /// share, and together have all the kept axes.
    pub fn join(operands: &[Operand<'_>], kept: usize) -> (Self, u64) {
        let axes =
            operands.iter().flat_map(|operand| operand.axes).max().map_or(0, |last| last + 1);
        let depth = operands[0].tree.grid.depth();
        let mut sides = vec![None; axes];
        for Operand { tree, axes } in operands {
            assert_eq!(tree.grid.depth(), depth, "trees of different depths");
            for (&axis, &side) in axes.iter().zip(tree.grid.domain().iter()) {
                assert_eq!(*sides[axis].get_or_insert(side), side, "axis {axis} has two domains");
            }
        }
        let domain = sides[..kept].iter().map(|side| side.expect("a kept axis has no operand"));
        let child_of = |joint: usize, operand: &Operand<'_>| -> usize {
            operand.axes.iter().enumerate().map(|(own, axis)| (joint >> axis & 1) << own).sum()
        };
        let mut join = Join {
            kept,
            hidden: axes - kept,
            width: operands.len(),
            children: (0..1 << axes)
                .flat_map(|joint| operands.iter().map(move |operand| child_of(joint, operand)))
                .collect(),
            columns: operands.iter().map(|operand| &operand.tree.root).collect(),
            work: 0,
        };
        let root = join.node(0, joint_span(&join.columns), Colour::Black);
        (Self { grid: Grid::new(domain.collect(), depth), root }, join.work)
    }
}

struct Join<'a> {
    kept: usize,
    hidden: usize,
    /// The number of operands.
    width: usize,
    /// For each child of a joint cell, the child of each operand that it lies in.
    children: Vec<usize>,
    /// A stack of joint cells, each as one node per operand.
    columns: Vec<&'a Node>,
    work: u64,
}

impl Join<'_> {
    /// The result under the columns from `start` on. Those already settled gave it `settled`.
    fn node(&mut self, start: usize, span: Span, settled: Colour) -> Node {
        if span.is_uniform() {
            return Node::Leaf(span.lightest);
        }
        let end = self.columns.len();
        let children = (0..1 << self.kept).map(|child| {
            let span = self.divide(start..end, child, settled);
            let node = self.node(end, span, span.darkest);
            self.columns.truncate(end);
            node
        });
        Node::parent(children.collect())
    }

    /// Pushes the parts of `columns` that lie over one child and can still lighten it.
    fn divide(&mut self, columns: std::ops::Range<usize>, child: usize, settled: Colour) -> Span {
        let mut span = Span::only(settled);
        for column in columns.step_by(self.width) {
            for part in 0..1 << self.hidden {
                let (top, row) = (self.columns.len(), (child | part << self.kept) * self.width);
                for operand in 0..self.width {
                    let node = self.columns[column + operand].child(self.children[row + operand]);
                    self.columns.push(node);
                }
                self.work += self.width as u64;
                let own = joint_span(&self.columns[top..]);
                span = span.or(own);
                if own.lightest >= span.darkest {
                    self.columns.truncate(top);
                }
                if span == Span::WHITE {
                    return span;
                }
            }
        }
        span
    }
}

fn joint_span(nodes: &[&Node]) -> Span {
    nodes.iter().fold(Span::WHITE, |span, node| span.and(node.span()))
}
