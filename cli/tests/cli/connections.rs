//! The coordinator's port, when it is crowded or is not spoken to in gRPC.

use std::io::{Read, Write};
use std::net::TcpStream;

use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned, crypto};

use crate::cluster::{bearer, get, metric};
use crate::desk::{BINARY, CALM, Desk, LONG, Process, eventually};

fn coordinator(desk: &Desk, ulimit: &str) -> (Process, String) {
    let script = format!("ulimit {ulimit}; exec \"$0\" coordinator --listen 127.0.0.1:0");
    let mut process = Process::start(desk.program("sh").args(["-c", &script, BINARY]));
    let url = process.line();
    (process, url)
}

#[test]
fn idle_connections_past_the_limit_on_files_stop_nothing_and_are_closed() {
    let crowds = ["-Sn 256", "-n 256"].map(|ulimit| {
        let desk = Desk::new();
        let (coordinator, url) = coordinator(&desk, ulimit);
        let connect = |_| TcpStream::connect(url.trim_start_matches("http://")).unwrap();
        let idle = Vec::from_iter((0..400).map(connect));
        let _worker = desk.worker();
        desk.text(&format!("submit {LONG}"));
        assert_eq!(desk.finish(), *CALM);
        assert_eq!(metric(&desk, &url, "store_failures_total"), 0.0);
        (desk, coordinator, idle)
    });
    for mut stream in crowds.iter().flat_map(|(_, _, idle)| idle) {
        stream.set_read_timeout(Some(std::time::Duration::from_secs(120))).unwrap();
        assert_eq!(stream.read(&mut [0]).unwrap(), 0);
    }
}

#[test]
fn workers_past_the_limit_are_told_why_and_the_owner_still_gets_in() {
    let desk = Desk::new();
    // Half of the files are for connections, and half of those for workers.
    let (coordinator, url) = coordinator(&desk, "-n 48");
    let mut workers = Vec::from_iter((0..12).map(|_| desk.worker()));
    eventually(|| (metric(&desk, &url, "workers") == 12.0).then_some(()));
    let late = desk.worker();
    late.until_logged("only 48 open files, which is room for 12 workers");
    coordinator.until_logged("ulimit -Hn");
    assert_eq!(desk.json("status")["workers"].as_array().unwrap().len(), 12);
    workers.pop();
    late.until_logged("connected to the coordinator");
}

#[test]
#[allow(deprecated, reason = "ring is the provider that tonic brings")]
fn tls_serves_a_client_that_offers_only_http_1() {
    let desk = Desk::new();
    let (_coordinator, url) = desk.coordinator("--tls");
    let (access, mut roots) = (desk.read_json("store.db.access"), RootCertStore::empty());
    let pem = access["certificate"].as_str().unwrap().as_bytes();
    roots.add(CertificateDer::from_pem_slice(pem).unwrap()).unwrap();
    let config = ClientConfig::builder_with_provider(crypto::ring::default_provider().into());
    let config = config.with_safe_default_protocol_versions().unwrap();
    let mut config = config.with_root_certificates(roots).with_no_client_auth();
    config.alpn_protocols = vec![b"http/1.1".into()];
    let client = ClientConnection::new(config.into(), "extremal".try_into().unwrap()).unwrap();
    let socket = TcpStream::connect(url.trim_start_matches("https://")).unwrap();
    let (mut stream, mut answer) = (StreamOwned::new(client, socket), String::new());
    let token = access["viewer_token"].as_str().unwrap();
    write!(stream, "GET /?token={token} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
        .unwrap();
    stream.read_to_string(&mut answer).unwrap();
    assert!(answer.starts_with("HTTP/1.1 303") && answer.contains("Secure"), "{answer}");
}

#[test]
fn a_pod_logs_no_token_and_answers_under_its_services_names() {
    let desk = Desk::new();
    let manifest = include_str!("../../../deploy/kubernetes/coordinator.yaml");
    let flags = manifest.lines().filter_map(|line| line.trim().strip_prefix("- --"));
    let flags = flags
        .map(|flag| flag.replace("0.0.0.0:7244", "127.0.0.1:0").replace("$(NAMESPACE)", "lab"));
    let mut pod = desk.start(&String::from_iter(
        ["coordinator".into()].into_iter().chain(flags.map(|it| format!(" --{it}"))),
    ));
    pod.until_logged("listening");
    let url = desk.read_json("store.db.access")["url"].as_str().unwrap().to_owned();
    for name in ["extremal-coordinator", "extremal-coordinator.lab.svc.cluster.local"] {
        let headers = format!("Host: {name}:7244\r\n{}", bearer(&desk, "viewer_token"));
        assert!(get(&url, "/", &headers).starts_with("HTTP/1.1 200"), "{name}");
    }
    pod.signal(rustix::process::Signal::TERM);
    let output = pod.end().1 + &pod.log();
    assert!(output.contains("Dashboard") && !output.contains("token="), "{output}");
}
