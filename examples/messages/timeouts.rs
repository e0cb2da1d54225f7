//! A sender repeats each packet until it is acknowledged, over a link that is broken from 7 to 20.
//! The fifth packet is lost at 8, 13 and 18 and gets through at 23, so the run ends at 35, not 20.

use holdup::prelude::*;

const PACKETS: u32 = 10;
const LINK_DELAY: f64 = 1.0;
const BREAKS_AT: f64 = 7.0;
const HEALS_AT: f64 = 20.0;

#[derive(Debug)]
struct Packet(u32);

#[derive(Debug)]
struct Ack(u32);

async fn transmit(sender: Entity, link: Port<Packet>, acks: Inbox<Ack>, patience: f64) {
    for number in 0..PACKETS {
        sender.set_state("sending");
        link.send(Packet(number));
        // A late answer to an earlier packet must not pass for this one's.
        while timeout(patience, acks.select(|ack| ack.0 == number)).await.is_err() {
            trace!("no answer to packet {number}");
            sender.set_state("repeating");
            link.send(Packet(number));
        }
    }
}

async fn acknowledge(receiver: Entity, packets: Inbox<Packet>, back: Port<Ack>) {
    loop {
        let Packet(number) = packets.recv().await;
        receiver.show("delivered", number + 1);
        back.send(Ack(number));
    }
}

async fn outage(link: Port<Packet>) {
    hold_until(BREAKS_AT).await;
    link.set_up(false);
    hold_until(HEALS_AT).await;
    link.set_up(true);
}

fn model() {
    let (sender, receiver) = (Entity::new("sender").at(0, 0), Entity::new("receiver").at(200, 0));
    let (acks, packets) = (sender.inbox("acks"), receiver.inbox("packets"));
    let link = sender.port("link", &packets).delay(LINK_DELAY);
    let back = receiver.port("back", &acks).delay(LINK_DELAY);
    sender.spawn(transmit(sender, link.clone(), acks, param("patience", 5.0)));
    receiver.spawn(acknowledge(receiver, packets, back));
    spawn(outage(link));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}
