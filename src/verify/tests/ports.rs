//! Matching the RTL's ports with the spec's.

use mlca_base::error::ErrorKind::{BadInput, CheckFailed};
use mlca_base::error::Result;
use mlca_generator::design::Reset;
use mlca_netlist::PortOptions;
use mlca_tools::verilator::ModelPort;

use super::design;
use crate::verify::ports::{Connections, with_roles};

fn options(roles: &str, ties: &str) -> PortOptions {
    PortOptions {
        roles: roles.split_whitespace().map(|it| it.parse().unwrap()).collect(),
        ties: ties.split_whitespace().map(|it| it.parse().unwrap()).collect(),
    }
}

/// `>state:4` is an output of four bits.
fn connect(ports: &str, roles: &str, ties: &str) -> Result<Connections> {
    let port = |text: &str| {
        let (name, width) = text.split_once(':').unwrap_or((text, "1"));
        let name = name.trim_start_matches('>');
        ModelPort {
            name: name.to_owned(),
            member: format!("cpp_{name}"),
            is_output: text.starts_with('>'),
            width: width.parse().unwrap(),
        }
    };
    let found = Vec::from_iter(ports.split_whitespace().map(port));
    Connections::new(&design("width = 4"), &found, &options(roles, ties))
}

#[test]
fn roles_find_their_ports_and_further_inputs_are_tied() {
    let found = connect("ck rst en mode:3 >q:4 >spare", "clk=ck state=q", "mode=5").unwrap();
    assert_eq!([found.name("clk"), found.name("en"), found.member("state")], ["ck", "en", "cpp_q"]);
    assert_eq!((found.ties[0].value.width(), found.ties[0].value.words()), (3, &[5][..]));
}

#[test]
fn each_difference_of_the_ports_is_named() {
    for (ports, roles, ties, kind, words) in [
        ("clk rst >state:4", "", "", CheckFailed, "`en` is missing"),
        ("clk rst en >state:5", "", "", CheckFailed, "a 5-bit output, not a 4-bit output"),
        ("clk rst >en >state:4", "", "", CheckFailed, "a 1-bit output, not a 1-bit input"),
        ("clk rst en mode >state:4", "", "", CheckFailed, "`mode` is not in the spec"),
        ("clk rst en >state:4", "en=rst", "", BadInput, "no port `rst` to play `en`"),
        ("clk rst en >state:4", "", "en=1", BadInput, "`en` cannot be tied"),
        ("clk rst en mode >state:4", "", "mode=0 mode=1", BadInput, "`mode` cannot be tied"),
        ("clk rst en mode >state:4", "", "mode=2", BadInput, "does not fit"),
    ] {
        let error = connect(ports, roles, ties).err().unwrap();
        assert!(error.kind() == kind && error.to_string().contains(words), "{ports}: {error}");
    }
}

#[test]
fn roles_change_the_polarity_of_the_reset_or_drop_it_and_the_enable() {
    let with = |roles| with_roles(&design("width = 4; reset = 'async'"), &options(roles, ""));
    assert!(with("rst_n=n").unwrap().reset == Reset::AsyncLow);
    let bare = with("rst= en=").unwrap();
    assert_eq!(Vec::from_iter(bare.ports().iter().map(|port| port.name)), ["clk", "state"]);
    for roles in ["rst=a rst_n=b", "state=", "load=a"] {
        assert_eq!(with(roles).unwrap_err().kind(), BadInput);
    }
}
