use serde_json::json;

use super::{NetNames, Netlist, Signal, Value};
use crate::cells::{Driver, GateKind};

/// `top` has an instance `m` of `middle`, which has a black box.
fn hierarchy() -> Netlist {
    let ports = json!({
        "a": {"direction": "input", "bits": [2]},
        "y": {"direction": "output", "bits": [3]},
    });
    let netnames = json!({"a": {"bits": [2]}, "y": {"bits": [3], "attributes": {"init": "1"}}});
    let middle = json!({
        "type": "middle",
        "port_directions": {"a": "input", "y": "output"},
        "connections": {"a": [2], "y": [3]},
    });
    let leaf = json!({
        "type": "box",
        "connections": {"$1": [3], "$2": [], "$3": ["z"], "$4": ["x", 2]},
    });
    let modules = json!({"modules": {
        "top": {"attributes": {"top": "1"}, "ports": ports, "netnames": netnames, "cells": {"m": middle}},
        "middle": {"ports": ports, "netnames": netnames, "cells": {"u": leaf}},
        "stub": {"attributes": {"blackbox": "1"}, "ports": {}, "netnames": {}, "cells": {}},
    }});
    Netlist::from_json(modules.to_string().as_bytes()).unwrap()
}

#[test]
fn modules_are_kept_until_they_are_flattened() {
    let top = hierarchy();
    assert_eq!(Vec::from_iter(top.modules.keys()), ["middle"]);
    let flat = top.flatten().unwrap();
    let net = |name: &str| flat.vectors.iter().find(|it| it.name == name).unwrap().bits[0];
    assert_eq!([net("a"), net("y")], [Signal::Net(2), Signal::Net(3)]);
    assert_eq!(flat.instances[0].name, "m/u");
    assert_eq!(
        flat.instances[0].nets,
        [net("m/y"), Signal::HighImpedance, Signal::Unknown, net("m/a")]
    );
    assert_eq!(flat.instances.len(), 3);
    for (buffer, [to, from]) in flat.instances[1..].iter().zip([["m/a", "a"], ["y", "m/y"]]) {
        assert_eq!(crate::cells::output(buffer), Some(net(to)));
        assert!(
            matches!(Driver::of(buffer), Driver::Gate(GateKind::Buffer, it) if it == [net(from)])
        );
    }
    assert!(flat.initial_values[&net("m/y").net().unwrap()]);
}

#[test]
fn a_module_that_holds_itself_is_refused() {
    let mut top = hierarchy();
    top.modules["middle"].instances = top.instances.clone();
    assert!(top.flatten().unwrap_err().contains("deep"));
}

#[test]
fn x_z_and_a_gap_are_written_as_they_were_read() {
    let middle = &hierarchy().modules["middle"];
    let statement = NetNames::new(middle).statement(&middle.instances[0]);
    assert_eq!(statement.trim(), "box u (y, , 1'bz, {a, 1'bx});");
}

#[test]
fn a_number_is_written_with_its_width_and_sign() {
    let spelt = |width: usize, number: u64, is_signed| {
        Value::Bits { digits: format!("{number:0width$b}"), is_signed }.to_string()
    };
    assert_eq!(spelt(32, 5, true), "5");
    assert_eq!(spelt(32, 0xffff_fffb, true), "-5");
    assert_eq!(spelt(32, 5, false), "32'd5");
    assert_eq!(spelt(32, 1 << 31, false), "32'h8000_0000");
    assert_eq!(spelt(8, 0xfd, true), "-8'sd3");
    assert_eq!(spelt(8, 0x80, true), "8'sh80");
    assert_eq!(spelt(4, 10, false), "4'b1010");
    assert_eq!(spelt(64, 1, true), format!("64'sb{:064}", 1));
}
