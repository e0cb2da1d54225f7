//! AODV's own rules, with the values of RFC 3561.

use holdup_wireless::routing::{Aodv, AodvSettings};

use super::scenario::{Kind, Scenario};

fn aodv(change: impl FnOnce(&mut AodvSettings)) -> impl Fn() -> Aodv {
    let mut settings = AodvSettings::default();
    change(&mut settings);
    move || Aodv::new(settings)
}

#[test]
fn rings_widen_by_two_up_to_seven_and_then_floods_back_off() {
    let lonely = || Scenario::chain(2).routing(Aodv::default).switch_off(1, 0.0).send(0, 1, [1]);
    // A ring waits 2 × 40 ms × (TTL + 2), and floods wait 2.8 s, 5.6 s and 11.2 s.
    let outcome = lonely().run_until(23);
    let rings = [(1.0, 1), (1.24, 3), (1.64, 5), (2.2, 7)];
    outcome.assert_requests(&[&rings[..], &[(2.92, 35), (5.72, 35), (11.32, 35)]].concat());
    assert_eq!(outcome.count("drops.no_route"), 1);
    assert_eq!(lonely().run_until(22).count("in_flight"), 1);
}

#[test]
fn a_search_goes_no_further_than_the_ring_that_finds_the_destination() {
    let outcome = Scenario::chain(8).routing(Aodv::default).send(0, 3, [1]).run_until(30);
    assert_eq!(outcome.senders(0.0, Kind::Request), [0, 0, 1, 2]);
    assert_eq!(outcome.senders(0.0, Kind::Reply), [3, 2, 1]);
    assert_eq!(outcome.count("routing.packets"), 7);
    // The hop count rises on the way, and the destination offers its route for 6,000 ms.
    let replies = outcome.since(0.0, Kind::Reply);
    assert_eq!(replies.iter().map(|reply| reply.bytes[11]).collect::<Vec<_>>(), [0, 1, 2]);
    assert_eq!(replies[0].bytes[24..], 6000_u32.to_be_bytes());
}

#[test]
fn a_route_lasts_while_it_is_used_and_a_lapsed_one_sets_the_first_ring() {
    let chain = Scenario::chain(4).routing(Aodv::default);
    let outcome = chain.send(0, 3, [1.0, 3.5, 6.0, 8.5, 11.0, 14.5]).run_until(20);
    outcome.assert_requests(&[(1.0, 1), (1.24, 3), (14.5, 3 + 2)]);
    assert_eq!(outcome.count("delivered"), 6);
}

/// Node 1 has a route to 4 when 0 asks.
fn second_asker(router: impl Fn() -> Aodv + 'static) -> Scenario {
    Scenario::chain(5).routing(router).off_until(0, 2.5).send(1, 4, [1, 2]).send(0, 4, [3])
}

#[test]
fn a_node_with_a_fresh_route_answers_and_tells_the_destination_the_way_back() {
    let outcome = second_asker(Aodv::default).send(4, 0, [4]).run_until(10);
    assert_eq!(outcome.senders(3.0, Kind::Request), [0]);
    let mut replies: Vec<_> =
        outcome.since(3.0, Kind::Reply).iter().map(|it| (it.from, it.to.unwrap())).collect();
    replies.sort();
    assert_eq!(replies, [(1, 0), (1, 2), (2, 3), (3, 4)]);
    assert_eq!(outcome.count("delivered"), 4);

    let outcome = second_asker(aodv(|it| it.gratuitous_replies = false)).run_until(10);
    assert_eq!(outcome.senders(3.0, Kind::Reply), [1]);
}

#[test]
fn only_the_destination_answers_a_request_with_the_d_flag() {
    let outcome = second_asker(aodv(|it| it.destination_only = true)).run_until(10);
    assert_eq!(outcome.senders(3.0, Kind::Reply), [4, 3, 2, 1]);
}

