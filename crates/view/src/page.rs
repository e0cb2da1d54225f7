//! Puts the page together as one file. A run goes in only as base 64, so nothing that a model says
//! is ever read as HTML.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

const INDEX: &str = include_str!("../web/index.html");
const STYLE: &str = include_str!("../web/style.css");
const LOADER: &str = include_str!("../web/loader.js");
/// Each module's path under `web`, and its source.
const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

const STYLE_TAG: &str = r#"<link rel="stylesheet" href="style.css">"#;
const SCRIPT_TAG: &str = r#"<script type="module" src="app/main.js"></script>"#;

/// Higher levels take several times as long to save a few parts in a hundred.
const COMPRESSION: u8 = 3;

/// A page that replays an [`Encoder`](crate::Encoder)'s only piece, and needs no other file.
pub fn replay_page(piece: &[u8]) -> String {
    let packed = STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(piece, COMPRESSION));
    page(&format!("<script type=\"text/plain\" id=\"holdup-run\">{packed}</script>\n"))
}

/// The page with no run in it, for a server to feed.
pub fn live_page() -> String {
    page("")
}

fn page(run: &str) -> String {
    let modules: Value = MODULES.iter().copied().collect();
    let modules = modules.to_string().replace('<', "\\u003c");
    let (before, after) = INDEX.split_once(SCRIPT_TAG).expect("index.html loads app/main.js");
    let before = before.replacen(STYLE_TAG, &format!("<style>\n{STYLE}</style>"), 1);
    format!(
        "{before}{run}<script type=\"application/json\" id=\"holdup-modules\">{modules}</script>\n\
         <script>\n{LOADER}</script>{after}"
    )
}
