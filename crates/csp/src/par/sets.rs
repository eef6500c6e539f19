//! What a PAR can be made of: tuples, which need no allocation, and vectors.

use std::pin::Pin;

use super::branch::{AnyBranch, Branch};

/// The branches of a PAR: a tuple of up to twelve futures, or a `Vec` of them. It is sealed.
pub trait Branches {
    /// The branches' results, in the same shape.
    type Output;
    #[doc(hidden)]
    type Set: BranchSet<Output = Self::Output>;
    #[doc(hidden)]
    fn into_set(self) -> Self::Set;
}

pub trait BranchSet {
    type Output;
    fn count(&self) -> usize;
    fn with<R>(
        self: Pin<&mut Self>,
        index: usize,
        f: impl FnOnce(Pin<&mut dyn AnyBranch>) -> R,
    ) -> R;
    /// Once every branch has ended.
    fn take_outputs(self: Pin<&mut Self>) -> Option<Self::Output>;
}

impl<F: IntoFuture> Branches for Vec<F> {
    type Output = Vec<F::Output>;
    type Set = Vec<Pin<Box<Branch<F::IntoFuture>>>>;

    fn into_set(self) -> Self::Set {
        boxed(self)
    }
}

/// Safe Rust cannot pin the elements of a slice, so each has a box.
pub(super) fn boxed<F: IntoFuture>(
    futures: impl IntoIterator<Item = F>,
) -> Vec<Pin<Box<Branch<F::IntoFuture>>>> {
    futures.into_iter().map(|future| Box::pin(Branch::new(future.into_future()))).collect()
}

impl<F: Future> BranchSet for Vec<Pin<Box<Branch<F>>>> {
    type Output = Vec<F::Output>;

    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn with<R>(
        self: Pin<&mut Self>,
        index: usize,
        f: impl FnOnce(Pin<&mut dyn AnyBranch>) -> R,
    ) -> R {
        f(self.get_mut()[index].as_mut())
    }

    fn take_outputs(self: Pin<&mut Self>) -> Option<Self::Output> {
        self.get_mut().iter_mut().map(|branch| branch.as_mut().take_output()).collect()
    }
}

macro_rules! tuples {
    ($($set:ident: $($index:tt $field:ident $F:ident),+;)+) => {$(
        pin_project_lite::pin_project! {
            pub struct $set<$($F: Future),+> { $(#[pin] $field: Branch<$F>),+ }
        }

        impl<$($F: IntoFuture),+> Branches for ($($F,)+) {
            type Output = ($($F::Output,)+);
            type Set = $set<$($F::IntoFuture),+>;

            #[inline]
            fn into_set(self) -> Self::Set {
                $set { $($field: Branch::new(self.$index.into_future())),+ }
            }
        }

        impl<$($F: Future),+> BranchSet for $set<$($F),+> {
            type Output = ($($F::Output,)+);

            fn count(&self) -> usize {
                [$($index),+].len()
            }

            #[inline(always)]
            fn with<R>(
                self: Pin<&mut Self>,
                index: usize,
                f: impl FnOnce(Pin<&mut dyn AnyBranch>) -> R,
            ) -> R {
                let this = self.project();
                match index {
                    $($index => f(this.$field),)+
                    _ => unreachable!("positions come from `count`"),
                }
            }

            #[inline]
            fn take_outputs(self: Pin<&mut Self>) -> Option<Self::Output> {
                let this = self.project();
                Some(($(this.$field.take_output()?,)+))
            }
        }
    )+};
}

tuples! {
    Set1: 0 a A;
    Set2: 0 a A, 1 b B;
    Set3: 0 a A, 1 b B, 2 c C;
    Set4: 0 a A, 1 b B, 2 c C, 3 d D;
    Set5: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E;
    Set6: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F;
    Set7: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G;
    Set8: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G, 7 h H;
    Set9: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G, 7 h H, 8 i I;
    Set10: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G, 7 h H, 8 i I, 9 j J;
    Set11: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G, 7 h H, 8 i I, 9 j J, 10 k K;
    Set12: 0 a A, 1 b B, 2 c C, 3 d D, 4 e E, 5 f F, 6 g G, 7 h H, 8 i I, 9 j J, 10 k K, 11 l L;
}
