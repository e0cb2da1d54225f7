//! `--serve`: the model behind a live page, until Ctrl-C.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::process::ExitCode;

use clap::Arg;
use holdup_debug::{Debugger, Reason};
use holdup_kernel::{Sim, SimBuilder};
use holdup_view::{Server, Session};

use crate::runner::flags::{Flags, option};
use crate::runner::output::{Output, bad_usage, complain, fail, give_up, print, report};
use crate::runner::{json, progress, trace};

const DEFAULT_PORT: &str = "4653";

/// The flag. A session visits events many times, so only what can be told afterwards goes with it.
pub(in crate::runner) fn argument() -> Arg {
    let help = "Run live behind a web page, at a PORT or IP:PORT [default: 127.0.0.1:4653]";
    option("serve", "ADDRESS", help)
        .num_args(0..=1)
        .default_missing_value(DEFAULT_PORT)
        .value_parser(address)
        .conflicts_with_all(["debug", "log", "html", "report", "csv"])
        .conflicts_with_all(["fingerprint", "verify", "check-repeatable"])
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let on_loopback = text.parse().map(|port: u16| (Ipv4Addr::LOCALHOST, port).into());
    on_loopback.or(text.parse()).map_err(|_| "write a port, or an address such as 127.0.0.1:8000")
}

pub(in crate::runner) fn run(
    flags: &Flags,
    address: SocketAddr,
    launch: impl Fn(SimBuilder) -> Sim + 'static,
) -> ExitCode {
    let server = match trace::check_destination(flags).and_then(|()| listen(address)) {
        Ok(server) => server,
        Err(problem) => return give_up(&[problem]),
    };
    let output = Output::new(flags);
    let mut session = session(flags, launch);
    let debugger = session.debugger();
    if let Err(error) = super::check_parameters(debugger) {
        return fail(debugger.sim(), error, &output);
    }
    if let Err(problem) = flags.files.check_run(&debugger.sim().parameters()) {
        return bad_usage(problem);
    }
    let quit = progress::catch_ctrl_c();
    let greeting = format!("serving at http://{}/ until Ctrl-C", server.address());
    if flags.json {
        complain(format_args!("{greeting}"));
    } else if print(greeting, ExitCode::SUCCESS) != ExitCode::SUCCESS {
        return ExitCode::FAILURE;
    }
    server.serve(&mut session, quit);

    let debugger = session.debugger();
    if let Err(problem) = flags.files.check_run(&debugger.sim().parameters()) {
        return bad_usage(problem);
    }
    let recorded = trace::retell(flags, session.header(), debugger);
    let outcome = debugger.outcome();
    let mut sim = session.into_sim();
    let code = match sim.finish().and(outcome) {
        Ok(ending) => report(&sim, ending, &output),
        Err(error) => fail(&sim, &error, &output),
    };
    recorded.map_or_else(|problem| give_up(&[problem]), |()| code)
}

pub(in crate::runner) fn session(
    flags: &Flags,
    launch: impl Fn(SimBuilder) -> Sim + 'static,
) -> Session {
    let session = Session::new(flags.header(), launch, describe);
    if flags.realtime.is_some() { session.speed(flags.realtime) } else { session }
}

fn listen(address: SocketAddr) -> Result<Server, String> {
    let server = Server::bind(address).map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            format!("{address} is in use; give --serve another port, or 0 for any that is free")
        }
        _ => format!("cannot listen at {address}: {error}"),
    })?;
    if !address.ip().is_loopback() {
        complain(format_args!("warning: anyone who can reach {address} can steer the model"));
    }
    Ok(server)
}

fn describe(debugger: &Debugger) -> serde_json::Value {
    let so_far = debugger.sim().report();
    match debugger.outcome() {
        Ok(_) => {
            // The debugger has checked who really holds what, and the report so far has not.
            let mut object = json::report(&so_far);
            object["deadlock"] = match &debugger.stop().reason {
                Reason::Deadlock(deadlock) => deadlock.processes().into(),
                _ => serde_json::Value::Null,
            };
            object
        }
        Err(error) => json::failure(Some(&so_far), &error),
    }
}

#[test]
fn an_address_is_on_loopback_unless_it_says_otherwise() {
    let read = |text| address(text).map(|it| it.to_string());
    assert_eq!(read(DEFAULT_PORT).unwrap(), "127.0.0.1:4653");
    assert_eq!(read("0.0.0.0:80").unwrap(), "0.0.0.0:80");
    assert!(read("65536").is_err() && read("other.test:80").is_err());
}
