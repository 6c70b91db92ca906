fn main() {
    cocor::Builder::new("Formulas.atg").ast(true).build();
}
