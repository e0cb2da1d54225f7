//! UDP: ports, broadcasts, limits and cancelled waits.

use holdup_wireless::transport::UdpSocket;

use super::*;

fn bind(network: &Network, node: usize, port: u16) -> UdpSocket {
    UdpSocket::bind(&network.node(node), port).unwrap()
}

#[test]
fn a_datagram_can_be_answered_at_its_source() {
    run(wired(3), async |network| {
        let (client, server) = (bind(&network, 0, 0), bind(&network, 2, PORT));
        client.send_to(&text(972), server.local_addr()).unwrap();
        let request = server.recv().await;
        // 1,000 bytes with the headers, so 11 ms a hop.
        assert_eq!(now(), 0.022);
        assert_eq!((request.data(), request.packet().hops()), (&text(972)[..], 2));
        server.send_to(b"", request.source()).unwrap();
        let reply = client.recv().await;
        assert_eq!((reply.data(), reply.source()), (&b""[..], port_of(2)));
    });
}

#[test]
fn a_port_has_one_socket_at_a_time_on_each_node() {
    run(wired(2), async |network| {
        let (first, _elsewhere) = (bind(&network, 0, PORT), bind(&network, 1, PORT));
        let _other_protocol = TcpListener::bind(&network.node(0), PORT).unwrap();
        let error = UdpSocket::bind(&network.node(0), PORT).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::AddrInUse);
        assert_eq!(error.to_string(), "10.0.0.1:7 is in use");
        drop(first);
        bind(&network, 0, PORT);
    });
}

#[test]
fn port_zero_takes_a_dynamic_port_that_is_free() {
    run(wired(2), async |network| {
        let _taken = bind(&network, 0, 49153);
        let sockets = [0, 0].map(|port| bind(&network, 0, port));
        assert_eq!(sockets.map(|it| it.local_addr().port()), [49152, 49154]);
    });
}

#[test]
fn a_node_can_bind_every_dynamic_port_and_reuse_one_that_is_freed() {
    run(wired(2), async |network| {
        let mut sockets: Vec<_> = (0..16384).map(|_| bind(&network, 1, 0)).collect();
        assert!(sockets.iter().map(|it| it.local_addr().port()).eq(49152..=65535));
        let error = UdpSocket::bind(&network.node(1), 0).unwrap_err();
        assert_eq!(error.to_string(), "10.0.0.2 has no free port");
        sockets.remove(10_000);
        let again = bind(&network, 1, 0);
        assert_eq!(again.local_addr().port(), 59152);
        bind(&network, 0, 0).send_to(b"found", again.local_addr()).unwrap();
        assert_eq!(again.recv().await.data(), b"found");
    });
}

#[test]
fn dropping_a_socket_leaves_the_others_their_datagrams() {
    for dropped in 0..3 {
        let report = run(wired(2), async move |network| {
            let mut sockets = Vec::from([1, 2, 3].map(|port| bind(&network, 1, port)));
            let sender = bind(&network, 0, 0);
            let send =
                |port| sender.send_to(&[port], SocketAddrV4::new(address_of(1), port.into()));
            (1..=3).try_for_each(send).unwrap();
            hold(1).await;
            sockets.remove(dropped);
            (1..=3).try_for_each(send).unwrap();
            hold(1).await;
            for socket in sockets {
                let unread = std::iter::from_fn(|| Some(socket.try_recv()?.data()[0].into()));
                assert_eq!(unread.collect::<Vec<u16>>(), [socket.local_addr().port(); 2]);
            }
        });
        assert_eq!(figure(&report, "drops.no_socket"), 1.0);
    }
}

#[test]
fn a_broadcast_reaches_the_neighbours_alone_and_they_share_its_bytes() {
    run(radios(4), async |network| {
        let sockets = [0, 1, 2, 3].map(|node| bind(&network, node, PORT));
        sockets[1].send_to(b"hello", SocketAddrV4::new(Ipv4Addr::BROADCAST, PORT)).unwrap();
        hold(1).await;
        let [Some(left), None, Some(right), None] = sockets.map(|it| it.try_recv()) else {
            panic!("nodes 0 and 2 alone should hear it")
        };
        assert_eq!((left.data(), left.source()), (&b"hello"[..], port_of(1)));
        assert!(std::ptr::eq(left.data(), right.data()));
    });
}

#[test]
fn a_full_socket_keeps_its_oldest_256_datagrams() {
    let report = run(wired(2), async |network| {
        let (sender, receiver) = (bind(&network, 0, 0), bind(&network, 1, PORT));
        (0..300_u16).try_for_each(|it| sender.send_to(&it.to_be_bytes(), port_of(1))).unwrap();
        hold(1).await;
        for number in 0..256_u16 {
            assert_eq!(receiver.try_recv().unwrap().data(), number.to_be_bytes());
        }
        assert!(receiver.try_recv().is_none());
    });
    assert_eq!(figure(&report, "drops.socket_full"), 44.0);
}

#[test]
fn the_largest_datagram_arrives_and_bad_ones_are_refused() {
    let report = run(radios(2), async |network| {
        let (sender, receiver) = (bind(&network, 0, 0), bind(&network, 1, PORT));
        let error = sender.send_to(&text(2269), port_of(1)).unwrap_err();
        assert_eq!(error.to_string(), "a datagram holds at most 2268 bytes, not 2269");
        let error = sender.send_to(b"", SocketAddrV4::new(address_of(1), 0)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        sender.send_to(&text(2268), port_of(1)).unwrap();
        assert_eq!(receiver.recv().await.data(), text(2268));
    });
    assert_eq!(figure(&report, "sent"), 1.0);
}

#[test]
fn a_wait_that_is_dropped_after_its_datagram_came_loses_nothing() {
    run(wired(2), async |network| {
        let (sender, receiver) = (bind(&network, 0, 0), bind(&network, 1, PORT));
        assert!(timeout(1, receiver.recv()).await.is_err());
        let mut wait = Box::pin(receiver.recv());
        assert!(futures::poll!(&mut wait).is_pending());
        sender.send_to(b"kept", port_of(1)).unwrap();
        hold(1).await;
        drop(wait);
        assert_eq!(receiver.recv().await.data(), b"kept");
    });
}

#[test]
fn readers_of_one_socket_take_turns_and_the_last_is_reported_as_blocked() {
    let line = line!() + 5;
    let report = run(wired(2), async |network| {
        let (sender, receiver) = (bind(&network, 0, 0), Rc::new(bind(&network, 1, PORT)));
        let [killed, first, second, _last] = [(); 4].map(|()| {
            let receiver = receiver.clone();
            spawn(async move { receiver.recv().await.data()[0] })
        });
        hold(1).await;
        killed.kill();
        (1..=2).try_for_each(|byte| sender.send_to(&[byte], port_of(1))).unwrap();
        assert_eq!((first.await, second.await), (1, 2));
    });
    let [blocked] = report.blocked() else { panic!("{report}") };
    assert_eq!(blocked.waits, "waits for a datagram at 10.0.0.2:7");
    assert_eq!(blocked.place.as_ref().unwrap().line, line);
}
