pub struct Look {
    pub ascii: bool,
    pub colour: bool,
    pub mouse: bool,
}
pub fn has_terminal() -> bool {
    false
}
pub fn run(_: crate::report::Settings, _: Look) -> anyhow::Result<()> {
    Ok(())
}
