//! The layers of an outlier budget below the node's own set, in either of their two forms.

use std::borrow::Cow;

use super::stack::Stack;
use crate::basics::Displacement;
use crate::sets::PoseSet;
use crate::timeline::{NodeId, Timeline};

#[derive(Clone, Debug)]
pub(super) enum Lower {
    /// While each detection has one thing that it can be of, and leaves a convex part of a cell.
    Stacked(Stack),
    /// Rival hypotheses and the pieces of a ring need sets of their own.
    Apart(Vec<PoseSet>),
}

impl Default for Lower {
    fn default() -> Self {
        Self::Stacked(Stack::default())
    }
}

impl Lower {
    /// The layers as sets of their own, which they stay for the rest of the run.
    pub fn apart(&mut self) -> &mut Vec<PoseSet> {
        if let Self::Stacked(stack) = self {
            *self = Self::Apart((0..stack.depth()).map(|index| stack.layer(index)).collect());
        }
        let Self::Apart(layers) = self else { unreachable!("they were just taken apart") };
        layers
    }

    /// How many layers there are below the node's own set.
    pub fn depth(&self) -> usize {
        match self {
            Self::Stacked(stack) => stack.depth(),
            Self::Apart(layers) => layers.len(),
        }
    }

    /// Holds the poses that need at most so many false detections. `None` for the node's own set.
    pub fn layer(&self, index: usize) -> Option<Cow<'_, PoseSet>> {
        (index < self.depth()).then(|| match self {
            Self::Stacked(stack) => Cow::Owned(stack.layer(index)),
            Self::Apart(layers) => Cow::Borrowed(&layers[index]),
        })
    }

    pub fn is_stacked(&self) -> bool {
        matches!(self, Self::Stacked(_))
    }

    /// Moves every layer to a node.
    #[inline]
    pub fn follow(&mut self, timeline: &Timeline, id: NodeId, by: &Displacement) {
        let node = &timeline[id];
        match self {
            Self::Stacked(stack) => {
                stack.follow(by, &node.hull);
                stack.regroup(timeline.resolution(id.explorer), node.compass);
            }
            Self::Apart(layers) => layers.iter_mut().for_each(|layer| {
                let moved = layer.moved(by).intersect(&[node.hull]);
                *layer = moved.map(|moved| timeline.regroup(id, moved)).unwrap_or_default();
            }),
        }
    }

    /// Keeps what is in the node's set.
    pub fn keep_within(&mut self, set: &PoseSet) {
        match self {
            Self::Stacked(stack) => stack.keep_within(set),
            Self::Apart(layers) => layers.iter_mut().for_each(|layer| {
                *layer = layer.intersect(&set.cells).unwrap_or_default();
            }),
        }
    }
}
