//! The hosts file: one `HOST:PORT` to a line, and one line for each process.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Each process keeps three threads and several file descriptors for every other.
const MOST_PROCESSES: usize = 1024;
const MOST_BYTES: u64 = 1 << 20;

/// The address of each process, in order. No two are the same.
#[derive(Debug)]
pub(crate) struct Hosts(pub(super) Vec<String>);

impl Hosts {
    pub fn read(path: &Path) -> Result<Hosts, String> {
        let mut bytes = Vec::new();
        holdup_support::inputs::note_input(path)
            .and_then(|()| File::open(path))
            .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        Hosts::parse(&bytes).map_err(|problem| format!("{}: {problem}", path.display()))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    fn parse(bytes: &[u8]) -> Result<Hosts, String> {
        if bytes.len() as u64 > MOST_BYTES {
            return Err("a hosts file may be 1 MiB at most".into());
        }
        let text = str::from_utf8(bytes).ok().filter(|it| !it.contains('\0'));
        let text = text.ok_or("this is not UTF-8 text; save it as that")?;
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let mut addresses: Vec<String> = Vec::new();
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            let address = line.split('#').next().unwrap_or_default().trim();
            if address.is_empty() {
                continue;
            }
            if !is_address(address) {
                return Err(format!(
                    "line {number} has `{address:.80}`; write one HOST:PORT, such as node1:2101"
                ));
            }
            if let Some(process) = addresses.iter().position(|it| it == address) {
                return Err(format!(
                    "line {number} gives {address}, which process {process} has; use another port"
                ));
            }
            if addresses.len() == MOST_PROCESSES {
                return Err(format!("a cluster may have {MOST_PROCESSES} processes at most"));
            }
            addresses.push(address.into());
        }
        if addresses.is_empty() {
            return Err("it names no process; write one HOST:PORT to a line".into());
        }
        Ok(Hosts(addresses))
    }
}

fn is_address(text: &str) -> bool {
    let Some((host, port)) = text.rsplit_once(':') else { return false };
    let is_host = !host.is_empty() && !host.contains(char::is_whitespace);
    is_host && port.parse::<std::num::NonZeroU16>().is_ok()
}
