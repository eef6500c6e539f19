//! A CSP kernel as a processor.

use std::time::Duration;

use bytes::Bytes;
use fast4_csp::{
    Channel, Config, Event, Inlet, Kernel, Outlet, Port, Receiver, Sender, Snapshot, Time,
};

use crate::{Codec, Fault, Frame, Link, Processor, Request, Signal};

/// The placement address after those of the links.
const ALARM_PORT: Port = Port(8);

/// A channel on a link's output, whatever its type.
trait Output {
    fn begun(&mut self) -> Option<Frame>;
    fn complete(&mut self, kernel: &mut Kernel<'_>);
}

/// A channel on a link's input, whatever its type.
trait Input {
    /// The length to ask for, if a process has just begun an input.
    fn begun(&mut self) -> Option<usize>;
    fn announce(&mut self, kernel: &mut Kernel<'_>);
    /// The length to ask for next, if the message is not yet whole.
    fn receive(&mut self, kernel: &mut Kernel<'_>, bytes: Bytes) -> Result<Option<usize>, Fault>;
}

impl<C: Codec> Output for (Outlet<C::Message>, C) {
    fn begun(&mut self) -> Option<Frame> {
        self.0.accept(|message| self.1.encode(message))
    }

    fn complete(&mut self, kernel: &mut Kernel<'_>) {
        self.0.complete(kernel);
    }
}

impl<C: Codec> Input for (Inlet<C::Message>, C) {
    fn begun(&mut self) -> Option<usize> {
        self.0.accept().then(|| self.1.wanted())
    }

    fn announce(&mut self, kernel: &mut Kernel<'_>) {
        self.0.announce(kernel);
    }

    fn receive(&mut self, kernel: &mut Kernel<'_>, bytes: Bytes) -> Result<Option<usize>, Fault> {
        match self.1.decode(bytes) {
            Ok(Some(message)) => self.0.deliver(kernel, message),
            Ok(None) => return Ok(Some(self.1.wanted())),
            Err(error) => return Err(error.on(self.0.name()).into()),
        }
        Ok(None)
    }
}

pub(crate) struct CspProcessor {
    pub(crate) kernel: Kernel<'static>,
    outputs: Vec<(Link, Box<dyn Output>)>,
    inputs: Vec<(Link, Box<dyn Input>)>,
    alarms: Vec<Outlet<String>>,
    finished_at: Time,
}

impl CspProcessor {
    pub(crate) fn new(config: Config) -> Self {
        let kernel = Kernel::new(config);
        Self {
            kernel,
            outputs: Vec::new(),
            inputs: Vec::new(),
            alarms: Vec::new(),
            finished_at: Time::ZERO,
        }
    }

    /// A channel on which a process can end the run with a fault. It is a port, so that the
    /// kernel stops at once.
    pub(crate) fn alarm(&mut self, name: &'static str) -> Sender<String> {
        let (sender, outlet) = self.kernel.outlet(ALARM_PORT, Channel::new(name));
        self.alarms.push(outlet);
        sender
    }

    pub(crate) fn output<C: Codec>(
        &mut self,
        link: Link,
        channel: Channel<C::Message>,
        codec: C,
    ) -> Sender<C::Message> {
        let (sender, outlet) = self.kernel.outlet(link.output_port(), channel);
        self.outputs.push((link, Box::new((outlet, codec))));
        sender
    }

    pub(crate) fn input<C: Codec>(
        &mut self,
        link: Link,
        channel: Channel<C::Message>,
        codec: C,
    ) -> Receiver<C::Message> {
        let (inlet, receiver) = self.kernel.inlet(link.input_port(), channel);
        self.inputs.push((link, Box::new((inlet, codec))));
        receiver
    }
}

fn on<T: ?Sized>(link: Link, channels: &mut [(Link, Box<T>)]) -> Option<&mut T> {
    channels.iter_mut().find(|(placed, _)| *placed == link).map(|(_, channel)| &mut **channel)
}

impl Processor for CspProcessor {
    fn next_activity(&self) -> Option<Time> {
        self.kernel.next_activity()
    }

    fn advance(&mut self, limit: Time, requests: &mut Vec<Request>) -> Result<(), Fault> {
        let was_finished = self.kernel.is_finished();
        self.kernel.advance(limit)?;
        if let Some(reason) = self.alarms.iter().find_map(|alarm| alarm.accept(String::clone)) {
            return Err(reason.into());
        }
        let at = self.kernel.now();
        if !was_finished {
            self.finished_at = at;
        }
        for &mut (link, ref mut output) in &mut self.outputs {
            if let Some(frame) = output.begun() {
                requests.push(Request::Output { at, link, frame });
            }
        }
        for &mut (link, ref mut input) in &mut self.inputs {
            if let Some(length) = input.begun() {
                requests.push(Request::Input { at, link, length });
            }
        }
        Ok(())
    }

    fn signal(
        &mut self,
        at: Time,
        link: Link,
        signal: Signal,
        requests: &mut Vec<Request>,
    ) -> Result<(), Fault> {
        // This only brings the clock up, through idle time or declared work.
        self.kernel.advance(at)?;
        match (signal, on(link, &mut self.outputs), on(link, &mut self.inputs)) {
            (Signal::Sent, Some(output), _) => output.complete(&mut self.kernel),
            (Signal::Offered, _, Some(input)) => input.announce(&mut self.kernel),
            (Signal::Received(bytes), _, Some(input)) => {
                if let Some(length) = input.receive(&mut self.kernel, bytes)? {
                    requests.push(Request::Input { at, link, length });
                }
            }
            // No channel is placed there, so the sender waits for ever.
            _ => {}
        }
        Ok(())
    }

    fn finished_at(&self) -> Option<Time> {
        self.kernel.is_finished().then_some(self.finished_at)
    }

    fn last_active(&self) -> Time {
        self.kernel.last_active()
    }

    fn busy(&self) -> Duration {
        self.kernel.busy()
    }

    fn snapshot(&self) -> Snapshot {
        self.kernel.snapshot()
    }

    fn post_mortem(&mut self) -> Snapshot {
        self.kernel.post_mortem()
    }

    fn drain_events(&mut self, events: &mut Vec<Event>) {
        events.extend(self.kernel.drain_events());
    }
}
