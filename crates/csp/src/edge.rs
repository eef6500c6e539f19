//! Streams and sinks as channel ends.

use std::fmt::Debug;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures::{Sink, Stream};

use crate::{Channel, Error, Inlet, Kernel, Outlet, Port, Receiver, Sender};

/// Streams and sinks are not links, so no report needs to tell their ports apart.
const PORT: Port = Port(u8::MAX);

pub(crate) trait Edge {
    /// Moves what can be moved. It is pending while a process waits for the outside.
    fn serve(&mut self, kernel: &mut Kernel<'_>, cx: &mut Context<'_>) -> Poll<Result<(), Error>>;

    fn close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }
}

impl<'a> Kernel<'a> {
    /// A channel that yields each item of `stream`, then `None` once.
    ///
    /// So that an ALT can see whether it is ready, the stream is read one item ahead.
    pub fn input<S>(&mut self, name: &str, stream: S) -> Receiver<Option<S::Item>>
    where
        S: Stream<Item: Debug + 'static> + 'a,
    {
        let (inlet, receiver) = self.inlet(PORT, Channel::new(name.to_owned()));
        self.edges.push(Box::new(Source { stream: Some(Box::pin(stream)), next: None, inlet }));
        receiver
    }

    /// A channel into `sink`. An output ends once the sink has flushed its message, and the sink
    /// is closed when the run finishes.
    pub fn output<T, S>(&mut self, name: &str, sink: S) -> Sender<T>
    where
        T: Debug + 'static,
        S: Sink<T, Error: Into<Box<dyn std::error::Error + Send + Sync>>> + 'a,
    {
        let (sender, outlet) = self.outlet(PORT, Channel::new(name.to_owned()));
        self.edges.push(Box::new(Drain { sink: Box::pin(sink), outlet }));
        sender
    }
}

struct Source<S: Stream<Item: 'static>> {
    /// Until it ends.
    stream: Option<Pin<Box<S>>>,
    next: Option<Option<S::Item>>,
    inlet: Inlet<Option<S::Item>>,
}

impl<S: Stream<Item: 'static>> Edge for Source<S> {
    fn serve(&mut self, kernel: &mut Kernel<'_>, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        loop {
            if let (None, Some(stream)) = (&self.next, &mut self.stream) {
                let Poll::Ready(item) = stream.as_mut().poll_next(cx) else {
                    return if self.inlet.is_awaited() {
                        Poll::Pending
                    } else {
                        Poll::Ready(Ok(()))
                    };
                };
                if item.is_none() {
                    self.stream = None;
                }
                self.next = Some(item);
                self.inlet.announce(kernel);
            }
            match self.next.take_if(|_| self.inlet.accept()) {
                Some(item) => self.inlet.deliver(kernel, item),
                None => return Poll::Ready(Ok(())),
            }
        }
    }
}

struct Drain<T: 'static, S> {
    sink: Pin<Box<S>>,
    outlet: Outlet<T>,
}

impl<T, S> Drain<T, S>
where
    S: Sink<T, Error: Into<Box<dyn std::error::Error + Send + Sync>>>,
{
    fn flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.outlet.has_message() {
            ready!(self.sink.as_mut().poll_ready(cx)).map_err(|error| self.failure(error))?;
            if let Some(message) = self.outlet.take() {
                self.sink.as_mut().start_send(message).map_err(|error| self.failure(error))?;
            }
        }
        self.sink.as_mut().poll_flush(cx).map_err(|error| self.failure(error))
    }

    fn failure(&self, error: S::Error) -> Error {
        Error::Sink { channel: self.outlet.name().to_owned(), source: error.into() }
    }
}

impl<T, S> Edge for Drain<T, S>
where
    S: Sink<T, Error: Into<Box<dyn std::error::Error + Send + Sync>>>,
{
    fn serve(&mut self, kernel: &mut Kernel<'_>, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.outlet.is_busy() {
            ready!(self.flush(cx))?;
            self.outlet.complete(kernel);
        }
        Poll::Ready(Ok(()))
    }

    fn close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        // The message of a dropped output may still be here.
        if self.outlet.has_message() {
            ready!(self.flush(cx))?;
        }
        self.sink.as_mut().poll_close(cx).map_err(|error| self.failure(error))
    }
}
