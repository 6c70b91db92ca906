fn main() {
    cocor::build("Calc.atg");
}
