//! Serves the built site on loopback.

use std::fs::File;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, ResponseBox, Server};
use xshell::Shell;

/// Builds the site, and serves it on the first free one of `ports` until it is stopped.
pub fn run(shell: &Shell, ports: RangeInclusive<u16>) -> Result<()> {
    let site = crate::site::build(shell)?;
    let server = ports.clone().find_map(|port| Server::http(("127.0.0.1", port)).ok());
    let server = server.ok_or_else(|| anyhow!("port {} is not free; choose another with --port", ports.start()))?;
    println!("cvrate is at http://{}/ (Ctrl+C stops it)", server.server_addr());
    for request in server.incoming_requests() {
        let response = file(&site, request.url());
        // A browser that has gone away is no reason to stop.
        _ = request
            .respond(response.unwrap_or_else(|| Response::from_string("Not found").with_status_code(404).boxed()));
    }
    Ok(())
}

/// The response for `url`, if the site has that file. Only names that the site's one folder lists are served.
fn file(site: &Path, url: &str) -> Option<ResponseBox> {
    let name = url.split('?').next()?.strip_prefix('/')?;
    let name = if name.is_empty() { "index.html" } else { name };
    let path = site.read_dir().ok()?.flatten().find(|entry| entry.file_name() == name)?.path();
    let kind = match path.extension()?.to_str()? {
        "html" => "text/html; charset=utf-8",
        "js" => "text/javascript",
        _ => "application/octet-stream",
    };
    let header = Header::from_bytes("Content-Type", kind).ok()?;
    Some(Response::from_file(File::open(path).ok()?).with_header(header).boxed())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_files_of_the_site_are_served() {
        let shell = Shell::new().unwrap();
        let folder = shell.create_temp_dir().unwrap();
        let site = folder.path().join("site");
        shell.write_file(site.join("index.html"), "page").unwrap();
        shell.write_file(folder.path().join("private.html"), "not the page").unwrap();
        assert!(file(&site, "/?n=1e10").is_some());
        assert!(file(&site, "/../private.html").is_none());
    }
}