#[test]
fn a_fresher_reply_sets_a_routes_expiry_even_to_an_earlier_time() {
    let router = aodv(|it| (it.active_route_timeout, it.destination_only) = (1.0, true));
    let chain = Scenario::chain(5).routing(router).off_until(0, 2.0).off_until(4, 2.0);
    // Node 3's first search gives nodes 2 and 1 routes to it until about 6.7 s. They miss its
    // second, so its reply to node 0 has a sequence number that is new to them.
    let chain = chain.send(3, 1, [1]).switch_off(2, 2.2).send(3, 4, [2.5]).switch_on(2, 2.8);
    let outcome = chain.send(0, 3, [3, 6]).run_until(7);
    // The reply's lifetime is twice the timeout, so the route has lapsed by 6 s.
    let replies = &outcome.since(3.0, Kind::Reply)[..3];
    assert!(replies.iter().map(|it| it.from).eq([3, 2, 1]));
    assert!(replies.iter().all(|it| it.bytes[24..] == 2000_u32.to_be_bytes()), "{replies:?}");
    outcome.assert_requests(&[(3.0, 1), (3.24, 3), (6.0, 3 + 2)]);
}

#[test]
fn an_error_goes_back_to_the_source_with_the_next_sequence_number() {
    let chain = Scenario::chain(5).routing(Aodv::default).switch_off(4, 2.5);
    let outcome = chain.send(0, 4, [1, 3, 4]).run_until(5);
    let known = outcome.since(0.0, Kind::Reply)[0].bytes[19];
    let errors = outcome.since(0.0, Kind::Error);
    let hops: Vec<_> = errors.iter().map(|error| (error.from, error.to)).collect();
    assert_eq!(hops, [(3, Some(2)), (2, Some(1)), (1, Some(0))]);
    for error in errors {
        assert_eq!(error.bytes[8..], [3, 0, 0, 1, 10, 0, 0, 5, 0, 0, 0, known + 1]);
    }
    // So no node can answer the next request with the old route.
    assert_eq!(outcome.since(4.0, Kind::Request)[0].bytes[23], known + 1);
}

#[test]
fn a_node_makes_at_most_ten_requests_a_second() {
    let lonely = Scenario::chain(16).routing(Aodv::default).switch_off(1, 0.0);
    let outcome = (1..16).fold(lonely, |it, to| it.send(0, to, [0])).run_until(3);
    let in_second = |second| outcome.sent.iter().filter(|it| it.time as u32 == second).count();
    assert_eq!([0, 1, 2].map(in_second), [10; 3]);
}

#[test]
fn hellos_find_a_break_that_no_data_has_met_and_stop_with_the_data() {
    let chain = Scenario::chain(4).routing(aodv(|it| it.hello_interval = Some(1.0)));
    let outcome = chain.switch_off(3, 4.1).send(0, 3, 1..=4).run_until(30);
    // Node 3 last says hello at about 3.3 s. The route itself would last until 7.3 s.
    let errors = outcome.since(0.0, Kind::Error);
    assert_eq!(errors[0].from, 2);
    assert!((5.2..6.4).contains(&errors[0].time), "{errors:?}");
    assert!(outcome.sent.iter().all(|sent| sent.time < 10.0));
}

#[test]
fn a_route_timeout_of_at_most_two_hello_intervals_draws_a_warning() {
    let warning = |interval| {
        let mut settings = AodvSettings::default();
        settings.hello_interval = interval;
        assert_eq!(settings.check(), Ok(()));
        settings.warning()
    };
    assert_eq!([None, Some(1.499)].map(warning), [None, None]);
    let rule = "active_route_timeout (3 s) must be more than twice hello_interval (1.5 s)";
    assert!(warning(Some(1.5)).unwrap().starts_with(rule));
}

#[test]
fn a_setting_out_of_range_is_named() {
    let mut settings = AodvSettings::default();
    settings.ttl_increment = 0;
    assert_eq!(
        settings.check().unwrap_err().to_string(),
        "ttl_increment must be from 1 to 255, not 0"
    );
}
