//! A function that can be left and taken up again, so that it need not be written as stages.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

/// An `async` function that awaits nothing but [`pause`]. Dropping it abandons the function.
pub(crate) struct Coroutine<'a>(Pin<Box<dyn Future<Output = ()> + Send + 'a>>);

impl<'a> Coroutine<'a> {
    pub(crate) fn new(body: impl Future<Output = ()> + Send + 'a) -> Self {
        Self(Box::pin(body))
    }

    /// Runs to the next pause. None if the function returned instead.
    pub(crate) fn resume(mut self) -> Option<Self> {
        let poll = self.0.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        poll.is_pending().then_some(self)
    }
}

pub(crate) async fn pause() {
    let mut polls = [Poll::Pending].into_iter();
    poll_fn(|_| polls.next().unwrap_or(Poll::Ready(()))).await;
}
