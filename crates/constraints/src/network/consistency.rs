//! Strong k-consistency: any consistent values of fewer than k variables extend to one more.
//!
//! One rule gives every degree. For a set S and a variable v outside it,
//! `R(S) ← R(S) ∩ projection on S of ⋂ { R(T) : T ⊆ S ∪ {v} }`.
//! With S = {i, j} that is `Rij ← Rij ∩ (Rik ∘ Rkj)`, and queueing only the revisions whose
//! operands changed makes it Mackworth's PC-2. Colours only darken, so it ends.

use std::collections::BTreeSet;

use enclosure::tree::{Operand, Span, Tree};

use super::{Network, Scope, Work};

/// The size of S, S and v. Small sets come first: they are cheap, and thin out the large ones.
type Revision = (usize, Scope, usize);

impl Network {
    /// Path consistency by PC-2, for a binary network. False if the work ran out first.
    pub fn make_path_consistent(&mut self, work: &mut Work) -> bool {
        self.make_consistent(3, work)
    }

    /// Strong `degree`-consistency, on the inner and the outer sets at once. It records relations
    /// on up to `degree - 1` variables. False if the work ran out first.
    pub fn make_consistent(&mut self, degree: usize, work: &mut Work) -> bool {
        let changed: Vec<Scope> = self.relations.keys().cloned().collect();
        self.propagate(&changed, degree, work)
    }

    pub(super) fn propagate(&mut self, changed: &[Scope], degree: usize, work: &mut Work) -> bool {
        let mut queue = BTreeSet::new();
        for scope in changed {
            self.enqueue(scope, degree, &mut queue, work);
        }
        let mut empty = self.is_empty();
        while !empty && !work.is_spent() {
            let Some((_, scope, through)) = queue.pop_first() else { return true };
            if self.revise(&scope, through, work) {
                empty = self.relations[&scope].is_empty();
                self.enqueue(&scope, degree, &mut queue, work);
            }
        }
        empty
    }

    /// Queues each revision that has the relation on `changed` among its operands.
    fn enqueue(
        &self,
        changed: &[usize],
        degree: usize,
        queue: &mut BTreeSet<Revision>,
        work: &mut Work,
    ) {
        let others: Scope = (0..self.domains.len()).filter(|v| !changed.contains(v)).collect();
        // A relation larger than the degree is still projected.
        let most = degree.saturating_sub(changed.len());
        for_each_subset(&others, most, &mut Vec::new(), &mut |extra| {
            let mut joint = [changed, extra].concat();
            joint.sort_unstable();
            for &through in joint.iter().filter(|_| joint.len() > 1) {
                let scope: Scope = joint.iter().copied().filter(|&v| v != through).collect();
                if scope != changed {
                    queue.insert((scope.len(), scope, through));
                }
            }
            work.spend(QUEUEING_COST);
            !work.is_spent()
        });
    }

    /// Applies the rule once. True if the relation changed.
    fn revise(&mut self, scope: &[usize], through: usize, work: &mut Work) -> bool {
        let mut joint = [scope, &[through]].concat();
        joint.sort_unstable();
        let mut inside: Vec<(&Scope, &Tree)> = Vec::new();
        for_each_subset(&joint, joint.len(), &mut Vec::new(), &mut |subset| {
            inside.extend(
                self.relations.get_key_value(subset).filter(|(_, tree)| tree.span() != Span::WHITE),
            );
            true
        });
        work.spend(QUEUEING_COST);
        // Unless all of S bears on v, the revision of a smaller set says as much.
        let bears =
            |v: &usize| inside.iter().any(|(on, _)| on.contains(v) && on.contains(&through));
        if !scope.iter().all(bears) {
            return false;
        }
        let (revised, nodes) = self.join(&inside, scope);
        work.spend(nodes);
        let changed =
            self.relations.get(scope).map_or(revised.span() != Span::WHITE, |old| *old != revised);
        if changed {
            self.relations.insert(scope.to_vec(), revised);
        }
        changed
    }

    /// The values of `scope` that satisfy all `relations`, which may have one variable more.
    pub(super) fn join(&self, relations: &[(&Scope, &Tree)], scope: &[usize]) -> (Tree, u64) {
        let axes_of = |variable: &usize| {
            let place = scope.iter().position(|kept| kept == variable).unwrap_or(scope.len());
            place * self.axes()..(place + 1) * self.axes()
        };
        let axes: Vec<Vec<usize>> =
            relations.iter().map(|(on, _)| on.iter().flat_map(axes_of).collect()).collect();
        let operands: Vec<Operand<'_>> =
            relations.iter().zip(&axes).map(|(&(_, tree), axes)| Operand { tree, axes }).collect();
        Tree::join(&operands, scope.len() * self.axes())
    }
}

/// Handling one entry of the queue takes about as long as visiting this many nodes.
const QUEUEING_COST: u64 = 200;

/// Visits `chosen` extended by up to `most` of `items`, in order, while `visit` returns true.
pub(super) fn for_each_subset(
    items: &[usize],
    most: usize,
    chosen: &mut Scope,
    visit: &mut impl FnMut(&[usize]) -> bool,
) -> bool {
    visit(chosen)
        && (most == 0
            || items.iter().enumerate().all(|(index, &item)| {
                chosen.push(item);
                let going = for_each_subset(&items[index + 1..], most - 1, chosen, visit);
                chosen.pop();
                going
            }))
}
