//! `list` and `models`.

use serde_json::json;
use vfd::internal::client::connection::chosen_directory;
use vfd::internal::client::{Client, DisplayInfo};
use vfd::internal::config;
use vfd::internal::discovery::udev::{self, Usb};
use vfd::internal::driver::{self, Model, Support, catalog};
use vfd::internal::sim;

use crate::{Result, output};

pub fn displays(json: bool) -> Result {
    let displays = Client::default().list()?;
    if json {
        return Ok(output::json(&displays)?);
    }
    let heading = ["NAME", "FILE", "MODEL", "SIZE", "PORT", "STATE"];
    let mut rows = vec![heading.map(String::from).to_vec()];
    for display in &displays {
        rows.push(vec![
            title(display),
            display.node.display().to_string(),
            display.model.clone(),
            format!("{}x{}", display.columns, display.rows),
            display.port.clone(),
            state(display),
        ]);
        let further = display.other_nodes.iter();
        rows.extend(further.map(|node| vec![String::new(), node.display().to_string()]));
    }
    match displays.is_empty() {
        true => say!("There is no display. Plug one in, or name one with `vfdctl add`."),
        false => output::table(&rows)?,
    }
    for finding in displays.iter().flat_map(|display| &display.findings) {
        say!("{finding}");
    }
    if chosen_directory().is_none() {
        let devices = udev::usb_devices().unwrap_or_default();
        (devices.iter().filter_map(Usb::unsupported)).for_each(|it| output::warn(&it));
    }
    Ok(())
}

/// The name, and the label if there is one.
pub fn title(display: &DisplayInfo) -> String {
    match &display.label {
        Some(label) => format!("{} ({label})", display.name),
        None => display.name.clone(),
    }
}

fn state(display: &DisplayInfo) -> String {
    let parts = [
        Some(if display.online { "online" } else { "offline" }.into()),
        display.idle.then(|| "idle".into()),
        display.closed.then(|| "closed".into()),
        (display.claimed_by).map(|process| format!("claimed by process {process}")),
        (display.detected_dialect.as_ref()).map(|it| format!("written to as {it}")),
        (display.code_page.as_ref()).map(|it| format!("code page {it}")),
    ];
    let state = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    match &display.problem {
        Some(problem) => format!("{state}: {problem}"),
        None => state,
    }
}

/// Reads the user's model files, and returns their mistakes.
pub fn load_models() -> Vec<config::Error> {
    config::models::load(&config::models::folder(chosen_directory().as_deref()))
}

/// The model of this name, which may be one of the user's.
pub fn model(name: &str) -> Result<&'static Model> {
    load_models();
    Ok(config::model(name)?)
}

pub fn models(name: Option<&str>, json: bool) -> Result {
    let models = match name {
        Some(name) => vec![model(name)?],
        None => {
            (load_models().iter()).for_each(|it| output::warn(&it.to_string()));
            driver::models().collect()
        }
    };
    if json {
        let all: Vec<_> = models.into_iter().map(as_json).collect();
        return Ok(output::json(&all)?);
    }
    let mut rows = vec![
        ["MODEL", "SIZE", "LINE", "DISPLAY"]
            .map(String::from)
            .to_vec(),
    ];
    for model in &models {
        let size = format!("{}x{}", model.columns, model.rows);
        let description = model.description.into();
        rows.push(vec![
            model.name.into(),
            size,
            model.line.to_string(),
            description,
        ]);
    }
    output::table(&rows)?;
    say!("");
    if let (Some(_), [model]) = (name, &models[..]) {
        output::table(&abilities(model))?;
        say!("");
        say!("Marquee, teletype, clock and alignment are done in software on every model.");
    } else {
        say!("`vfdctl models MODEL` tells what one can show, and which settings it takes.");
    }
    Ok(())
}

/// Prints a model's file.
pub fn source(name: &str) -> Result {
    load_models();
    for line in catalog::source(name)?.lines() {
        say!("{}", line.replace('\t', " "));
    }
    Ok(())
}

fn usb_ids(model: &Model) -> Vec<String> {
    let ids = model.usb.iter();
    (ids.map(|id| format!("{:04x}:{:04x}", id.vendor, id.product))).collect()
}

fn abilities(model: &Model) -> Vec<Vec<String>> {
    let features = json!(model.features);
    let with = |support: Support| {
        let all = features.as_object().into_iter().flatten();
        let names = all.filter(|(_, how)| **how == json!(support));
        let names = names.map(|(name, _)| name.replace('_', " "));
        names.collect::<Vec<_>>().join(", ")
    };
    let commands = model.device_commands.iter().map(ToString::to_string);
    let slots = Some(model.rom.slots).filter(|&slots| slots > 0);
    [
        ("native", with(Support::Native)),
        ("software", with(Support::Software)),
        ("ignored", with(Support::Ignored)),
        ("glyph slots", slots.map_or("".into(), |it| it.to_string())),
        ("device commands", commands.collect::<Vec<_>>().join(", ")),
        ("own settings", model.keys.join(", ")),
        ("USB ids", usb_ids(model).join(", ")),
        ("file", model.file.into()),
        ("source", model.source.into()),
        (
            "confidence",
            model.confidence.map_or("".into(), |it| it.to_string()),
        ),
        (
            "simulator",
            model
                .simulated_as
                .map_or_else(|| sim::unchecked(model.name), String::from),
        ),
    ]
    .into_iter()
    .filter(|(_, value)| !value.is_empty())
    .map(|(name, value)| vec![format!("  {name}:"), value])
    .collect()
}

fn as_json(model: &Model) -> serde_json::Value {
    json!({
        "name": model.name,
        "description": model.description,
        "rows": model.rows,
        "columns": model.columns,
        "line": model.line.to_string(),
        "features": model.features,
        "glyph_slots": model.rom.slots,
        "device_commands": model.device_commands,
        "keys": model.keys,
        "usb": usb_ids(model),
        "file": model.file,
        "source": model.source,
        "confidence": model.confidence,
        "simulator": model.simulated_as,
    })
}
