//! The reviewer's requests, from keywords.

use crate::errors;
use crate::keywords::{Keywords, count, path, seconds, switch, text, texts};
use oneprice::{ClaimFile, Proofs};
use oneprice::{
    bound, check, derive, enclose, explain, export, lemmas, maximum, minimum, prove, report, roots, verify,
};
use pyo3::prelude::*;

fn proofs(given: &mut Keywords) -> PyResult<Proofs> {
    let mut proofs = Proofs::default();
    proofs.folder = given.optional("proofs", path)?;
    given.set("allow_assumptions", switch, &mut proofs.allow_assumptions)?;
    given.set("timeout", seconds, &mut proofs.timeout)?;
    Ok(proofs)
}

fn own_claims(given: &mut Keywords) -> PyResult<Option<ClaimFile>> {
    match (given.optional("path", path)?, given.optional("text", text)?) {
        (Some(_), Some(_)) => Err(errors::argument("give `path` or `text`, and not both".into())),
        (None, Some(text)) => Ok(Some(ClaimFile::Text { name: "text".into(), text })),
        (path, None) => Ok(path.map(ClaimFile::Path)),
    }
}

pub fn prove(given: &mut Keywords) -> PyResult<prove::Request> {
    let mut request = prove::Request::default();
    request.claim = given.required("claim", text)?;
    given.set("given", texts, &mut request.given)?;
    request.save = given.optional("save", path)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn check(given: &mut Keywords) -> PyResult<check::Request> {
    let mut request = check::Request::default();
    request.path = own_claims(given)?.ok_or_else(|| errors::argument("give `path` or `text`".into()))?;
    request.save = given.optional("save", path)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn maximum(given: &mut Keywords) -> PyResult<maximum::Request> {
    let mut request = maximum::Request::default();
    request.expression = given.optional("expression", text)?;
    given.set("given", texts, &mut request.given)?;
    request.digits = given.optional("digits", count)?;
    given.set("timeout", seconds, &mut request.timeout)?;
    Ok(request)
}

pub fn minimum(given: &mut Keywords) -> PyResult<minimum::Request> {
    let mut request = minimum::Request::default();
    request.expression = given.required("expression", text)?;
    given.set("given", texts, &mut request.given)?;
    given.set("digits", count, &mut request.digits)?;
    given.set("timeout", seconds, &mut request.timeout)?;
    Ok(request)
}

pub fn roots(given: &mut Keywords) -> PyResult<roots::Request> {
    let mut request = roots::Request::default();
    request.polynomial = given.required("polynomial", text)?;
    request.from = given.optional("from_", text)?;
    request.to = given.optional("to", text)?;
    given.set("digits", count, &mut request.digits)?;
    given.set("timeout", seconds, &mut request.timeout)?;
    Ok(request)
}

pub fn enclose(given: &mut Keywords) -> PyResult<enclose::Request> {
    let mut request = enclose::Request::default();
    request.expression = given.required("expression", text)?;
    given.set("digits", count, &mut request.digits)?;
    given.set("timeout", seconds, &mut request.timeout)?;
    Ok(request)
}

pub fn lemmas(given: &mut Keywords) -> PyResult<lemmas::Request> {
    let mut request = lemmas::Request::default();
    given.set("words", texts, &mut request.words)?;
    given.set("all", switch, &mut request.all)?;
    request.proofs.folder = given.optional("proofs", path)?;
    Ok(request)
}

pub fn verify(given: &mut Keywords) -> PyResult<verify::Request> {
    let mut request = verify::Request::default();
    given.set("ids", texts, &mut request.ids)?;
    given.set("all", switch, &mut request.all)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn explain(given: &mut Keywords) -> PyResult<explain::Request> {
    let mut request = explain::Request::default();
    request.id = given.required("id", text)?;
    request.path = own_claims(given)?;
    given.set("full", switch, &mut request.full)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn report(given: &mut Keywords) -> PyResult<report::Request> {
    let mut request = report::Request::default();
    request.path = own_claims(given)?;
    request.out = given.optional("out", path)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn export(given: &mut Keywords) -> PyResult<export::Request> {
    let mut request = export::Request::default();
    request.path = own_claims(given)?;
    request.to = given.required("to", |value| match text(value)?.as_str() {
        "coq" => Ok(export::Target::Coq),
        "smtlib" => Ok(export::Target::Smtlib),
        other => Err(format!("expected coq or smtlib, not `{other}`")),
    })?;
    request.out = given.required("out", path)?;
    request.proofs = proofs(given)?;
    Ok(request)
}

pub fn derive(given: &mut Keywords) -> PyResult<derive::Request> {
    let mut request = derive::Request::default();
    request.units = given.required("units", count)?;
    Ok(request)
}

pub fn bound(given: &mut Keywords) -> PyResult<bound::Request> {
    let mut request = bound::Request::default();
    request.units = given.required("units", count)?;
    Ok(request)
}
