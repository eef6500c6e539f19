//! Starting the routing processes: two for each end of a trunk, and two for each routed channel.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

use fast4_csp::Channel;

use super::mailbox::{Inbox, mailbox};
use super::packet::Trunk;
use super::proxy::Proxy;
use super::{Router, link_in, link_out};
use crate::loader::Ends;
use crate::{Codec, LinkEnd, Loader, PlacementError, ProcessorId, Routes};

/// Routers whose trunks are served, and whose proxies are yet to start.
pub(crate) struct Routers {
    routers: BTreeMap<ProcessorId, Rc<Router>>,
    /// The queues of each routed demand's proxies: the sender's, then the receiver's.
    inboxes: BTreeMap<usize, [Inbox; 2]>,
}

fn link_name(end: LinkEnd, direction: &str) -> String {
    format!("router {} {direction}", end.link)
}

fn proxy_name(channel: &str) -> String {
    format!("router {channel}")
}

impl Routers {
    pub(crate) fn start(loader: &mut Loader, routes: &Routes) -> Result<Self, PlacementError> {
        let plan = &routes.0;
        let mut routers = BTreeMap::new();
        let mut queues = Vec::new();
        for ends in plan.trunks().chunk_by(|a, b| a.processor == b.processor) {
            let processor = ends[0].processor;
            let mut links = BTreeMap::new();
            for &end in ends {
                let (mailbox, queue) = mailbox(&link_name(end, "out"));
                links.insert(end.link, mailbox);
                queues.push((end, queue));
            }
            let alarm = Cell::new(Some(loader.csp(processor)?.alarm("router alarm")));
            let router = Router { routes: routes.clone(), links, proxies: BTreeMap::new(), alarm };
            routers.insert(processor, router);
        }

        let mut inboxes = BTreeMap::new();
        for (channel, demand) in plan.routed() {
            let ends = [demand.from, demand.to].map(|processor| {
                let (mailbox, inbox) = mailbox(&proxy_name(&demand.name));
                routers.entry(processor).and_modify(|router| {
                    router.proxies.insert(channel, mailbox);
                });
                inbox
            });
            inboxes.insert(channel, ends);
        }

        let routers = routers.into_iter().map(|(id, router)| (id, Rc::new(router))).collect();
        let this = Self { routers, inboxes };
        for (end, queue) in queues {
            this.serve(loader, end, queue)?;
        }
        Ok(this)
    }

    fn serve(&self, loader: &mut Loader, end: LinkEnd, queue: Inbox) -> Result<(), PlacementError> {
        let (outward, inward) = (link_name(end, "out"), link_name(end, "in"));
        let output = loader.output(end, Trunk::channel(outward.clone()), Trunk::default())?;
        let input = loader.input(end, Trunk::channel(inward.clone()), Trunk::default())?;
        let router = Rc::clone(&self.routers[&end.processor]);
        let kernel = loader.kernel(end.processor)?;
        let processes = [
            kernel.spawn_high_daemon(outward, link_out(queue, output)),
            kernel.spawn_high_daemon(inward, link_in(router, input)),
        ];
        processes.into_iter().for_each(|process| loader.roster.add_link(process));
        Ok(())
    }

    /// Makes the channel of a routed demand, which goes from `from` to `to`.
    pub(crate) fn connect<C: Codec + Clone>(
        &mut self,
        loader: &mut Loader,
        demand: usize,
        [from, to]: [ProcessorId; 2],
        channel: Channel<C::Message>,
        codec: C,
    ) -> Result<Ends<C>, PlacementError> {
        let Some([acknowledgements, messages]) = self.inboxes.remove(&demand) else {
            unreachable!("each routed demand has its queues, and is connected once")
        };
        let proxy = |processor, inbox| Proxy {
            router: Rc::clone(&self.routers[&processor]),
            channel: demand,
            inbox,
            codec: codec.clone(),
        };
        let name = proxy_name(channel.name());
        let ((sender, near), (far, receiver)) = (channel.clone().open(), channel.open());
        let collect = proxy(from, acknowledgements).collect(near);
        let first = loader.kernel(from)?.spawn_high_daemon(name.clone(), collect);
        let second = loader.kernel(to)?.spawn_high_daemon(name, proxy(to, messages).deliver(far));
        loader.roster.add_proxies(first, second);
        Ok((sender, receiver))
    }
}
