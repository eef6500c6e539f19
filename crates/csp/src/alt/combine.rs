//! Guards made of other guards.

use std::task::Poll;

use futures::future::Either;

use super::guard::{Commit, Guard};
use super::survey::Survey;

/// The guard of [`Guard::when`].
#[must_use = "a guard does nothing outside an ALT"]
pub struct When<G> {
    pub(super) guard: G,
    pub(super) condition: bool,
}

impl<G: Guard> Guard for When<G> {
    type Output = G::Output;

    fn count(&self) -> usize {
        self.guard.count()
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        if self.condition { self.guard.visit(survey) } else { survey.closed(self.count()) }
    }

    #[inline]
    fn commit(&mut self, position: usize, commit: &mut Commit<'_, '_>) -> Poll<G::Output> {
        self.guard.commit(position, commit)
    }
}

/// The guard of [`Guard::map`].
#[must_use = "a guard does nothing outside an ALT"]
pub struct Map<G, F> {
    pub(super) guard: G,
    pub(super) f: F,
}

impl<G: Guard, U, F: FnMut(G::Output) -> U + Unpin> Guard for Map<G, F> {
    type Output = U;

    fn count(&self) -> usize {
        self.guard.count()
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        self.guard.visit(survey);
    }

    #[inline]
    fn commit(&mut self, position: usize, commit: &mut Commit<'_, '_>) -> Poll<U> {
        self.guard.commit(position, commit).map(&mut self.f)
    }
}

/// The guard of [`Guard::or`].
#[must_use = "a guard does nothing outside an ALT"]
pub struct Or<A, B>(pub(super) A, pub(super) B);

impl<A: Guard, B: Guard> Guard for Or<A, B> {
    type Output = Either<A::Output, B::Output>;

    fn count(&self) -> usize {
        self.0.count() + self.1.count()
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        self.0.visit(survey);
        self.1.visit(survey);
    }

    #[inline]
    fn commit(&mut self, position: usize, commit: &mut Commit<'_, '_>) -> Poll<Self::Output> {
        match position.checked_sub(self.0.count()) {
            None => self.0.commit(position, commit).map(Either::Left),
            Some(position) => self.1.commit(position, commit).map(Either::Right),
        }
    }
}

impl<G: Guard> Guard for Option<G> {
    type Output = G::Output;

    fn count(&self) -> usize {
        self.as_ref().map_or(0, G::count)
    }

    #[inline]
    fn visit(&mut self, survey: &mut Survey<'_>) {
        if let Some(guard) = self {
            guard.visit(survey);
        }
    }

    #[inline]
    fn commit(&mut self, position: usize, commit: &mut Commit<'_, '_>) -> Poll<G::Output> {
        self.as_mut().map_or(Poll::Pending, |guard| guard.commit(position, commit))
    }
}

macro_rules! replicated {
    ($guards:ty $(, const $n:ident)?) => {
        impl<G: Guard $(, const $n: usize)?> Guard for $guards {
            type Output = (usize, G::Output);

            fn count(&self) -> usize {
                self.iter().map(G::count).sum()
            }

            #[inline]
            fn visit(&mut self, survey: &mut Survey<'_>) {
                self.iter_mut().for_each(|guard| guard.visit(survey));
            }

            fn commit(&mut self, mut position: usize, commit: &mut Commit<'_, '_>) -> Poll<Self::Output> {
                for (index, guard) in self.iter_mut().enumerate() {
                    match position.checked_sub(guard.count()) {
                        None => return guard.commit(position, commit).map(|output| (index, output)),
                        Some(later) => position = later,
                    }
                }
                Poll::Pending
            }
        }
    };
}

replicated!([G; N], const N);
replicated!(Vec<G>);
