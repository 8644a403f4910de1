//! `--param` on a core whose seed is a parameter: the model must start there too.

use mlca_base::error::Result;
use mlca_base::progress::Progress;
use mlca_generator::design::{Design, Language};

use super::Request;

/// The value goes on as a literal of the state's width, which every language takes.
pub fn with_given_seed(
    mut design: Design,
    request: &Request,
    progress: &dyn Progress,
) -> Result<(Design, Request)> {
    let mut request = request.clone();
    if let Some(name) = design.seed_parameter.as_ref().map(|it| it.name) {
        let ignores_case = design.language == Language::Vhdl;
        let is_seed =
            |given: &str| given == name || ignores_case && given.eq_ignore_ascii_case(name);
        for parameter in request.rtl.parameters.iter_mut().filter(|it| is_seed(&it.name)) {
            design = design.with_seed(&parameter.value, progress)?;
            parameter.value = format!("{}'h{:x}", design.width(), design.seed);
        }
    }
    Ok((design, request))
}
